// Lets a manager write a function's arithmetic down, so that it becomes part of the kernels and is not called.
import { cellIndex, compare, isWhole, math, toBool, toInt32, toNumber, addIndex } from './ir/arithmetic.js';
import type { Comparison } from './ir/arithmetic.js';
import { apply, at, choose, constant, table, TRUE, ZERO } from './ir/build.js';
import { makeTerm, type Term } from './ir/term.js';

declare const opaque: unique symbol;

/** A number that is known only once there is an event. */
export interface Quantity {
  readonly [opaque]: true;
}

/** As in JavaScript and its `Math`. Those that test something give 1 or 0. */
// prettier-ignore
export type Operation =
  | 'add' | 'subtract' | 'multiply' | 'divide' | 'negate' | 'abs' | 'min' | 'max' | 'floor' | 'round' | 'sqrt' | 'pow'
  | 'exp' | 'log' | 'log10' | 'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'atan2' | 'sinh' | 'cosh' | 'tanh'
  | 'asinh' | 'acosh' | 'atanh' | '<' | '<=' | '>' | '>=' | '==' | '!=' | 'isSafeInteger';

/** Equal quantities are computed once, also between functions and variations. */
export interface Algebra {
  apply(operation: Operation, ...operands: (Quantity | number)[]): Quantity;
  /** Only the alternative that is taken can refuse. */
  choose(condition: Quantity, then: Quantity | number, otherwise: Quantity | number): Quantity;
  /** A position outside the table counts as its nearest end. */
  lookUp(table: readonly number[], position: Quantity | number): Quantity;
  /** `row * width + column`, for `lookUp`. */
  position(row: Quantity | number, width: number, column: Quantity): Quantity;
  /** How many of the ascending numbers in one of the rows are not above `x`. NaN is above all. */
  countEdges(rows: readonly (readonly number[])[], row: Quantity | number, x: Quantity): Quantity;
  /** For inputs on which the function throws. It is then called for its message. */
  readonly refusal: Quantity;
}

const COMPARISONS: readonly string[] = ['<', '<=', '>', '>=', '==', '!='];

export const termOf = (value: Quantity | number): Term =>
  typeof value === 'number' ? constant(value) : (value as unknown as Term);
export const quantityOf = (term: Term): Quantity => term as unknown as Quantity;

function applied(operation: Operation, terms: readonly Term[]): Term {
  const [a, b] = terms;
  if (COMPARISONS.includes(operation)) return compare(a, operation as Comparison, b);
  if (operation !== 'isSafeInteger') return math(operation, ...terms);
  const isSmall = a.kind === 'int32' || (isWhole(a) && a.stored !== undefined);
  return isSmall ? TRUE : apply(operation, 'bool', toNumber(a));
}

/** The most that a position can be, if it is sure not to be negative. NaN otherwise. */
function greatest({ form, args }: Term): number {
  if (form.op === 'search') return form.edges;
  if (form.op === 'constant') return Number(form.value) >= 0 ? Number(form.value) : NaN;
  if (form.op !== 'operator') return NaN;
  if (form.operator === 'addInt32') return greatest(args[0]) + greatest(args[1]);
  return form.operator === 'multiplyInt32' ? greatest(args[0]) * greatest(args[1]) : NaN;
}

function clamped(position: Term, length: number): Term {
  const whole = toInt32(position);
  return greatest(whole) < length ? whole : math('min', math('max', whole, ZERO), constant(length - 1));
}

function lookUp(values: readonly number[], position: Term): Term {
  if (values.length === 0) throw new Error('A table must not be empty');
  return at(table(Float64Array.from(values)), clamped(position, values.length));
}

function search(edges: ArrayLike<number>, start: Term, count: number, x: Term): Term {
  const args = [table(Float64Array.from(edges)), start, x];
  return count === 0 ? ZERO : makeTerm({ op: 'search', edges: count }, { kind: 'int32' }, args);
}

function countEdges(rows: readonly (readonly number[])[], row: Term, x: Term): Term {
  const [first] = rows;
  const isFirst = (edges: readonly number[]): boolean =>
    edges.length === first.length && edges.every((edge, i) => edge === first[i]);
  if (rows.every(isFirst)) return search(first, ZERO, first.length, x);
  const lengths = rows.map(({ length }) => length);
  const width = lengths.reduce((a, b) => Math.max(a, b));
  const padded = new Float64Array(rows.length * width).fill(Infinity);
  rows.forEach((edges, index) => padded.set(edges, index * width));
  const count = search(padded, cellIndex(clamped(row, rows.length), width, 0), width, x);
  return lengths.every((length) => length === width) ? count : math('min', count, toInt32(lookUp(lengths, row)));
}

export function algebraWith(refusal: Term): Algebra {
  const numberOf = (value: Quantity | number): Term => toNumber(termOf(value));
  return {
    apply: (operation, ...operands) => quantityOf(applied(operation, operands.map(termOf))),
    choose: (condition, then, otherwise) =>
      quantityOf(choose(toBool(termOf(condition)), numberOf(then), numberOf(otherwise))),
    lookUp: (values, position) => quantityOf(lookUp(values, termOf(position))),
    position: (row, width, column) =>
      quantityOf(addIndex(cellIndex(toInt32(termOf(row)), width, 0), toInt32(termOf(column)))),
    countEdges: (rows, row, x) => quantityOf(countEdges(rows, termOf(row), numberOf(x))),
    refusal: quantityOf(refusal),
  };
}
