import { add, compare, divide, math, negate, square, subtract, toFloat, toNumber } from '../ir/arithmetic.js';
import { and, cache, choose, constant, lengthOf, not, ONE, TRUE, ZERO } from '../ir/build.js';
import { list, reduce } from '../ir/loops.js';
import { constantOf, type Kind, type Term } from '../ir/term.js';
import { computed, exactNegative, HALVES, keysOf } from '../ir/wide.js';
import type { Site } from '../site.js';
import { arrayAtPositions, filterArray, mapArray, rowOf, sizeOf } from './arrays.js';
import { expectNumber } from './expect.js';
import { vectorOf } from './four-vectors.js';
import { orPlaceholder } from './tabulate.js';
import { anyElement, anyPosition, iterate, onlyIf, scalar } from './value.js';
import type { ArrayValue, DenseArray, RecordValue, Scalar, Value } from './value.js';

type Visitor<Result> = (element: Value, position: readonly Term[]) => Result;

export function some(array: ArrayValue, test: Visitor<Term>): Scalar {
  const { clauses, element, position } = iterate(array);
  return scalar(reduce('some', 'bool', clauses, test(element, position)), array.present);
}

export function every(array: ArrayValue, test: Visitor<Term>): Scalar {
  return scalar(not(some(array, (...visit) => not(test(...visit))).term), array.present);
}

/** A tuple's elements are cheaper to add up one by one than to choose among in a loop. */
const MOST_WRITTEN_OUT = 8;

type Fold = 'sum' | 'product' | 'min' | 'max';

function foldWide(reducer: Exclude<Fold, 'product'>, array: ArrayValue, site: Site): Term {
  if (reducer !== 'sum') return computed((extremeBy(reducer, array, (each) => each as Scalar) as Scalar).term);
  const half = (which: number) => (each: Value) => scalar(HALVES.of((each as Scalar).term)[which], each.present);
  const [high, low] = [0, 1].map((which) => fold('sum', mapArray(array, half(which)), site).term);
  return HALVES.join(high, low);
}

/** A missing element makes the result missing. */
function fold(reducer: Fold, array: ArrayValue, site: Site): Scalar {
  const { clauses, element } = iterate(array);
  const { term, present } = expectNumber(element, `Each element for ${reducer}`, site);
  const count = Number(array.length && constantOf(array.length));
  if (reducer === 'sum' && term.kind === 'float' && count > 1 && count <= MOST_WRITTEN_OUT) {
    const items = Array.from({ length: count }, (_, index) => array.element([constant(index)]) as Scalar);
    const total = items.map((item) => toFloat(item.term)).reduce(add);
    return scalar(total, and(array.present, ...items.map((item) => item.present)));
  }
  const complete = and(array.present, present === TRUE ? TRUE : every(array, (each) => each.present).term);
  if (term.kind === 'big' && reducer !== 'product') return scalar(foldWide(reducer, array, site), complete);
  const number = toNumber(term);
  let kind: Kind = number.kind;
  if ((reducer === 'sum' || reducer === 'product') && kind === 'int32' && term.kind !== 'bool') kind = 'int';
  return scalar(reduce(reducer, kind, clauses, orPlaceholder(present, number)), complete);
}

export function sum(array: ArrayValue, site: Site): Scalar | RecordValue {
  if (anyElement(array).shape !== 'four-vector') return fold('sum', array, site);
  const partOf = (vector: Value, name: string): Value => onlyIf(vector.present, (vector as RecordValue).field(name)!);
  return vectorOf((name) =>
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
  if (term.kind === 'big') {
    const key: Visitor<Scalar> = (...visit) => {
      const own = keyOf(...visit);
      return which === 'min' ? own : scalar(exactNegative(own.term), own.present);
    };
    const sorted = sortBy(
      filterArray(array, (...visit) => keyOf(...visit).present),
      key,
    );
    return onlyIf(isNotEmpty(sorted), sorted.element([ZERO]));
  }
  const key = which === 'min' ? toNumber(term) : negate(term);
  return onlyElement(array, list('least', [...clauses, { when: present }], [key, ...position]));
}

/** Ascending and stable, with missing and NaN keys last. */
export function sortBy(array: ArrayValue, keyOf: Visitor<Scalar>): DenseArray {
  const sorted = (order: ArrayValue, positionOf: (position: Term[]) => Term[], partOf: (key: Term) => Term): Term => {
    const { clauses, position } = iterate(order);
    const own = positionOf(position);
    const { term, present } = keyOf(array.element(own), own);
    return list('sort', clauses, [choose(present, partOf(term), constant(NaN)), ...own]);
  };
  if (keyOf(anyElement(array), anyPosition(array)).term.kind !== 'big')
    return arrayAtPositions(
      array,
      sorted(array, (position) => position, toNumber),
    );
  // A 64-bit integer is two doubles, and the second sort keeps the order of the first among equals.
  const byRest = sorted(
    array,
    (position) => position,
    (key) => keysOf(key)[1],
  );
  const positionAt = ([row]: Term[]): Term[] => rowOf(byRest, array.rank, row);
  return arrayAtPositions(
    array,
    sorted(arrayAtPositions(array, byRest), positionAt, (key) => keysOf(key)[0]),
  );
}
