import { ConfigError } from '../../../core/index.js';
import type {
  Binning,
  Category,
  FormulaCall,
  HashRandom,
  Input,
  NetworkCall,
  Node,
  Stack,
  Transform,
} from '../schema/nodes.js';
import { guideOf } from './guide.js';
import { hashGenerator, KEY_ADDRESS } from './hash-random.js';
import { axisCode, formulaCode, guidedAxisCode, SEARCH_CODE } from './snippets.js';

/** The code that reads each input. */
type Variables = readonly string[];

/** A node, and the position of its record. */
interface Placed<N extends Node = Node> {
  readonly node: N;
  readonly at: number;
}

/** A node, and the position that is to point at its record. */
interface Link {
  readonly node: Node;
  readonly from: number;
}

// A record holds the node's case among its siblings, the position of its numbers, and then what `fieldCount` counts.
const NUMBERS = 1;
const FIELDS = 2;

const MOST_FORMULA_STEPS = 500_000;
const MOST_GUIDES = 100;

function areEqual(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

function fieldCount(node: Node): number {
  switch (node.kind) {
    case 'binning':
      return node.axes.length + 1 + node.content.length;
    case 'category':
      return 2 + node.content.size;
    case 'transform':
      return 2;
    case 'stack':
      return node.members.length;
    default:
      return 0;
  }
}

/**
 * Turns a tree into flat arrays, `I` of records and `D` of numbers, and the code that walks them from the record `p`
 * to the result `r`. Siblings of one form share their code, so thousands of bins with formulas make a few lines.
 * Nothing but numbers and our own names enters that code.
 */
export class Program {
  readonly records: number[] = [0];
  readonly numbers: number[] = [];
  /** What the code refers to as `h0`, `h1`, ... */
  readonly helpers: unknown[] = [];
  /** A string input reaches the categories as its number here. */
  readonly stringIds = new Map<string, number>();
  /** The nodes that may call `fail(p, input, value)`, by `p`. */
  readonly fallible = new Map<number, Binning | Category>();
  readonly code: string;
  private readonly shapeIds = new Map<string, number>();
  private names = 0;
  private formulaSteps = 0;

  constructor(
    private readonly inputs: readonly Input[],
    root: Node,
    variables: Variables,
  ) {
    this.code = `p = I[0]; ${this.siblings([{ node: root, from: 0 }], variables)}`;
  }

  private newName(): string {
    return `n${this.names++}`;
  }

  private helper(value: unknown): string {
    return `h${this.helpers.push(value) - 1}`;
  }

  private store(values: Iterable<number>): void {
    for (const value of values) this.numbers.push(value);
  }

  /** Equal for the nodes that can run the same code. */
  private formOf(node: Node): unknown {
    switch (node.kind) {
      case 'constant':
        return node.kind;
      case 'binning': {
        const axes = node.axes.map((axis) => `${axis.input}${axis.isUniform ? 'u' : ''}`);
        return `binning ${axes.join()} ${typeof node.flow === 'string' ? node.flow : ''}`;
      }
      case 'category':
      case 'transform':
        return `${node.kind} ${node.input}`;
      case 'formula': {
        const { shape } = node.formula;
        if (!this.shapeIds.has(shape)) this.shapeIds.set(shape, this.shapeIds.size);
        return `formula ${this.shapeIds.get(shape)} ${node.variables.join()}`;
      }
      case 'hashprng':
        return `${node.distribution} ${node.inputs.join()}`;
      default:
        return node;
    }
  }

  /** The code for whichever of these nodes `p` points at. */
  private siblings(links: readonly Link[], variables: Variables): string {
    const forms = new Map<unknown, Link[]>();
    for (const link of links) {
      const form = this.formOf(link.node);
      if (!forms.get(form)?.push(link)) forms.set(form, [link]);
    }
    const cases = [...forms.values()].map((group, tag) => {
      const placed = group.map(({ node, from }) => {
        const at = this.records.push(tag, 0) - FIELDS;
        for (let i = fieldCount(node); i > 0; i--) this.records.push(0);
        this.records[from] = at;
        return { node, at };
      });
      return `d = I[p + ${NUMBERS}]; ${this.group(placed, variables)}`;
    });
    if (cases.length <= 1) return cases.join('');
    return `switch (I[p]) { ${cases.map((code, tag) => `case ${tag}: { ${code} break; }`).join('\n')} }`;
  }

  private group(group: readonly Placed[], variables: Variables): string {
    for (const { node, at } of group) {
      this.records[at + NUMBERS] = this.numbers.length;
      this.storeNumbers(node);
    }
    const [{ node, at }] = group;
    switch (node.kind) {
      case 'constant':
        return 'r = D[d];';
      case 'formula':
        return this.formula(node, variables);
      case 'binning':
        return this.binning(group as Placed<Binning>[], variables);
      case 'category':
        return this.category(group as Placed<Category>[], variables);
      case 'transform':
        return this.transform(group as Placed<Transform>[], variables);
      case 'hashprng':
        return this.hashRandom(node, variables);
      case 'lwtnn':
        return this.network(node, variables);
      case 'stack':
        return this.stack({ node, at }, variables);
    }
  }

  private storeNumbers(node: Node): void {
    if (node.kind === 'constant') this.numbers.push(node.value);
    else if (node.kind === 'binning') node.axes.forEach((axis) => this.store(axis.edges));
    else if (node.kind === 'category') this.store(this.sortedEntries(node).map(([key]) => key));
    else if (node.kind === 'lwtnn') this.storeNumbers(node.finalizer);
    else if (node.kind === 'formula') {
      this.store(node.formula.literals);
      this.store(node.parameters);
    }
  }

  private sortedEntries({ content }: Category): [number, Node][] {
    const entries = [...content].map(([key, node]): [number, Node] => {
      if (typeof key === 'number') return [key, node];
      if (!this.stringIds.has(key)) this.stringIds.set(key, this.stringIds.size);
      return [this.stringIds.get(key)!, node];
    });
    return entries.sort(([a], [b]) => a - b);
  }

  private formula(node: FormulaCall, variables: Variables): string {
    this.formulaSteps += node.formula.steps.length;
    if (this.formulaSteps > MOST_FORMULA_STEPS) {
      throw new ConfigError(`The correction's distinct formulas have more than ${MOST_FORMULA_STEPS} operations`);
    }
    const used = node.variables.map((input) => variables[input]);
    return formulaCode(node.formula, used);
  }

  /** Fields: the bin count of each axis, the flow's record, the cells' records. */
  private binning(group: readonly Placed<Binning>[], variables: Variables): string {
    const { axes, flow } = group[0].node;
    const cells = FIELDS + axes.length + 1;
    const children: Link[] = [];
    for (const { node, at } of group) {
      node.axes.forEach((axis, i) => (this.records[at + FIELDS + i] = axis.bins));
      node.content.forEach((child, i) => children.push({ node: child, from: at + cells + i }));
      if (typeof node.flow === 'string') this.fallible.set(at, node);
      else children.push({ node: node.flow, from: at + cells - 1 });
    }
    const lookups = axes.map(({ input, isUniform, edges }, i) => {
      let outside = `fail(p, ${input}, ${variables[input]});`;
      if (flow === 'clamp') outside = 'bin = x < low ? 0 : n - 1;';
      else if (typeof flow !== 'string') outside = 'cell = -1; break lookup;';
      const isShared = group.every(({ node }) => areEqual(node.axes[i].edges, edges));
      const guide = isShared && flow !== 'wrap' && this.helpers.length < MOST_GUIDES * 2 ? guideOf(edges) : undefined;
      const search = guide
        ? guidedAxisCode(edges, guide, outside, (array) => this.helper(array))
        : axisCode(isUniform, flow === 'wrap', outside);
      return `x = ${variables[input]}; n = I[p + ${FIELDS + i}]; ${search} cell = (cell * n + bin) | 0;`;
    });
    return `cell = 0; lookup: { ${lookups.join('\n')} } p = I[p + ${cells} + cell]; ${this.siblings(children, variables)}`;
  }

  /** Fields: the key count, the default's record or 0, the entries' records. */
  private category(group: readonly Placed<Category>[], variables: Variables): string {
    const { input } = group[0].node;
    const children: Link[] = [];
    for (const { node, at } of group) {
      this.records[at + FIELDS] = node.content.size;
      this.sortedEntries(node).forEach(([, child], i) => children.push({ node: child, from: at + FIELDS + 2 + i }));
      if (node.otherwise) children.push({ node: node.otherwise, from: at + FIELDS + 1 });
      else this.fallible.set(at, node);
    }
    const value = variables[input];
    return `
      x = ${this.inputs[input].type === 'string' ? `stringIds.get(${value}) ?? -1` : value}; n = I[p + ${FIELDS}];
      ${SEARCH_CODE}
      cell = I[p + ${FIELDS + 1} + (n > 0 && D[d + bin] === x ? bin + 1 : 0)];
      if (cell === 0) fail(p, ${input}, ${value});
      p = cell; ${this.siblings(children, variables)}`;
  }

  private transform(group: readonly Placed<Transform>[], variables: Variables): string {
    const { input } = group[0].node;
    const [content, changed] = [this.newName(), this.newName()];
    const rules = group.map(({ node, at }) => ({ node: node.rule, from: at + FIELDS }));
    const contents = group.map(({ node, at }) => ({ node: node.content, from: at + FIELDS + 1 }));
    // C++ rounds halves away from zero.
    const value = this.inputs[input].type === 'int' ? '(r < 0 ? 0 - Math.round(-r) : 0 + Math.round(r))' : 'r';
    return `
      const ${content} = I[p + ${FIELDS + 1}]; p = I[p + ${FIELDS}]; ${this.siblings(rules, variables)}
      const ${changed} = ${value}; p = ${content}; ${this.siblings(contents, variables.with(input, changed))}`;
  }

  private hashRandom({ inputs, distribution }: HashRandom, variables: Variables): string {
    const { distributions, keyReals, keyHalves } = hashGenerator();
    const [reals, halves] = [this.helper(keyReals), this.helper(keyHalves)];
    const stores = inputs.map((input, i) => {
      const value = variables[input];
      if (this.inputs[input].type === 'real') return `${reals}[${i}] = ${value};`;
      return `${halves}[${2 * i}] = ${value}; ${halves}[${2 * i + 1}] = Math.floor(${value} / ${2 ** 32});`;
    });
    return `${stores.join(' ')} r = ${this.helper(distributions[distribution])}(${KEY_ADDRESS}, ${inputs.length});`;
  }

  private network({ network, inputs, finalizer }: NetworkCall, variables: Variables): string {
    const [row, outputs] = [this.helper(new Float64Array(inputs.length)), this.newName()];
    const outputVariables = network.outputNames.map((_, i) => `${outputs}[${i}]`);
    return `
      ${inputs.map((input, i) => `${row}[${i}] = ${variables[input]};`).join(' ')}
      const ${outputs} = ${this.helper(network)}.evaluate(${row}); ${this.formula(finalizer, outputVariables)}`;
  }

  /** A stack is always the root, so it may change the inputs for good. */
  private stack({ node, at }: Placed<Stack>, variables: Variables): string {
    const total = this.newName();
    const updates = node.updatedInputs.map((input) => `${variables[input]} ${node.inputOperator}= r;`).join(' ');
    const members = node.members.map((member, i) => {
      const from = at + FIELDS + i;
      const operator = i === 0 || node.outputOperator === 'last' ? '' : node.outputOperator;
      return `p = I[${from}]; ${this.siblings([{ node: member, from }], variables)} ${updates} ${total} ${operator}= r;`;
    });
    return `let ${total} = 0; ${members.join('\n')} r = ${total};`;
  }
}
