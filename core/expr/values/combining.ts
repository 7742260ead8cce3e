import { addIndex, compare, math, multiply, nextIndex, subtractIndex, toNumber } from '../ir/arithmetic.js';
import { after, and, at, choose, constant, fail, ZERO } from '../ir/build.js';
import { list, partners, type Clause } from '../ir/loops.js';
import type { Constant, Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray, mapArray, zip } from './arrays.js';
import { chooseValue } from './merge.js';
import { orPlaceholder, tabulate } from './tabulate.js';
import { opened } from './tuples.js';
import { anyElement, anyPosition, iterate, onlyIf, positionIn, record, tuple } from './value.js';
import type { ArrayValue, DenseArray, Scalar, Value } from './value.js';

export const MOST_TUPLE_SIZE = 8;
const MOST_COMBINATIONS = 100_000_000;

const explainTooMany = (count: Constant): string =>
  `${Math.round(Number(count))} combinations in one event are past the limit of ${MOST_COMBINATIONS}. Filter the collection first`;

/** `levelAt` gives the clauses for one place in the tuple, which runs up to `to`. */
function tuples(
  arrays: readonly DenseArray[],
  count: Term,
  site: Site,
  levelAt: (position: readonly Term[], level: number, to: Term) => Clause[],
): ArrayValue {
  const allowed = choose(
    compare(count, '<=', constant(MOST_COMBINATIONS)),
    ZERO,
    fail(site, 'int32', explainTooMany, count),
  );
  const ends = arrays.map(({ length }, level) => (level === 0 ? after(allowed, length) : length));
  return {
    shape: 'array',
    rank: arrays.length,
    present: and(...arrays.map(({ present }) => present)),
    clauses: (position) => ends.flatMap((to, level) => levelAt(position, level, to)),
    element: (position) => tuple(arrays.map((array, level) => array.element([position[level]]))),
  };
}

function orderedChoices({ length }: DenseArray, size: number): Term {
  return Array.from({ length: size }, (_, taken) => subtractIndex(length, constant(taken))).reduce(multiply);
}

export function combinations(array: ArrayValue, size: number, site: Site): ArrayValue {
  const objects = tabulate(array, undefined, size);
  const orders = Array.from({ length: size }, (_, index) => index + 1).reduce((a, b) => a * b);
  const count = multiply(orderedChoices(objects, size), constant(1 / orders));
  return tuples(Array<DenseArray>(size).fill(objects), count, site, (position, level, to) => [
    { index: position[level], from: level === 0 ? ZERO : nextIndex(position[level - 1]), to },
  ]);
}

export function permutations(array: ArrayValue, size: number, site: Site): ArrayValue {
  const objects = tabulate(array, undefined, size);
  return tuples(Array<DenseArray>(size).fill(objects), orderedChoices(objects, size), site, (position, level, to) => [
    { index: position[level], from: ZERO, to },
    { when: and(...position.slice(0, level).map((earlier) => compare(earlier, '!=', position[level]))) },
  ]);
}

export function cartesian(arrays: readonly ArrayValue[], site: Site): ArrayValue {
  const factors = arrays.map((array) => tabulate(array));
  const count = factors.map(({ length }) => length).reduce(multiply);
  return tuples(factors, count, site, (position, level, to) => [{ index: position[level], from: ZERO, to }]);
}

/** An object that knows its position as `idx`. */
export function numbered(element: Value, index: Term, length: Term): Value {
  if (element.shape !== 'object') return element;
  const names = (): string[] => [...new Set([...element.names(), 'idx'])];
  return record(
    'object',
    names,
    (name) => (name === 'idx' ? positionIn(length, index, true) : element.field(name)),
    element.present,
  );
}

export function concat(arrays: readonly ArrayValue[], site: Site): DenseArray {
  const joined = arrays.map(dense).reduce((head, tail) => {
    const elementAt = (index: Term): Value =>
      chooseValue(
        compare(index, '<', head.length),
        head.element([index]),
        tail.element([subtractIndex(index, head.length)]),
        site,
      );
    return denseArray(addIndex(head.length, tail.length), elementAt, and(head.present, tail.present));
  });
  const result = denseArray(
    joined.length,
    (index) => numbered(joined.element([index]), index, joined.length),
    joined.present,
  );
  anyElement(result);
  return result;
}

/** Tuples of the elements at each position. */
export function zipped(arrays: readonly ArrayValue[], site: Site): DenseArray {
  const { indices, valuesAt } = zip(arrays, site);
  return mapArray(indices, (_, [index]) => tuple(valuesAt(index)));
}

/** The elements of the inner arrays, one after another. A missing inner array has none. */
export function flattened(array: ArrayValue, site: Site): ArrayValue {
  const innerAt = (position: readonly Term[]): Value => opened(array.element(position.slice(0, array.rank)), site);
  const sample = innerAt(anyPosition(array));
  if (sample.shape !== 'array') return array;
  const ofInner = (position: readonly Term[]): [ArrayValue, Term[]] => [
    innerAt(position) as ArrayValue,
    position.slice(array.rank),
  ];
  return {
    shape: 'array',
    rank: array.rank + sample.rank,
    present: array.present,
    clauses(position) {
      const [inner, rest] = ofInner(position);
      return [...array.clauses(position.slice(0, array.rank)), { when: inner.present }, ...inner.clauses(rest)];
    },
    element(position) {
      const [inner, rest] = ofInner(position);
      return inner.element(rest);
    },
  };
}

/**
 * For each of `ours` its partner among `theirs`, or nothing. Pairs are taken in ascending distance, below the limit,
 * and each element once. Of equal distances the earlier in `ours` comes first, and then the earlier in `theirs`.
 */
export function matched(
  arrays: readonly ArrayValue[],
  distanceOf: (pair: Value[]) => Scalar,
  limit: Scalar,
  site: Site,
): DenseArray {
  const [ours, theirs] = arrays.map((array) => tabulate(array));
  const present = and(ours.present, theirs.present, limit.present);
  const { clauses, position } = iterate(cartesian([ours, theirs], site));
  const distance = distanceOf([ours.element([position[0]]), theirs.element([position[1]])]);
  const isNear = and(distance.present, compare(distance.term, '<', limit.term));
  const pairs = list('sort', [{ when: present }, ...clauses, { when: isNear }], [toNumber(distance.term), ...position]);
  const chosen = partners(pairs, orPlaceholder(present, ours.length), orPlaceholder(present, theirs.length));
  const partnerOf = (index: Term): Value =>
    onlyIf(compare(at(chosen, index), '>=', ZERO), theirs.element([math('max', at(chosen, index), ZERO)]));
  return denseArray(ours.length, partnerOf, present);
}
