import { suggestName } from '../../errors.js';
import { and } from '../ir/build.js';
import type { Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { accumulate } from '../values/accumulate.js';
import { dense, denseArray, filterArray, mapArray, sizeOf, slice, subscript } from '../values/arrays.js';
import { flattened } from '../values/combining.js';
import { expectCondition, expectCount, expectFunction, expectNumber } from '../values/expect.js';
import { METHODS_OF_VECTOR, PARTS_OF_VECTOR, partsOf } from '../values/four-vectors.js';
import { fieldOf } from '../values/kinematics.js';
import { binary, conditional } from '../values/operators.js';
import * as reductions from '../values/reductions.js';
import { elementwise, opened } from '../values/tuples.js';
import {
  anyElement,
  describe,
  isRecord,
  literal,
  onlyIf,
  positionIn,
  type RecordValue,
  type ArrayValue,
  type Scalar,
  type Value,
} from '../values/value.js';

type Method = (array: ArrayValue, args: readonly Value[], name: string, site: Site) => Value;
type Visitor<Result> = (element: Value, position: readonly Term[]) => Result;

/** A method whose one argument is called with each element, and with its index if it asks for that. */
function withCallback<Result>(
  expect: (result: Value, what: string, site: Site) => Result,
  run: (array: ArrayValue, visit: Visitor<Result>, site: Site) => Value,
  isOptional = false,
): Method {
  return (array, args, name, site) => {
    expectCount(args, isOptional ? 0 : 1, 1, name, site);
    const callback = args.length > 0 ? expectFunction(args[0], `The argument of ${name}`, site) : undefined;
    const wantsIndex = (callback?.arity ?? 1) > 1;
    if (wantsIndex && !callback!.takesApart && anyElement(array).shape === 'tuple')
      throw site.error('The second parameter would be the index, not the second of the tuple', 'Write ([a, b]) => ...');
    const indexed = wantsIndex ? dense(array) : undefined;
    const visit: Visitor<Result> = (element, [index]) => {
      const result =
        callback?.call(indexed ? [element, positionIn(indexed.length, index)] : [element], site) ?? element;
      return expect(result, `What ${name} takes of each element`, site);
    };
    return run(indexed ?? array, visit, site);
  };
}

const asItIs = (value: Value): Value => value;

function reducing(reduce: (array: ArrayValue, site: Site) => Value): Method {
  return withCallback(asItIs, (array, visit, site) => reduce(mapArray(array, visit), site), true);
}

function firstIndex(array: ArrayValue, test: Visitor<Term>): Value {
  const { length, element, present } = dense(array);
  const indices = denseArray(length, (index) => positionIn(length, index), present);
  return reductions.find(indices, (_, position) => test(element(position), position));
}

const countWhere = withCallback(expectCondition, (array, test) => sizeOf(filterArray(array, test)), true);

const METHODS: Record<string, Method> = {
  filter: withCallback(expectCondition, filterArray),
  map: withCallback(asItIs, mapArray),
  find: withCallback(expectCondition, reductions.find),
  findIndex: withCallback(expectCondition, firstIndex),
  flatMap: withCallback(asItIs, (array, visit, site) => flattened(mapArray(array, visit), site)),
  some: withCallback(expectCondition, reductions.some, true),
  every: withCallback(expectCondition, reductions.every, true),
  sum: reducing(reductions.sum),
  product: reducing(reductions.product),
  mean: reducing(reductions.mean),
  stddev: reducing(reductions.standardDeviation),
  min: reducing((array, site) => reductions.extreme('min', array, site)),
  max: reducing((array, site) => reductions.extreme('max', array, site)),
  minBy: withCallback(expectNumber, (array, key) => reductions.extremeBy('min', array, key)),
  maxBy: withCallback(expectNumber, (array, key) => reductions.extremeBy('max', array, key)),
  sortBy: withCallback(expectNumber, reductions.sortBy, true),
  size(array, args, name, site) {
    expectCount(args, 0, 0, name, site);
    return sizeOf(array);
  },
  flat(array, args, name, site) {
    if (args.length > 0) throw site.error(`${name} takes no depth`, 'Write .flat().flat() for two levels.');
    return flattened(array, site);
  },
  /** As in Python, it also counts the elements that equal a value. */
  count(array, args, name, site) {
    if (args.length !== 1 || args[0].shape === 'function') return countWhere(array, args, name, site);
    const isEqual = (element: Value): Term =>
      expectCondition(binary('==', element, args[0], site), 'A comparison', site);
    return onlyIf(args[0].present, sizeOf(filterArray(array, isEqual)));
  },
  at(array, args, name, site) {
    expectCount(args, 1, 1, name, site);
    return elementwise(args, site, ([each]) => {
      const index = expectNumber(each, 'The argument of at', site);
      const fromEnd = binary('+', sizeOf(dense(array)), index, site);
      return subscript(array, conditional(binary('<', index, literal(0), site), fromEnd, index, site), site);
    });
  },
  reduce(array, args, name, site) {
    expectCount(args, 1, 2, name, site);
    return accumulate(array, expectFunction(args[0], 'The first argument of reduce', site), args[1], site);
  },
  slice(array, args, name, site) {
    expectCount(args, 0, 2, name, site);
    const [from, to]: (Scalar | undefined)[] = args.map((arg) => expectNumber(arg, 'A bound of slice', site));
    return slice(array, from, to, site);
  },
  includes(array, args, name, site) {
    expectCount(args, 1, 1, name, site);
    const wanted = opened(args[0], site);
    if (wanted.shape === 'array') return mapArray(wanted, (each) => METHODS.includes(array, [each], name, site));
    const isEqual = (element: Value): Term =>
      expectCondition(binary('==', element, wanted, site), 'A comparison', site);
    return onlyIf(wanted.present, reductions.some(array, isEqual));
  },
};

const SPELLINGS: Record<string, string> = {
  length: 'Write .length without brackets.',
  sort: 'Write .sortBy(j => -j.pt), for example.',
  indexOf: 'Write .findIndex(x => x == value).',
  reverse: 'Write Reverse(x).',
  concat: 'Write concat(a, b).',
  flatten: 'Write .flat().',
  empty: 'Write .length == 0.',
};

function onVectors(receiver: Value, name: string, args: readonly Value[], site: Site): Value {
  expectCount(args, 1, 1, name, site);
  return elementwise([receiver, args[0]], site, (pair) => {
    const [own, other] = pair.map((each): RecordValue => {
      const vector = isRecord(each) ? fieldOf(each, 'p4') : undefined;
      if (vector?.shape === 'four-vector') return onlyIf(each.present, vector);
      throw site.error(`${name} is for two four-vectors, but this is ${describe(each)}`);
    });
    return METHODS_OF_VECTOR[name](partsOf(own), partsOf(other), and(own.present, other.present));
  });
}

function adviceOnMethod(receiver: Value, name: string): string | undefined {
  const isVector = receiver.shape === 'four-vector';
  if (isVector && /^boost/i.test(name)) return 'Write .inRestFrameOf(q), with the four-vector of the frame.';
  const fields = isVector ? PARTS_OF_VECTOR : isRecord(receiver) ? receiver.names() : [];
  const lower = name.toLowerCase().replace(/^m2$/, 'mass2');
  const field = fields.find((each) => each === lower) ?? fields.find((each) => each.startsWith(lower));
  if (field) return `Write .${field}, without brackets.`;
  return isVector ? suggestName(name, Object.keys(METHODS_OF_VECTOR)) : undefined;
}

export function callMethod(given: Value, name: string, args: readonly Value[], site: Site): Value {
  if (Object.hasOwn(METHODS_OF_VECTOR, name)) return onVectors(given, name, args, site);
  const receiver = opened(given, site);
  if (receiver.shape !== 'array')
    throw site.error(`There is no method "${name}" on ${describe(receiver)}`, adviceOnMethod(receiver, name));
  if (Object.hasOwn(METHODS, name)) return METHODS[name](receiver, args, name, site);
  const hint = Object.hasOwn(SPELLINGS, name) ? SPELLINGS[name] : suggestName(name, Object.keys(METHODS));
  throw site.error(`There is no method "${name}"`, hint ?? `The methods are ${Object.keys(METHODS).join(', ')}.`);
}
