import { suggestName } from '../../errors.js';
import type { Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, filterArray, mapArray, sizeOf, slice } from '../values/arrays.js';
import { arrayOfItems } from '../values/combining.js';
import { expectCondition, expectCount, expectFunction, expectNumber } from '../values/expect.js';
import { binary } from '../values/operators.js';
import * as reductions from '../values/reductions.js';
import { describe, isRecord, onlyIf, positionIn, type ArrayValue, type Scalar, type Value } from '../values/value.js';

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

const METHODS: Record<string, Method> = {
  filter: withCallback(expectCondition, filterArray),
  map: withCallback(asItIs, mapArray),
  find: withCallback(expectCondition, reductions.find),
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
  slice(array, args, name, site) {
    expectCount(args, 0, 2, name, site);
    const [from, to]: (Scalar | undefined)[] = args.map((arg) => expectNumber(arg, 'A bound of slice', site));
    return slice(array, from, to, site);
  },
  includes(array, args, name, site) {
    expectCount(args, 1, 1, name, site);
    const [wanted] = args;
    if (wanted.shape === 'array') return mapArray(wanted, (each) => METHODS.includes(array, [each], name, site));
    const isEqual = (element: Value): Term =>
      expectCondition(binary('==', element, wanted, site), 'A comparison', site);
    return onlyIf(wanted.present, reductions.some(array, isEqual));
  },
};

const SPELLINGS: Record<string, string> = {
  length: 'Write .length without brackets.',
  sort: 'Write .sortBy(j => -j.pt), for example.',
  reduce: 'Write .sum(...), .product(...), .min(...) or .max(...).',
  at: 'Write x[i].',
  empty: 'Write .length == 0.',
};

export function callMethod(receiver: Value, name: string, args: readonly Value[], site: Site): Value {
  if (receiver.shape === 'tuple' && Object.hasOwn(METHODS, name)) {
    const items = receiver.names().map((index) => receiver.field(index)!);
    return METHODS[name](onlyIf(receiver.present, arrayOfItems(items, site)), args, name, site);
  }
  if (receiver.shape !== 'array') {
    const field = isRecord(receiver) ? receiver.names().find((each) => each.startsWith(name.toLowerCase())) : undefined;
    throw site.error(
      `There is no method "${name}" on ${describe(receiver)}`,
      field && `Write .${field}, without brackets.`,
    );
  }
  if (Object.hasOwn(METHODS, name)) return METHODS[name](receiver, args, name, site);
  const hint = Object.hasOwn(SPELLINGS, name) ? SPELLINGS[name] : suggestName(name, Object.keys(METHODS));
  throw site.error(`There is no method "${name}"`, hint ?? `The methods are ${Object.keys(METHODS).join(', ')}.`);
}
