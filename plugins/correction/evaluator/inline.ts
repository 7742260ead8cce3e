// Writes a correction down as arithmetic, for the kernels. Siblings of one form become tables, so thousands of bins with
// formulas make one formula; and a search or a logarithm that other corrections need too is done once.
import type { Algebra, Quantity } from '../../../core/index.js';
import type { Operation } from '../schema/formula.js';
import type { BinnedAxis, Binning, Category, FormulaCall, Input, Node, Stack, Transform } from '../schema/nodes.js';

type Value = Quantity | number;
type Branch = Node | { readonly kind: 'refusal' };
/** The nodes of which a position picks one. No event reaches a gap. */
type Siblings<N = Branch> = readonly (N | undefined)[];

const REFUSAL = { kind: 'refusal' } as const;
const MOST_CELLS = 500_000;
const MOST_STEPS = 300;

/** The correction has a rare node, or is too large or too irregular. */
class Unfit extends Error {}

function formOf(node: Branch): string {
  switch (node.kind) {
    case 'binning':
      return `binning ${node.axes.map(({ input, isUniform }) => [input, isUniform])} ${node.flow === 'clamp'}`;
    case 'category':
    case 'transform':
      return `${node.kind} ${node.input}`;
    case 'formula':
      return `${node.variables} ${node.formula.shape}`;
    default:
      return node.kind;
  }
}

const firstOf = <N>(nodes: Siblings<N>): N => nodes.find((node) => node !== undefined)!;

/** With the first node standing in for the gaps, so that what all have in common shows. */
function each<N, Part>(nodes: Siblings<N>, partOf: (node: N) => Part): Part[] {
  const filler = partOf(firstOf(nodes));
  return Array.from(nodes, (node) => (node === undefined ? filler : partOf(node)));
}

class Inliner {
  private cells = 0;
  private steps = 0;

  constructor(
    private readonly algebra: Algebra,
    private readonly inputs: readonly Input[],
  ) {}

  /** `values` are those of the inputs; a string has none. */
  valueOf(nodes: Siblings, which: Value, values: readonly (Quantity | undefined)[]): Value {
    const { algebra } = this;
    const forms = each(nodes, formOf);
    const distinct = [...new Set(forms)];
    this.spend(0, distinct.length);
    if (distinct.length === 1) return this.valueOfAlike(nodes, which, values);
    const tag = algebra.lookUp(
      forms.map((form) => distinct.indexOf(form)),
      which,
    );
    return distinct
      .map((form) =>
        this.valueOfAlike(
          nodes.map((node, at) => (forms[at] === form ? node : undefined)),
          which,
          values,
        ),
      )
      .reduceRight((otherwise, then, index) => algebra.choose(algebra.apply('==', tag, index), then, otherwise));
  }

  private spend(cells: number, steps: number): void {
    if ((this.cells += cells) > MOST_CELLS || (this.steps += steps) > MOST_STEPS) throw new Unfit();
  }

  private number<N>(nodes: Siblings<N>, which: Value, numberOf: (node: N) => number): Value {
    const numbers = each(nodes, numberOf);
    return numbers.every((number) => Object.is(number, numbers[0])) ? numbers[0] : this.algebra.lookUp(numbers, which);
  }

  private valueOfAlike(nodes: Siblings, which: Value, values: readonly (Quantity | undefined)[]): Value {
    const first = firstOf(nodes);
    switch (first.kind) {
      case 'refusal':
        return this.algebra.refusal;
      case 'constant':
        return this.number(nodes as Siblings<typeof first>, which, ({ value }) => value);
      case 'formula':
        return this.formula(nodes as Siblings<FormulaCall>, which, values);
      case 'binning':
        return this.binning(nodes as Siblings<Binning>, which, values);
      case 'category':
        return this.category(nodes as Siblings<Category>, which, values);
      case 'transform':
        return this.transform(nodes as Siblings<Transform>, which, values);
      case 'stack':
        return this.stack(first, values);
      default:
        throw new Unfit();
    }
  }

  private formula(nodes: Siblings<FormulaCall>, which: Value, values: readonly (Quantity | undefined)[]): Value {
    const { formula, variables } = firstOf(nodes);
    this.spend(0, formula.steps.length);
    const results: Value[] = [];
    for (const step of formula.steps) {
      if ('operands' in step)
        results.push(operate(this.algebra, step.operation, results[step.operands[0]], results[step.operands[1]]));
      else if (step.operation === 'variable') results.push(values[variables[step.index]]!);
      else if (step.operation === 'literal')
        results.push(this.number(nodes, which, (node) => node.formula.literals[step.index]));
      else results.push(this.number(nodes, which, (node) => node.parameters[step.index]));
    }
    return results[formula.result];
  }

  /** Unless it clamps, an axis has a cell at each end for the flow. */
  private binning(nodes: Siblings<Binning>, which: Value, values: readonly (Quantity | undefined)[]): Value {
    if (nodes.some((node) => node?.flow === 'wrap')) throw new Unfit();
    const { axes, flow } = firstOf(nodes);
    const margin = flow === 'clamp' ? 0 : 1;
    let position = which;
    const widths = axes.map(({ input }, index) => {
      const alike = each(nodes, (node) => node.axes[index]);
      const width = alike.reduce((most, { bins }) => Math.max(most, bins), 0) + 2 * margin;
      position = this.algebra.position(position, width, this.binOf(alike, which, values[input]!, margin));
      return width;
    });
    this.spend(
      widths.reduce((a, b) => a * b, nodes.length),
      0,
    );
    const children: (Branch | undefined)[] = [];
    const addCells = (node: Binning | undefined, axis: number, cell: number): void => {
      if (axis === widths.length) return void children.push(node && (cell >= 0 ? node.content[cell] : outsideOf(node)));
      for (let bin = -margin, bins = node?.axes[axis].bins ?? 0; bin < widths[axis] - margin; bin++) {
        addCells(node, axis + 1, cell >= 0 && bin >= 0 && bin < bins ? cell * bins + bin : -1);
      }
    };
    for (const node of nodes) addCells(node, 0, 0);
    return this.valueOf(children, position, values);
  }

