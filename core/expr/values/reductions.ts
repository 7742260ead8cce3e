import { compare, divide, math, negate, square, subtract, toNumber } from '../ir/arithmetic.js';
import { and, cache, choose, constant, lengthOf, not, ONE, TRUE, ZERO } from '../ir/build.js';
import { list, reduce } from '../ir/loops.js';
import type { Kind, Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { arrayAtPositions, mapArray, sizeOf } from './arrays.js';
import { expectNumber } from './expect.js';
import { sumOfVectors } from './four-vectors.js';
import { orPlaceholder } from './tabulate.js';
import { anyElement, iterate, onlyIf, scalar } from './value.js';
import type { ArrayValue, DenseArray, RecordValue, Scalar, Value } from './value.js';

type Visitor<Result> = (element: Value, position: readonly Term[]) => Result;

export function some(array: ArrayValue, test: Visitor<Term>): Scalar {
  const { clauses, element, position } = iterate(array);
  return scalar(reduce('some', 'bool', clauses, test(element, position)), array.present);
}

export function every(array: ArrayValue, test: Visitor<Term>): Scalar {
  return scalar(not(some(array, (...visit) => not(test(...visit))).term), array.present);
}

/** A missing element makes the result missing. */
function fold(reducer: 'sum' | 'product' | 'min' | 'max', array: ArrayValue, site: Site): Scalar {
  const { clauses, element } = iterate(array);
  const { term, present } = expectNumber(element, `Each element for ${reducer}`, site);
  const number = toNumber(term);
  let kind: Kind = number.kind;
  if ((reducer === 'sum' || reducer === 'product') && kind === 'int32' && term.kind !== 'bool') kind = 'int';
  const complete = present === TRUE ? TRUE : every(array, (each) => each.present).term;
  return scalar(reduce(reducer, kind, clauses, orPlaceholder(present, number)), and(array.present, complete));
}

export function sum(array: ArrayValue, site: Site): Scalar | RecordValue {
  if (anyElement(array).shape !== 'four-vector') return fold('sum', array, site);
  const partOf = (vector: Value, name: string): Value => onlyIf(vector.present, (vector as RecordValue).field(name)!);
  return sumOfVectors((name) =>
    fold(
      'sum',
      mapArray(array, (vector) => partOf(vector, name)),
      site,
    ),
  );
}

export function product(array: ArrayValue, site: Site): Scalar {
  return fold('product', array, site);
}

function isNotEmpty(array: ArrayValue): Term {
  return and(array.present, array.length ? compare(array.length, '>', ZERO) : some(array, () => TRUE).term);
}

export function extreme(which: 'min' | 'max', array: ArrayValue, site: Site): Scalar {
  return onlyIf(isNotEmpty(array), fold(which, array, site));
}

export function mean(array: ArrayValue, site: Site): Scalar {
  const total = fold('sum', array, site);
  return scalar(divide(total.term, sizeOf(array).term), and(isNotEmpty(array), total.present));
}

/** With n - 1, and 0 for one element, as ROOT's `StdDev`. */
export function standardDeviation(array: ArrayValue, site: Site): Scalar {
  const centre = mean(array, site);
  const average = cache(orPlaceholder(centre.present, centre.term));
  const squares = mapArray(array, (each) => scalar(square(subtract((each as Scalar).term, average)), each.present));
  const degrees = math('max', subtract(sizeOf(array).term, ONE), ONE);
  return scalar(math('sqrt', divide(fold('sum', squares, site).term, degrees)), centre.present);
}

function onlyElement(array: ArrayValue, positions: Term): Value {
  const found = and(array.present, compare(lengthOf(positions), '>', ZERO));
  return onlyIf(found, arrayAtPositions(array, positions).element([ZERO]));
}

export function find(array: ArrayValue, test: Visitor<Term>): Value {
  const { clauses, element, position } = iterate(array);
  return onlyElement(array, list('first', [...clauses, { when: test(element, position) }], position));
}

/** The first of equals. An element whose key is missing or NaN is passed over. */
export function extremeBy(which: 'min' | 'max', array: ArrayValue, keyOf: Visitor<Scalar>): Value {
  const { clauses, element, position } = iterate(array);
  const { term, present } = keyOf(element, position);
  const key = which === 'min' ? toNumber(term) : negate(term);
  return onlyElement(array, list('least', [...clauses, { when: present }], [key, ...position]));
}

/** Ascending and stable, with missing and NaN keys last. */
export function sortBy(array: ArrayValue, keyOf: Visitor<Scalar>): DenseArray {
  const { clauses, element, position } = iterate(array);
  const { term, present } = keyOf(element, position);
  return arrayAtPositions(array, list('sort', clauses, [choose(present, toNumber(term), constant(NaN)), ...position]));
}
