import { and, constant, TRUE } from '../ir/build.js';
import { newIndex, type Clause } from '../ir/loops.js';
import { BIG_BITS } from '../ir/operators.js';
import { isClosed, type Constant, type Term } from '../ir/term.js';
import type { Site } from '../site.js';

// What an expression is while it is checked. Only the terms within a value reach the kernels, and only those
// that a result asks for: a field that nothing uses is never read, and no object is ever made.

interface MaybeMissing {
  /** Nothing else of the value may be evaluated where this is false. */
  readonly present: Term;
}

export interface Scalar extends MaybeMissing {
  readonly shape: 'scalar';
  readonly term: Term;
  /** For a condition, a simpler way to say that it is present and true. */
  readonly holds?: Term;
  /** For a position in an array, that array's length. Looking it up in one as long needs no check. */
  readonly below?: Term;
  /** Whether that position is an object's `idx`. */
  readonly isIdx?: boolean;
}

/** The elements at the positions that a nest of loops visits. A position has `rank` indices. */
export interface ArrayValue extends MaybeMissing {
  readonly shape: 'array';
  readonly rank: number;
  /** Set if the positions are just 0 up to this, so that elements can be looked up. */
  readonly length?: Term;
  clauses(position: readonly Term[]): readonly Clause[];
  element(position: readonly Term[]): Value;
}

export interface DenseArray extends ArrayValue {
  readonly length: Term;
}

/** The fields of a tuple are named 0, 1, and so on. */
export interface RecordValue extends MaybeMissing {
  readonly shape: 'object' | 'tuple' | 'four-vector';
  names(): readonly string[];
  /** Says nothing of whether the record itself is present. */
  field(name: string): Value | undefined;
}

export interface FunctionValue extends MaybeMissing {
  readonly shape: 'function';
  /** For an arrow function, how many parameters it names. */
  readonly arity?: number;
  /** Whether its first parameter is written as [a, b] or { a, b }. */
  readonly takesApart?: boolean;
  call(args: readonly Value[], site: Site): Value;
}

export type Value = Scalar | ArrayValue | RecordValue | FunctionValue;

export function scalar(term: Term, present = TRUE): Scalar {
  return { shape: 'scalar', term, present };
}

export function positionIn(length: Term, index: Term, isIdx = false): Scalar {
  return { ...scalar(index), below: length, isIdx };
}

/** A number that stands for `original`, and so is a position wherever that is one. */
export function inPlaceOf(original: Scalar, term: Term, present: Term): Scalar {
  const { below, isIdx } = original;
  return below && isClosed(below) ? { ...scalar(term, present), below, isIdx } : scalar(term, present);
}

export function literal(value: Constant): Scalar {
  const isTooBig = typeof value === 'bigint' && BigInt.asIntN(BIG_BITS, value) !== value;
  return scalar(constant(isTooBig ? Number(value) : value));
}

export function memoized<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

export function lazy<Result>(compute: () => Result): () => Result {
  const result = memoized(compute);
  return () => result(undefined);
}

export function record(
  shape: RecordValue['shape'],
  names: () => readonly string[],
  field: (name: string) => Value | undefined,
  present = TRUE,
): RecordValue {
  return { shape, names: lazy(names), field: memoized(field), present };
}

export function tuple(items: readonly Value[]): RecordValue {
  const names = items.map((_, index) => String(index));
  return record(
    'tuple',
    () => names,
    (name) => items[names.indexOf(name)],
  );
}

export function callable(call: FunctionValue['call'], arity?: number): FunctionValue {
  return { shape: 'function', call, arity, present: TRUE };
}

export function isRecord(value: Value): value is RecordValue {
  return 'field' in value;
}

/** The value, missing where the condition fails. */
export function onlyIf<V extends Value>(condition: Term, value: V): V {
  if (condition === TRUE) return value;
  return { ...value, present: and(condition, value.present), holds: undefined };
}

/** The loops that visit an array, and the element that they are at. A missing array is not visited. */
export function iterate(array: ArrayValue): { position: Term[]; clauses: Clause[]; element: Value } {
  const position = Array.from({ length: array.rank }, newIndex);
  return { position, clauses: [{ when: array.present }, ...array.clauses(position)], element: array.element(position) };
}

const ANYWHERE = newIndex();

/** Only for finding an element's type and the mistakes in it. It is always the same, so that is done once. */
export function anyPosition({ rank }: ArrayValue): Term[] {
  return Array<Term>(rank).fill(ANYWHERE);
}

export function anyElement(array: ArrayValue): Value {
  return array.element(anyPosition(array));
}

const SCALAR_NAMES = {
  bool: 'boolean',
  int32: 'number',
  int: 'number',
  float: 'number',
  big: 'number',
  string: 'string',
};

/** Such as "an array of numbers", for messages. */
export function describe(value: Value): string {
  const noun = (of: Value): string => (of.shape === 'scalar' ? SCALAR_NAMES[of.term.kind] : of.shape);
  if (value.shape !== 'array') return `${value.shape === 'object' ? 'an' : 'a'} ${noun(value)}`;
  const element = anyElement(value);
  return element.shape === 'object' ? 'a collection' : `an array of ${noun(element)}s`;
}
