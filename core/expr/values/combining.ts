import { addIndex, compare, multiply, nextIndex, subtractIndex } from '../ir/arithmetic.js';
import { after, and, choose, constant, fail, ZERO } from '../ir/build.js';
import type { Clause } from '../ir/loops.js';
import type { Constant, Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray } from './arrays.js';
import { chooseValue } from './merge.js';
import { tabulate } from './tabulate.js';
import { anyElement, record, scalar, tuple } from './value.js';
import type { ArrayValue, DenseArray, Value } from './value.js';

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
function numbered(element: Value, index: Term): Value {
  if (element.shape !== 'object') return element;
  const names = (): string[] => [...new Set([...element.names(), 'idx'])];
  return record('object', names, (name) => (name === 'idx' ? scalar(index) : element.field(name)), element.present);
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
  const result = denseArray(joined.length, (index) => numbered(joined.element([index]), index), joined.present);
  anyElement(result);
  return result;
}

/** `[a, b, c]` */
export function arrayOfItems(items: readonly Value[], site: Site): DenseArray {
  const pick = (index: Term, from: number, to: number): Value => {
    if (to - from === 1) return items[from];
    const middle = (from + to) >>> 1;
    const known = index.form.op === 'constant' ? Number(index.form.value) : undefined;
    if (known !== undefined) return known < middle ? pick(index, from, middle) : pick(index, middle, to);
    return chooseValue(compare(index, '<', constant(middle)), pick(index, from, middle), pick(index, middle, to), site);
  };
  return denseArray(constant(items.length), (index) =>
    items.length === 0 ? scalar(ZERO) : pick(index, 0, items.length),
  );
}