  /** NaN counts as overflow. */
  private binOf(axes: readonly BinnedAxis[], which: Value, x: Quantity, margin: number): Quantity {
    const { apply, choose, countEdges } = this.algebra;
    if (!axes[0].isUniform)
      return countEdges(
        axes.map(({ edges }) => (margin ? edges : edges.slice(1, -1))),
        which,
        x,
      );
    const [low, high] = [0, 1].map((end) => this.number(axes, which, ({ edges }) => edges[end]));
    const bins = this.number(axes, which, (axis) => axis.bins);
    const fraction = apply('divide', apply('subtract', x, low), apply('subtract', high, low));
    const last = apply('subtract', bins, 1);
    const within = apply('add', apply('min', apply('floor', apply('multiply', bins, fraction)), last), margin);
    return choose(apply('<', x, low), 0, choose(apply('<', x, high), within, apply('add', last, 2 * margin)));
  }

  /** Its input is whole, so each key is a bin from itself up to the next number, and the bins between have the default. */
  private category(nodes: Siblings<Category>, which: Value, values: readonly (Quantity | undefined)[]): Value {
    const x = values[firstOf(nodes).input];
    // A string is a constant, and its categories that are left do not have it.
    if (!x) return this.algebra.refusal;
    const keys = each(nodes, ({ content }) => ([...content.keys()] as number[]).sort((a, b) => a - b));
    const width = 2 * keys.reduce((most, { length }) => Math.max(most, length), 0) + 1;
    this.spend(width * nodes.length, 0);
    const children = Array.from({ length: width * nodes.length }, (_, at) => {
      const [row, bin] = [Math.floor(at / width), at % width];
      const node = nodes[row];
      return node && ((bin % 2 === 1 ? node.content.get(keys[row][bin >> 1]) : undefined) ?? node.otherwise ?? REFUSAL);
    });
    const bin = this.algebra.countEdges(
      keys.map((row) => row.flatMap((key) => [key, key + 1])),
      which,
      x,
    );
    return this.valueOf(children, this.algebra.position(which, width, bin), values);
  }

  private transform(nodes: Siblings<Transform>, which: Value, values: readonly (Quantity | undefined)[]): Value {
    const { apply, choose } = this.algebra;
    const { input } = firstOf(nodes);
    const rule = apply(
      'multiply',
      this.valueOf(
        nodes.map((node) => node?.rule),
        which,
        values,
      ),
      1,
    );
    // C++ rounds halves away from zero.
    const size = apply('round', apply('abs', rule));
    const changed =
      this.inputs[input].type === 'int' ? choose(apply('<', rule, 0), apply('subtract', 0, size), size) : rule;
    return this.valueOf(
      nodes.map((node) => node?.content),
      which,
      values.with(input, changed),
    );
  }

  private stack(
    { members, updatedInputs, inputOperator, outputOperator }: Stack,
    first: readonly (Quantity | undefined)[],
  ): Value {
    const { algebra } = this;
    const values = [...first];
    const results = members.map((member) => {
      const result = this.valueOf([member], 0, values);
      for (const input of updatedInputs) values[input] = operate(algebra, inputOperator, values[input]!, result);
      return result;
    });
    // An earlier member must still be evaluated, since it may refuse.
    if (outputOperator === 'last') throw new Unfit();
    return results.reduce((total, result) => operate(algebra, outputOperator, total, result));
  }
}

function outsideOf({ flow }: Binning): Branch | undefined {
  return typeof flow !== 'string' ? flow : flow === 'error' ? REFUSAL : undefined;
}

const NAMES = { '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide' } as const;

/** NaN and the infinities come out as they do in C++. */
function operate({ apply, choose }: Algebra, operation: Operation, a: Value, b: Value): Quantity {
  switch (operation) {
    case '+':
    case '-':
    case '*':
    case '/':
      return apply(NAMES[operation], a, b);
    case '&&':
    case '||':
      return apply(operation === '&&' ? 'min' : 'max', apply('!=', a, 0), apply('!=', b, 0));
    case 'square':
      return apply('multiply', a, a);
    case 'max':
      return choose(apply('<', a, b), b, a);
    case 'min':
      return choose(apply('<', b, a), b, a);
    case 'pow': {
      const isOne = choose(apply('==', apply('abs', b), Infinity), apply('==', apply('abs', a), 1), apply('==', a, 1));
      return choose(isOne, 1, apply('pow', a, b));
    }
    case 'erf':
      throw new Unfit();
    default:
      return b === undefined ? apply(operation, a) : apply(operation, a, b);
  }
}

/** `root` is specialised to the strings, all of which are constants, and `numbers` are the other inputs. */
export function inline(
  root: Node,
  inputs: readonly Input[],
  numbers: readonly Quantity[],
  algebra: Algebra,
): Value | undefined {
  let next = 0;
  const values = inputs.map(({ type }) => (type === 'string' ? undefined : numbers[next++]));
  try {
    const result = new Inliner(algebra, inputs).valueOf([root], 0, values);
    const whole = values.filter((_, index) => inputs[index].type === 'int') as Quantity[];
    return whole.reduce<Value>(
      (value, input) => algebra.choose(algebra.apply('isSafeInteger', input), value, algebra.refusal),
      result,
    );
  } catch (error) {
    if (error instanceof Unfit) return undefined;
    throw error;
  }
}
