import { suggestName } from '../../../core/index.js';

// prettier-ignore
const UNARY_FUNCTIONS = [
  'abs', 'sqrt', 'exp', 'log', 'log10', 'erf', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan',
  'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
] as const;
const BINARY_FUNCTIONS = ['atan2', 'pow', 'max', 'min'] as const;
const FUNCTIONS = [...UNARY_FUNCTIONS, ...BINARY_FUNCTIONS];
/** From the loosest to the tightest; `^` is tighter still. */
const OPERATOR_LEVELS = [['||'], ['&&'], ['==', '!='], ['>', '<', '>=', '<='], ['+', '-'], ['*', '/']] as const;
const VARIABLES = ['x', 'y', 'z', 't'];

const LONGEST_FORMULA = 50_000;
const DEEPEST_NESTING = 100;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_][\w:]*|[<>=!]=|&&|\|\||\S/g;

export type Operation = (typeof FUNCTIONS)[number] | (typeof OPERATOR_LEVELS)[number][number] | 'negate' | 'square';

/** `operands` are positions of earlier steps. */
type Step =
  | { readonly operation: 'variable' | 'parameter' | 'literal'; readonly index: number }
  | { readonly operation: Operation; readonly operands: readonly number[] };

/** A parsed TFormula, in which no step occurs twice. None of its text is kept, so none can reach generated code. */
export interface Formula {
  readonly steps: readonly Step[];
  /** The position of the step that gives the value. */
  readonly result: number;
  readonly literals: readonly number[];
  readonly variableCount: number;
  readonly parameterCount: number;
  /** Equal for formulas that differ only in their numbers. */
  readonly shape: string;
}

type Refuse = (reason: string, hint?: string) => never;

class Parser {
  private readonly tokens: RegExpExecArray[];
  private position = 0;
  private depth = 0;
  private readonly steps: Step[] = [];
  private readonly stepPositions = new Map<string, number>();
  private readonly literals = new Map<number, number>();
  private readonly counts = { variable: 0, parameter: 0 };

  constructor(
    private readonly text: string,
    private readonly refuse: Refuse,
  ) {
    this.tokens = [...text.matchAll(TOKEN)];
  }

  parse(): Formula {
    const result = this.binary(0);
    if (this.next !== undefined) this.unexpected('an operator');
    return {
      steps: this.steps,
      result,
      literals: [...this.literals.keys()],
      variableCount: this.counts.variable,
      parameterCount: this.counts.parameter,
      shape: `${[...this.stepPositions.keys()].join(';')};${result}`,
    };
  }

  private get next(): string | undefined {
    return this.tokens[this.position]?.[0];
  }

  private take<Token extends string>(...choices: readonly Token[]): Token | undefined {
    const taken = choices.find((choice) => choice === this.next);
    if (taken !== undefined) this.position++;
    return taken;
  }

  private expect(token: string): void {
    if (!this.take(token)) this.unexpected(`"${token}"`);
  }

  private unexpected(wanted: string, hint?: string): never {
    const at = this.tokens[this.position]?.index ?? this.text.length;
    const found = this.next === undefined ? 'its end' : JSON.stringify(this.text.slice(at, at + 24));
    return this.refuse(`the formula needs ${wanted} at character ${at + 1}, but has ${found}`, hint);
  }

  private add(step: Step): number {
    const key = `${step.operation} ${'index' in step ? step.index : step.operands.join()}`;
    if (!this.stepPositions.has(key)) this.stepPositions.set(key, this.steps.push(step) - 1);
    return this.stepPositions.get(key)!;
  }

  private apply(operation: Operation, ...operands: number[]): number {
    const exponent = operation === 'pow' ? this.steps[operands[1]] : undefined;
    const isSquare = exponent?.operation === 'literal' && exponent.index === this.literals.get(2);
    return this.add(isSquare ? { operation: 'square', operands: [operands[0]] } : { operation, operands });
  }

  private nested(parse: () => number): number {
    if (++this.depth > DEEPEST_NESTING) this.refuse(`the formula is nested more than ${DEEPEST_NESTING} deep`);
    const step = parse();
    this.depth--;
    return step;
  }

  private binary(level: number): number {
    if (level === OPERATOR_LEVELS.length) return this.power();
    let left = this.binary(level + 1);
    for (let operator; (operator = this.take(...OPERATOR_LEVELS[level]));) {
      left = this.apply(operator, left, this.binary(level + 1));
    }
    return left;
  }

  /** As in correctionlib, a sign binds tighter than `^`. */
  private power(): number {
    const base = this.signed();
    if (!this.take('^')) return base;
    const exponent = this.nested(() => this.power());
    return this.apply('pow', base, exponent);
  }

  private signed(): number {
    const sign = this.take('-', '+');
    const operand = this.nested(() => (sign ? this.signed() : this.atom()));
    return sign === '-' ? this.apply('negate', operand) : operand;
  }

  private atom(): number {
    const token = this.next ?? '';
    if (/^\.?\d/.test(token)) {
      this.position++;
      if (!this.literals.has(Number(token))) this.literals.set(Number(token), this.literals.size);
      return this.add({ operation: 'literal', index: this.literals.get(Number(token))! });
    }
    if (this.take('(')) return this.closed(')');
    if (this.take('[')) return this.reference('parameter', this.index());
    if (this.take(...VARIABLES)) {
      return this.reference('variable', token === 'x' && this.take('[') ? this.index() : VARIABLES.indexOf(token));
    }
    const name = this.take(...FUNCTIONS);
    if (name === undefined) {
      const isName = /^[A-Za-z]/.test(token);
      const hint = isName ? suggestName(token.replace(/^\w+::/, ''), [...FUNCTIONS, ...VARIABLES]) : undefined;
      return this.unexpected('a number, a variable (x, y, z, t), a parameter or a function', hint);
    }
    this.expect('(');
    const isBinary = BINARY_FUNCTIONS.some((binary) => binary === name);
    return isBinary ? this.apply(name, this.closed(','), this.closed(')')) : this.apply(name, this.closed(')'));
  }

  private closed(end: string): number {
    const step = this.binary(0);
    this.expect(end);
    return step;
  }

  private index(): number {
    if (!/^\d{1,6}$/.test(this.next ?? '')) this.unexpected('an index');
    const index = Number(this.tokens[this.position++][0]);
    this.expect(']');
    return index;
  }

  private reference(operation: 'variable' | 'parameter', index: number): number {
    this.counts[operation] = Math.max(this.counts[operation], index + 1);
    return this.add({ operation, index });
  }
}

export function parseFormula(text: string, refuse: Refuse): Formula {
  if (text.length > LONGEST_FORMULA) refuse(`the formula is longer than ${LONGEST_FORMULA} characters`);
  return new Parser(text, refuse).parse();
}
