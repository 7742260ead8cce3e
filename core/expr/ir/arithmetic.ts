// Builds the terms of arithmetic, and works out their kinds.
import { apply, choose, constant, fail, FALSE, ONE, TRUE, ZERO } from './build.js';
import { BIG_BITS, type OperatorName } from './operators.js';
import type { Constant, Kind, Term } from './term.js';

export function isWhole({ kind }: Term): boolean {
  return kind !== 'float' && kind !== 'string';
}

/** Booleans count as 0 and 1, and 64-bit integers become doubles. */
export function toNumber(term: Term): Term {
  if (term.kind === 'bool') return apply('toInt32', 'int32', term);
  return term.kind === 'big' ? apply('fromBig', 'int', term) : term;
}

export function toFloat(term: Term): Term {
  return term.kind === 'float' ? term : apply('toDouble', 'float', toNumber(term));
}

export function fitsInBig(number: Term): Term {
  return compare(math('abs', number), '<', constant(2 ** (BIG_BITS - 1)));
}

const explainTooBig = (value: Constant): string => `${value} does not fit in an integer of ${BIG_BITS} bits`;

/** For a whole number. */
export function toBig(term: Term): Term {
  if (term.kind === 'big') return term;
  const number = toNumber(term);
  const fits = number.kind === 'int32' || number.stored ? TRUE : fitsInBig(number);
  return choose(fits, apply('toBig', 'big', number), fail(undefined, 'big', explainTooBig, number));
}

/** For a whole number that is known to fit. */
export function toInt32(term: Term): Term {
  return term.kind === 'int32' ? term : apply('toInt32', 'int32', toNumber(term));
}

export function toBool(term: Term): Term {
  return term.kind === 'bool' ? term : apply('toBool', 'bool', term);
}

function arithmetic(operator: OperatorName): (a: Term, b: Term) => Term {
  return (a, b) => {
    const kind: Kind = isWhole(a) && isWhole(b) ? 'int' : 'float';
    return apply(operator, kind, toNumber(a), toNumber(b));
  };
}

export const add = arithmetic('add');
export const subtract = arithmetic('subtract');
export const multiply = arithmetic('multiply');

export function divide(a: Term, b: Term): Term {
  return apply('divide', 'float', toNumber(a), toNumber(b));
}

export function negate(a: Term): Term {
  return apply('negate', isWhole(a) ? 'int' : 'float', toNumber(a));
}

export function square(a: Term): Term {
  return multiply(a, a);
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** Exact also between a 64-bit integer and a double. */
export function compare(a: Term, comparison: Comparison, b: Term): Term {
  if (a === b && a.kind === 'int32' && !a.guarded)
    return comparison.includes('=') && comparison !== '!=' ? TRUE : FALSE;
  const [left, right] = [a, b].map((term) => (term.kind === 'bool' ? toNumber(term) : term));
  if (left.kind !== 'big' && right.kind !== 'big') return apply(comparison, 'bool', left, right);
  const order = left.kind === right.kind ? 'orderOfBigs' : 'orderOfBig';
  if (left.kind === 'big') return compare(apply(order, 'float', left, right), comparison, ZERO);
  return compare(ZERO, comparison, apply(order, 'float', right, left));
}

export function isNotANumber(term: Term): Term {
  return compare(toNumber(term), '!=', toNumber(term));
}

const KEEPS_WHOLE = new Set<OperatorName>(['abs', 'min', 'max', 'floor', 'ceil', 'round', 'trunc', 'sign', 'fround']);

/** A function of one or two numbers. */
export function math(name: OperatorName, ...args: Term[]): Term {
  const numbers = args.map(toNumber);
  let kind: Kind = KEEPS_WHOLE.has(name) && numbers.every(isWhole) ? 'int' : 'float';
  if ((name === 'min' || name === 'max') && numbers.every((term) => term.kind === 'int32')) kind = 'int32';
  return apply(name, kind, ...numbers);
}

/** It does not guard against overflows, which momenta never reach. */
export function hypot(...args: Term[]): Term {
  return math('sqrt', args.map(square).reduce(add));
}

export function addIndex(a: Term, b: Term): Term {
  if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
  return apply('addInt32', 'int32', a, b);
}

export function subtractIndex(a: Term, b: Term): Term {
  return b === ZERO ? a : apply('subtractInt32', 'int32', a, b);
}

/** Where value `column` of row `row` stands in a list of rows of `width` values. */
export function cellIndex(row: Term, width: number, column: number): Term {
  return addIndex(width === 1 ? row : apply('multiplyInt32', 'int32', row, constant(width)), constant(column));
}

export function rowCount(cells: Term, width: number): Term {
  return width === 1 ? cells : apply('divideInt32', 'int32', cells, constant(width));
}

export function nextIndex(index: Term): Term {
  return addIndex(index, ONE);
}
