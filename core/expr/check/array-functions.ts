import { hypot, nextIndex, subtract, subtractIndex } from '../ir/arithmetic.js';
import { and, ZERO } from '../ir/build.js';
import { branchOf, doubted } from '../ir/doubts.js';
import { constantOf, type Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray, range, subscript } from '../values/arrays.js';
import {
  cartesian,
  combinations,
  concat,
  matched,
  MOST_TUPLE_SIZE,
  permutations,
  zipped,
} from '../values/combining.js';
import { expectFunction, expectNumber, expectText } from '../values/expect.js';
import { angleBetween, fromPolar } from '../values/four-vectors.js';
import { directionOf } from '../values/kinematics.js';
import { elementwise, expectArray, opened } from '../values/tuples.js';
import { ancestors } from '../values/links.js';
import { member } from '../values/members.js';
import { binary, conditional, onNumbers, orElse } from '../values/operators.js';
import { extremeBy, sortBy, sum } from '../values/reductions.js';
import {
  describe,
  isRecord,
  literal,
  onlyIf,
  positionIn,
  scalar,
  type ArrayValue,
  type Scalar,
  type Value,
} from '../values/value.js';
import { takes, type Builtin } from './builtin.js';
import { callMethod } from './methods.js';

function ofArray(compute: (array: ArrayValue, site: Site, name: string) => Value): Builtin {
  return takes(1, ([array], site, name) => compute(expectArray(array, `The argument of ${name}`, site), site, name));
}

function asMethod(method: string): Builtin {
  return ofArray((array, site) => callMethod(array, method, [], site));
}

/** As in ROOT, where the method itself would be missing. */
function zeroIfEmpty(method: string): Builtin {
  return ofArray((array, site) => {
    const isEmpty = binary('==', member(array, 'length', site), literal(0), site);
    return conditional(isEmpty, literal(0), callMethod(array, method, [], site), site);
  });
}

/** Picks or orders the indices of an array by its values. */
function ofIndices(arrange: (indices: ArrayValue, key: (index: Value) => Scalar) => Value): Builtin {
  return ofArray((array, site, name) => {
    const values = dense(array);
    const key = (index: Value): Scalar =>
      expectNumber(values.element([(index as Scalar).term]), `Each element for ${name}`, site);
    return arrange(
      denseArray(values.length, (index) => positionIn(values.length, index), values.present),
      key,
    );
  });
}

function choosing(choose: typeof combinations): Builtin {
  return takes(2, ([array, size], site, name) => {
    const count = size.shape === 'scalar' ? Number(constantOf(size.term)) : NaN;
    if (!Number.isInteger(count) || count < 1 || count > MOST_TUPLE_SIZE) {
      throw site.error(`The second argument of ${name} must be a constant from 1 to ${MOST_TUPLE_SIZE}`);
    }
    return choose(expectArray(array, `The first argument of ${name}`, site), count, site);
  });
}

function ofArrays(most: number, combine: (arrays: readonly ArrayValue[], site: Site) => Value): Builtin {
  return takes([2, most], (args, site, name) =>
    combine(
      args.map((arg) => expectArray(arg, `Each argument of ${name}`, site)),
      site,
    ),
  );
}

function angleOf(value: Value, name: 'eta' | 'phi', site: Site): Scalar {
  const angle = isRecord(value) ? directionOf(value, name, site) : undefined;
  if (angle) return onlyIf(value.present, angle);
  throw site.error(
    `An object or four-vector with ${name} is needed, but this is ${describe(value)}${isRecord(value) ? ' without it' : ''}`,
    'For plain numbers there is DeltaR(eta1, eta2, phi1, phi2).',
  );
}

const ORDER_OF_DELTA_R = ['a second eta', 'The order is DeltaR(eta1, eta2, phi1, phi2); deltaR(a, b) takes objects.'];
const MASS_NOT_ENERGY = ['the mass', 'For a collection with an energy, write Jet.p4.sum().mass.'];

/** An argument, doubted if it is a branch whose name says that it is another. */
function unless(unlikely: RegExp, term: Term, [wanted, advice]: readonly string[], site: Site): Term {
  const branch = branchOf(term);
  if (branch === undefined || !unlikely.test(branch)) return term;
  return doubted(term, `${branch} is given as ${wanted}`, `${advice} If this is meant, add 0 to it.`, site);
}

