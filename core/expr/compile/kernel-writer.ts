import {
  identityOf,
  isStored,
  type Constant,
  type Kind,
  type ListReducer,
  type ScalarReducer,
  type Term,
} from '../ir/term.js';
import { FALSE, TRUE } from '../ir/build.js';
import { Block, type ListCode } from './block.js';
import { chainCode, listReducerCode, scalarReducerCode, type ReducerCode } from './reducers.js';
import { isParameter } from './shape.js';

const NEW_SCRATCH: Record<Kind, string> = {
  bool: 'new Uint8Array(64)',
  int32: 'new Int32Array(64)',
  int: 'new Float64Array(64)',
  float: 'new Float64Array(64)',
  big: '[]',
  string: '[]',
};

function literal(value: Constant): string {
  if (typeof value === 'string') throw new Error('A text must not enter generated code');
  if (typeof value === 'bigint') return `(${value}n)`;
  return Object.is(value, -0) ? '(-0)' : `(${value})`;
}

/** Up to this cost, working something out in vain is cheaper than a branch that is mispredicted. */
const BRANCH_COST = 8;

const isCheapAndSafe = (term: Term): boolean => !term.guarded && term.cost <= BRANCH_COST;

/**
 * Writes the loop over events that computes one closed term from the stored terms within it.
 *
 * Nothing that a user typed enters the code: columns are numbered, and strings are passed in as parameters. So the
 * code is also the same for every variation of a computation, and is optimised once for all of them.
 */
export class KernelWriter {
  readonly inputs: Term[] = [];
  /** The constants and tables that are passed in. */
  readonly parameters: Term[] = [];
  readonly functions: ((...values: never[]) => unknown)[] = [];
  /** The terms that can throw; the code keeps the number of the one at hand. */
  readonly sites: Term[] = [];
  readonly source: string;
  private readonly preamble: string[] = [];
  private readonly scratch: string[] = [];
  private names = 0;

  /** A `careful` kernel is for inputs that failed on some events: it passes a failure on if it uses that value. */
  constructor(
    root: Term,
    private readonly careful: boolean,
  ) {
    const event = new Block();
    if (root.isList) {
      event.add('const first = size;');
      this.fillList(root, event, { values: 'out', start: 'first', end: 'size' });
      event.add('starts[e] = first; ends[e] = size;');
    } else {
      const value = root.form.op === 'reduce' ? this.reduction(root, event) : this.scalar(this.unwrap(root), event);
      event.add(`out[e] = ${root.kind === 'bool' ? `${value} | 0` : value};`);
    }
    this.source = [
      ...this.functions.map((fn, index) => `const f${index} = functions[${index}]; // ${identityOf(fn)}`),
      ...this.scratch.map((array, index) => `let kept${index} = ${array};`),
      `return function kernel(inputs, parameters, output, events, k, count, failed) { // ${root.kind}`,
      ...this.preamble,
      ...this.scratch.map((_, index) => `let scratch${index} = kept${index};`),
      'const { starts, ends } = output; let out = output.values, size = output.size | 0, site = -1; k |= 0; count |= 0;',
      `try { for (; k < count; k++) { const e = events[k]; ${event.code()} } }`,
      'catch (error) { failed(events[k++], site, error); }',
      ...this.scratch.map((_, index) => `kept${index} = scratch${index};`),
      'output.values = out; output.size = size; return k; };',
    ].join('\n');
  }

  private unwrap(term: Term): Term {
    return term.form.op === 'cache' ? term.args[0] : term;
  }

  private newName(prefix = 't'): string {
    return `${prefix}${this.names++}`;
  }

  private declare(block: Block, code: string): string {
    const name = this.newName();
    block.add(`const ${name} = ${code};`);
    return name;
  }

  private newScratch(kind: Kind): string {
    return `scratch${this.scratch.push(NEW_SCRATCH[kind]) - 1}`;
  }

  private parameter(term: Term): string {
    const index = this.parameters.push(term) - 1;
    const given = `parameters[${index}]`;
    const isFloat = term.form.op === 'constant' && term.kind === 'float';
    this.preamble.push(`const p${index} = ${isFloat ? `+${given}` : term.kind === 'int32' ? `${given} | 0` : given};`);
    return `p${index}`;
  }

  private input(term: Term, block: Block): number {
    let index = this.inputs.indexOf(term);
    if (index < 0) {
      index = this.inputs.push(term) - 1;
      // V8 shares what it learns between functions of one text. The comment keeps apart those for other types of array.
      const type = term.form.op === 'output' ? term.stored : term.kind;
      this.preamble.push(`const v${index} = inputs[${index}].values; // ${type}`);
      if (term.isList)
        this.preamble.push(`const s${index} = inputs[${index}].starts, z${index} = inputs[${index}].ends;`);
    }
    if (this.careful) block.add(`if (inputs[${index}].failures?.has(e)) throw inputs[${index}].failures.get(e);`);
    return index;
  }

  private once<Code extends string | ListCode>(term: Term, block: Block, write: (home: Block) => Code): Code {
    const known = block.recall(term);
    if (known !== undefined) return known as Code;
    const home = this.careful || term.guarded ? block : block.homeOf(term);
    const code = write(home);
    home.remember(term, code);
    return code;
  }

  private scalar(term: Term, block: Block): string {
    const { form } = term;
    if (form.op === 'constant' && !isParameter(term)) return literal(form.value);
    if (form.op === 'variable') return block.nameOf(form.variable);
    return this.once(term, block, (home) => this.compute(term, home));
  }

