import { apply, constant, FALSE, ONE, TRUE, ZERO } from './build.js';
import type { Kind, Operator, Term } from './term.js';

const operators = new Map<string, Operator>();

/** The one operator with this code, in which `#` stands for each operand in turn. */
export function operator(template: string, cost = 1, guarded = false): Operator {
  const key = `${template} ${guarded}`;
  let known = operators.get(key);
  if (!known) {
    const [first, ...rest] = template.split('#');
    const code = (...operands: string[]): string => rest.reduce((text, part, i) => text + operands[i] + part, first);
    operators.set(key, (known = { code, cost, guarded, identity: template === '# * #' ? 1 : undefined }));
  }
  return known;
}

export function isWhole({ kind }: Term): boolean {
  return kind !== 'float' && kind !== 'string';
}

/** Booleans count as 0 and 1, and 64-bit integers become doubles. */
export function toNumber(term: Term): Term {
  if (term.kind === 'bool') return apply(operator('# | 0', 0), 'int32', term);
  return term.kind === 'big' ? apply(operator('Number(#)', 4), 'int', term) : term;
}

/** For a whole number. */
export function toBig(term: Term): Term {
  return term.kind === 'big' ? term : apply(operator('BigInt(#)', 4, true), 'big', term);
}

/** For a whole number that is known to fit. */
export function toInt32(term: Term): Term {
  return term.kind === 'int32' ? term : apply(operator('# | 0', 0), 'int32', toNumber(term));
}

export function toBool(term: Term): Term {
  return term.kind === 'bool' ? term : apply(operator('!!#', 0), 'bool', term);
}

function arithmetic(symbol: string): (a: Term, b: Term) => Term {
  return (a, b) => {
    const kind: Kind = isWhole(a) && isWhole(b) ? 'int' : 'float';
    return apply(operator(`# ${symbol} #`), kind, toNumber(a), toNumber(b));
  };
}

export const add = arithmetic('+');
export const subtract = arithmetic('-');
export const multiply = arithmetic('*');

export function divide(a: Term, b: Term): Term {
  return apply(operator('# / #', 3), 'float', toNumber(a), toNumber(b));
}

export function negate(a: Term): Term {
  return apply(operator('-#', 0), isWhole(a) ? 'int' : 'float', toNumber(a));
}

export function square(a: Term): Term {
  return multiply(a, a);
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** Exact also between a 64-bit integer and a double, as JavaScript's loose comparisons are. */
export function compare(a: Term, comparison: Comparison, b: Term): Term {
  if (a === b && a.kind === 'int32' && !a.guarded)
    return comparison.includes('=') && comparison !== '!=' ? TRUE : FALSE;
  const [left, right] = [a, b].map((term) => (term.kind === 'bool' ? toNumber(term) : term));
  const strict = (comparison === '==' || comparison === '!=') && (left.kind === 'big') === (right.kind === 'big');
  return apply(operator(`# ${comparison}${strict ? '=' : ''} #`), 'bool', left, right);
}

const CHEAP_MATH = new Set(['abs', 'min', 'max', 'floor', 'ceil', 'round', 'trunc', 'sign', 'fround']);

/** A function of JavaScript's `Math`. */
export function math(name: string, ...args: Term[]): Term {
  const numbers = args.map(toNumber);
  const cheap = CHEAP_MATH.has(name);
  let kind: Kind = cheap && numbers.every(isWhole) ? 'int' : 'float';
  if ((name === 'min' || name === 'max') && numbers.every((term) => term.kind === 'int32')) kind = 'int32';
  const cost = cheap ? 1 : name === 'sqrt' ? 4 : 15;
  return apply(operator(`Math.${name}(${args.map(() => '#').join(', ')})`, cost), kind, ...numbers);
}

/** A floating-point function of `RUNTIME`. */
export function helper(name: string, cost: number, ...args: Term[]): Term {
  return apply(operator(`${name}(${args.map(() => '#').join(', ')})`, cost), 'float', ...args.map(toNumber));
}

/** `Math.hypot` is many times slower, and guards against overflows that momenta never reach. */
export function hypot(...args: Term[]): Term {
  return math('sqrt', args.map(square).reduce(add));
}

export function addIndex(a: Term, b: Term): Term {
  if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
  return apply(operator('(# + #) | 0', 0), 'int32', a, b);
}

export function subtractIndex(a: Term, b: Term): Term {
  return b === ZERO ? a : apply(operator('(# - #) | 0', 0), 'int32', a, b);
}

/** Where value `column` of row `row` stands in a list of rows of `width` values. */
export function cellIndex(row: Term, width: number, column: number): Term {
  return addIndex(
    width === 1 ? row : apply(operator('(# * #) | 0', 0), 'int32', row, constant(width)),
    constant(column),
  );
}

export function rowCount(cells: Term, width: number): Term {
  return width === 1 ? cells : apply(operator('(# / #) | 0'), 'int32', cells, constant(width));
}

export function nextIndex(index: Term): Term {
  return addIndex(index, ONE);
}