function take([source, which, fallback]: readonly (Value | undefined)[], site: Site): Value {
  const array = dense(expectArray(source!, 'The first argument of Take', site));
  let taken: Value;
  if (which!.shape === 'array' || which!.shape === 'tuple') {
    taken = subscript(array, opened(which!, site), site);
  } else {
    const count = expectNumber(which!, 'The second argument of Take', site);
    const zero = scalar(ZERO);
    const isFromEnd = binary('<', count, zero, site);
    const from = conditional(isFromEnd, binary('+', scalar(array.length), count, site), zero, site) as Scalar;
    const to = conditional(isFromEnd, scalar(array.length), count, site) as Scalar;
    taken = subscript(array, range(onlyIf(array.present, from), to, site), site);
  }
  return fallback ? orElse(taken, fallback, site) : taken;
}

export const ARRAY_FUNCTIONS: Record<string, Builtin> = {
  Sum: asMethod('sum'),
  Product: asMethod('product'),
  Max: asMethod('max'),
  Min: asMethod('min'),
  Mean: zeroIfEmpty('mean'),
  StdDev: zeroIfEmpty('stddev'),
  Any: asMethod('some'),
  All: asMethod('every'),
  Sort: asMethod('sortBy'),
  Argsort: ofIndices(sortBy),
  ArgMax: ofIndices((indices, key) => extremeBy('max', indices, key)),
  ArgMin: ofIndices((indices, key) => extremeBy('min', indices, key)),
  Reverse: ofArray((array) => {
    const { length, element, present } = dense(array);
    return denseArray(length, (index) => element([subtractIndex(length, nextIndex(index))]), present);
  }),
  Where: takes(3, ([test, then, otherwise], site) => conditional(test, then, otherwise, site)),
  Take: takes([2, 3], take),
  // ROOT's is the second angle less the first.
  DeltaPhi: takes(2, (args, site) => onNumbers(args, 'Each argument of DeltaPhi', site, (a, b) => angleBetween(b, a))),
  DeltaR: takes(4, (args, site) =>
    onNumbers(args, 'Each argument of DeltaR', site, (eta1, eta2, phi1, phi2) =>
      hypot(subtract(eta1, unless(/[_.]phi$/i, eta2, ORDER_OF_DELTA_R, site)), angleBetween(phi1, phi2)),
    ),
  ),
  InvariantMass: takes(4, (args, site) => {
    const vectors = elementwise(args, site, (parts) => {
      const [pt, eta, phi, mass] = parts.map((part) => expectNumber(part, 'Each part of a four-vector', site));
      return fromPolar(
        pt,
        eta,
        phi,
        scalar(unless(/[_.](e|energy)$/i, mass.term, MASS_NOT_ENERGY, site), mass.present),
      );
    });
    return member(sum(expectArray(vectors, 'An argument of InvariantMass', site), site), 'mass', site);
  }),

  deltaPhi: takes(2, (args, site) =>
    elementwise(args, site, (pair) => {
      const [a, b] = pair.map((each) =>
        each.shape === 'scalar' ? expectNumber(each, 'An angle', site) : angleOf(each, 'phi', site),
      );
      return scalar(angleBetween(a.term, b.term), and(a.present, b.present));
    }),
  ),
  deltaR: takes(2, (args, site) =>
    elementwise(args, site, (pair) => {
      const angles = (['eta', 'phi'] as const).flatMap((name) => pair.map((each) => angleOf(each, name, site)));
      return ARRAY_FUNCTIONS.DeltaR.call(angles, site, 'deltaR');
    }),
  ),

  combinations: choosing(combinations),
  permutations: choosing(permutations),
  cartesian: ofArrays(MOST_TUPLE_SIZE, cartesian),
  concat: ofArrays(Infinity, concat),
  range: takes([1, 2], (args, site) => {
    const [to, from = literal(0)] = args.map((arg) => expectNumber(arg, 'Each bound of range', site)).reverse();
    return range(from, to, site);
  }),
  ancestors: takes(3, ([collection, object, indexField], site) =>
    ancestors(
      expectArray(collection, 'The first argument of ancestors', site),
      object,
      expectText(indexField, 'The index field', site),
      site,
    ),
  ),
};

/** These give way to a user's function of the same name. */
export const YIELDING_FUNCTIONS: Record<string, Builtin> = {
  zip: ofArrays(MOST_TUPLE_SIZE, zipped),
  match: takes([3, 4], ([ours, theirs, distance, limit = literal(Infinity)], site) => {
    const arrays = [ours, theirs].map((each) => expectArray(each, 'Each of the first two arguments of match', site));
    const { call } = expectFunction(distance, 'The third argument of match', site);
    const distanceOf = (pair: Value[]): Scalar => expectNumber(call(pair, site), 'The distance', site);
    return matched(arrays, distanceOf, expectNumber(limit, 'The limit of match', site), site);
  }),
};
