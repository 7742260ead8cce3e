import {
  add,
  addIndex,
  cellIndex,
  compare,
  isWhole,
  math,
  rowCount,
  subtract,
  subtractIndex,
  toInt32,
  toNumber,
} from '../ir/arithmetic.js';
import { after, and, at, choose, constant, fail, lengthOf, ONE, TRUE, ZERO } from '../ir/build.js';
import { list, newIndex, reduce } from '../ir/loops.js';
import type { Constant, Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { holds } from './expect.js';
import { anyElement, anyPosition, describe, iterate, memoized, onlyIf, scalar } from './value.js';
import type { ArrayValue, DenseArray, Scalar, Value } from './value.js';

export function denseArray(length: Term, elementAt: (index: Term) => Value, present = TRUE): DenseArray {
  const element = memoized(elementAt);
  return {
    shape: 'array',
    rank: 1,
    length,
    present,
    clauses: ([index]) => [{ index, from: ZERO, to: length }],
    element: ([index]) => element(index),
  };
}

export function arrayOfList(values: Term, length = lengthOf(values)): DenseArray {
  return denseArray(length, (index) => scalar(at(values, index)));
}

/** `bounds` has one more entry than there are inner arrays. */
export function arrayOfNestedList(values: Term, bounds: Term): DenseArray {
  return denseArray(subtractIndex(lengthOf(bounds), ONE), (outer) => {
    const [from, to] = [outer, addIndex(outer, ONE)].map((index) => at(bounds, index));
    const start = subtractIndex(from, at(bounds, ZERO));
    return denseArray(subtractIndex(to, from), (inner) => scalar(at(values, addIndex(start, inner))));
  });
}

/** One of the positions in a list. */
export function rowOf(positions: Term, rank: number, row: Term): Term[] {
  return Array.from({ length: rank }, (_, column) => at(positions, cellIndex(row, rank, column)));
}

/** The elements of an array at the positions in a list. */
export function arrayAtPositions(array: ArrayValue, positions: Term): DenseArray {
  const { rank } = array;
  return denseArray(
    rowCount(lengthOf(positions), rank),
    (row) => array.element(rowOf(positions, rank, row)),
    array.present,
  );
}

export function dense(array: ArrayValue): DenseArray {
  if (array.length) return array as DenseArray;
  const position = Array.from({ length: array.rank }, newIndex);
  return arrayAtPositions(array, list('collect', [{ when: array.present }, ...array.clauses(position)], position));
}

export function sizeOf(array: ArrayValue): Scalar {
  return scalar(array.length ?? reduce('sum', 'int32', iterate(array).clauses, ONE), array.present);
}

export function mapArray<A extends ArrayValue>(
  array: A,
  transform: (element: Value, position: readonly Term[]) => Value,
): A {
  const known = new Map<string, Value>();
  const element = (position: readonly Term[]): Value => {
    const key = position.map(({ id }) => id).join();
    let value = known.get(key);
    if (!value) known.set(key, (value = transform(array.element(position), position)));
    return value;
  };
  const mapped = { ...array, element };
  // So that a mistake in the function is found here, even if nothing uses the elements.
  anyElement(mapped);
  return mapped;
}

export function filterArray(array: ArrayValue, keep: (element: Value, position: readonly Term[]) => Term): ArrayValue {
  const filtered: ArrayValue = {
    ...array,
    length: undefined,
    clauses: (position) => [...array.clauses(position), { when: keep(array.element(position), position) }],
  };
  keep(anyElement(array), anyPosition(array));
  return filtered;
}

const explainLengths = (a: Constant, b: Constant): string => `Arrays of unequal length: ${a} and ${b}`;

export function sameLength(lengths: readonly Term[], site: Site, explain = explainLengths): Term {
  return [...new Set(lengths)].reduce((a, b) => choose(compare(a, '==', b), a, fail(site, 'int32', explain, a, b)));
}

/** Applies a function of single values to each element of the arrays among its arguments, to any depth. */
export function broadcast(args: readonly Value[], site: Site, apply: (args: readonly Value[]) => Value): Value {
  const arrays = args.filter((arg) => arg.shape === 'array');
  if (arrays.length === 0) return apply(args);
  if (arrays.length === 1) {
    const withElement = (element: Value): Value[] => args.map((arg) => (arg === arrays[0] ? element : arg));
    return mapArray(arrays[0], (element) => broadcast(withElement(element), site, apply));
  }
  const { indices, valuesAt } = zip(args, site);
  return mapArray(indices, (_, [index]) => broadcast(valuesAt(index), site, apply));
}

/** The common positions of the arrays among some values, and what each value is at one of them. */
export function zip(values: readonly Value[], site: Site): { indices: DenseArray; valuesAt(index: Term): Value[] } {
  const aligned = values.map((value) => (value.shape === 'array' ? dense(value) : value));
  const arrays = aligned.filter((value) => value.shape === 'array');
  const lengths = arrays.map(({ length }) => length);
  const present = and(...arrays.map((array) => array.present));
  return {
    indices: denseArray(sameLength(lengths, site), scalar, present),
    valuesAt: (index) => aligned.map((value) => (value.shape === 'array' ? value.element([index]) : value)),
  };
}

/** An element of one of several arrays that ought to be as long as each other. */
export function alignedElement(array: DenseArray, index: Term, checkedLength: Term): Value {
  return onlyIf(array.present, array.element([after(checkedLength, index)]));
}

const explainFraction = (index: Constant): string => `The index ${index} is not a whole number`;

function wholeNumber(number: Term, site: Site): Term {
  if (isWhole(number)) return toNumber(number);
  return choose(compare(number, '==', math('floor', number)), number, fail(site, 'float', explainFraction, number));
}

function elementAt(array: ArrayValue, index: Scalar, site: Site): Value {
  const indexable = dense(array);
  if (index.below === indexable.length)
    return onlyIf(and(array.present, index.present), indexable.element([index.term]));
  const whole = wholeNumber(index.term, site);
  const inRange = and(array.present, index.present, compare(whole, '>=', ZERO), compare(whole, '<', indexable.length));
  return onlyIf(inRange, indexable.element([toInt32(whole)]));
}

/** `array[index]`, with a number, an index array or a mask. */
export function subscript(array: ArrayValue, index: Value, site: Site): Value {
  const sample = index.shape === 'array' ? anyElement(index) : index;
  if (sample.shape === 'array' && anyElement(array).shape === 'array') {
    const { indices, valuesAt } = zip([array, index], site);
    return mapArray(indices, (_, [position]) => {
      const [inner, choice] = valuesAt(position);
      return subscript(inner as ArrayValue, choice, site);
    });
  }
  const kind = sample.shape === 'scalar' ? sample.term.kind : undefined;
  if (kind === undefined || kind === 'string' || (kind === 'bool' && index.shape !== 'array')) {
    throw site.error(`An index must be a number, an array of numbers or a mask, but this is ${describe(index)}`);
  }
  const indexable = dense(array);
  if (index.shape !== 'array') return elementAt(indexable, index as Scalar, site);
  if (kind !== 'bool')
    return onlyIf(
      array.present,
      mapArray(index, (each) => elementAt(indexable, each as Scalar, site)),
    );

  const { indices, valuesAt } = zip([indexable, index], site);
  const kept = filterArray(indices, (_, [position]) => holds(valuesAt(position)[1] as Scalar));
  return { ...kept, element: indexable.element };
}

/** As JavaScript's: a negative bound counts from the end. */
export function slice(array: ArrayValue, from: Scalar | undefined, to: Scalar | undefined, site: Site): DenseArray {
  const whole = dense(array);
  const clamp = ({ term }: Scalar): Term => {
    const bound = wholeNumber(term, site);
    const fromEnd = addIndex(whole.length, toInt32(math('max', bound, subtractIndex(ZERO, whole.length))));
    return choose(compare(bound, '<', ZERO), fromEnd, toInt32(math('min', bound, whole.length)));
  };
  const start = from && from.term !== ZERO ? clamp(from) : ZERO;
  const length = math('max', subtractIndex(to ? clamp(to) : whole.length, start), ZERO);
  const present = and(array.present, from?.present ?? TRUE, to?.present ?? TRUE);
  return denseArray(length, (index) => whole.element([addIndex(start, index)]), present);
}

const MOST_IN_RANGE = 1_000_000;
const explainRange = (length: Constant): string => `A range of ${length} numbers is past the limit of ${MOST_IN_RANGE}`;

export function range(from: Scalar, to: Scalar, site: Site): DenseArray {
  const [start, stop] = [from, to].map(({ term }) => wholeNumber(term, site));
  const wanted = math('max', subtract(stop, start), ZERO);
  const length = choose(
    compare(wanted, '<=', constant(MOST_IN_RANGE)),
    toInt32(wanted),
    fail(site, 'int32', explainRange, wanted),
  );
  return denseArray(
    length,
    (index) => scalar(start === ZERO ? index : add(start, index)),
    and(from.present, to.present),
  );
}