  private compute(term: Term, block: Block): string {
    const { form, args } = term;
    const load = (element: string): string => this.declare(block, term.kind === 'bool' ? `${element} !== 0` : element);
    const operands = (): string[] => args.map((arg) => this.scalar(arg, block));
    if (isStored(term)) return load(`v${this.input(term, block)}[e]`);

    switch (form.op) {
      case 'constant':
      case 'table':
        return this.parameter(term);
      case 'operator':
        return this.declare(block, form.operator.code(...operands()));
      case 'call':
      case 'fail': {
        const values = operands().join(', ');
        block.add(`site = ${this.sites.push(term) - 1};`);
        return this.declare(
          block,
          `${form.op === 'call' ? `f${this.functions.push(form.fn) - 1}` : 'raise'}(${values})`,
        );
      }
      case 'length': {
        const { start, end } = this.list(args[0], block);
        return this.declare(block, `(${end} - ${start}) | 0`);
      }
      case 'at': {
        const { values, start } = this.list(args[0], block);
        return load(`${values}[(${start} + ${this.scalar(args[1], block)}) | 0]`);
      }
      case 'if':
        return this.branch(args, block);
      case 'reduce':
        return this.reduction(term, block);
      default:
        throw new Error(`A "${form.op}" term has no value`);
    }
  }

  private branch([condition, ...branches]: readonly Term[], block: Block): string {
    const test = this.scalar(condition, block);
    const [whenTrue, whenFalse] = branches;
    if ((whenFalse === FALSE || whenTrue === TRUE) && !this.careful && branches.every(isCheapAndSafe)) {
      const [symbol, other] = whenFalse === FALSE ? ['&', whenTrue] : ['|', whenFalse];
      return this.declare(block, `(${test} ${symbol} ${this.scalar(other, block)}) !== 0`);
    }
    const result = this.newName();
    const [then, otherwise] = branches.map((term) => {
      const inner = new Block(block);
      inner.remember(condition, String(term === branches[0]));
      inner.add(`${result} = ${this.scalar(term, inner)};`);
      return inner.code();
    });
    block.add(`let ${result}; if (${test}) ${then} else ${otherwise}`);
    return result;
  }

  private reduction(term: Term, block: Block): string {
    const [result, label] = [this.newName(), this.newName('nest')];
    const { reducer } = term.form as { reducer: ScalarReducer };
    this.nest(term, block, label, scalarReducerCode(reducer, term.kind, result, label));
    return result;
  }

  private list(term: Term, block: Block): ListCode {
    return this.once(term, block, (home) => {
      if (isStored(term)) {
        const index = this.input(term, home);
        return { values: `v${index}`, start: this.declare(home, `s${index}[e]`), end: `z${index}[e]` };
      }
      const [values, end] = [this.newScratch(term.kind), this.newName()];
      home.add(`let ${end} = 0;`);
      this.fillList(term, home, { values, start: '0', end });
      return { values, start: '0', end };
    });
  }

  private fillList(term: Term, block: Block, names: ListCode): void {
    let innermost = term.args[0];
    if (innermost.form.op === 'follow') {
      const links = this.list(innermost.args[0], block);
      return block.add(chainCode(links, this.scalar(innermost.args[1], block), names, this.newName('i')));
    }
    while (innermost.form.op !== 'yield') innermost = innermost.args[innermost.args.length - 1];
    const { reducer } = term.form as { reducer: ListReducer };
    const label = this.newName('nest');
    const target = {
      ...names,
      label,
      spare: this.newName(),
      keys: () => this.newScratch('float'),
      isBool: term.kind === 'bool',
    };
    const code = listReducerCode(reducer, innermost.args.length, target);
    this.nest(term, block, label, code);
  }

  private nest(term: Term, block: Block, label: string, reducer: ReducerCode): void {
    const body = new Block(block);
    this.statement(term.args[0], body, reducer);
    block.add(reducer.before, `${label}: ${body.code()}`, reducer.after ?? '');
  }

  private statement(term: Term, block: Block, reducer: ReducerCode): void {
    const { form, args } = term;
    const operands = (terms: readonly Term[]): string[] => terms.map((arg) => this.scalar(arg, block));
    if (form.op === 'yield') return block.add(reducer.step(operands(args)));
    const { conditions, rest } = conditionsAt(term);
    if (
      reducer.stepIf &&
      rest.form.op === 'yield' &&
      !this.careful &&
      [...conditions.slice(1), rest].every(isCheapAndSafe)
    ) {
      return block.add(reducer.stepIf(`(${operands(conditions).join(' & ')} | 0)`, operands(rest.args)));
    }
    const [first, second] = operands(args.slice(0, -1));
    const [name, inner] = [this.newName('i'), args[args.length - 1]];
    const body = new Block(block, form.op === 'for' ? { variable: form.variable, name } : undefined);
    this.statement(inner, body, reducer);
    if (form.op !== 'for') return block.add(`if (${first}) ${body.code()}`);
    if (conditionsAt(inner).rest.form.op === 'yield') block.add(reducer.expect?.(`(${second} - ${first})`) ?? '');
    block.add(`for (let ${name} = ${first}; ${name} < ${second}; ${name}++) ${body.code()}`);
  }
}

/** The conditions that a statement begins with, and what they guard. */
function conditionsAt(statement: Term): { conditions: Term[]; rest: Term } {
  const conditions: Term[] = [];
  let rest = statement;
  for (; rest.form.op === 'when'; rest = rest.args[1]) conditions.push(rest.args[0]);
  return { conditions, rest };
}
