// `reduce`: a value that is carried from element to element.
import { toBool, toFloat, toNumber } from '../ir/arithmetic.js';
import { apply, at, choose, constant, fail, ONE, TRUE, ZERO } from '../ir/build.js';
import { carry, newIndex } from '../ir/loops.js';
import type { Constant, Kind, Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, subscript } from './arrays.js';
import { CARTESIAN, partsOf, vectorOf } from './four-vectors.js';
import { orPlaceholder } from './tabulate.js';
import {
  describe,
  literal,
  onlyIf,
  positionIn,
  scalar,
  type ArrayValue,
  type FunctionValue,
  type Value,
} from './value.js';

/** Each of the first three can hold those before it. */
const TYPES = ['bool', 'int', 'float', 'four-vector'] as const;

/** What the accumulated value is in every turn. */
interface Accumulated {
  readonly type: (typeof TYPES)[number];
  readonly canBeMissing: boolean;
}

const TYPE_OF_KIND: Partial<Record<Kind, Accumulated['type']>> = {
  bool: 'bool',
  int32: 'int',
  int: 'int',
  big: 'int',
  float: 'float',
};

function commonTo(values: readonly Value[], site: Site): Accumulated {
  const types = values.map((value) => (value.shape === 'scalar' ? TYPE_OF_KIND[value.term.kind] : value.shape));
  const type = TYPES.findLast((each) => types.includes(each));
  if (
    type &&
    types.every(
      (each) => TYPES.some((known) => known === each) && (each === 'four-vector') === (type === 'four-vector'),
    )
  )
    return { type, canBeMissing: values.some(({ present }) => present !== TRUE) };
  throw site.error(
    `reduce carries a number, a condition or a four-vector, but here ${[...new Set(values.map(describe))].join(' and ')}`,
    'Add four-vectors with .sum(), choose an object with .minBy(f) or .maxBy(f), and join arrays with .flat().',
  );
}

const explainInexact = (value: Constant): string => `reduce can't carry ${value} exactly. Use .sum(), .min() or .max()`;

function asDouble(term: Term, site: Site): Term {
  if (term.kind !== 'big') return toFloat(term);
  return choose(
    apply('isSafeInteger', 'bool', toNumber(term)),
    toFloat(term),
    fail(site, 'float', explainInexact, term),
  );
}

function toRow(value: Value, { canBeMissing }: Accumulated, site: Site): Term[] {
  const parts =
    value.shape === 'four-vector' ? CARTESIAN.map(partsOf(value)) : value.shape === 'scalar' ? [value.term] : [];
  const row = parts.map((part) => orPlaceholder(value.present, asDouble(part, site)));
  return canBeMissing ? [...row, toFloat(value.present)] : row;
}

function fromRow(row: readonly Term[], { type, canBeMissing }: Accumulated): Value {
  const present = canBeMissing ? toBool(row.at(-1)!) : TRUE;
  if (type === 'four-vector')
    return onlyIf(
      present,
      vectorOf((name) => scalar(row[CARTESIAN.indexOf(name)])),
    );
  return scalar(type === 'bool' ? toBool(row[0]) : type === 'int' ? apply('toDouble', 'int', row[0]) : row[0], present);
}

/** Without a `start` it begins with the first element, and is missing if there is none. */
export function accumulate(array: ArrayValue, step: FunctionValue, start: Value | undefined, site: Site): Value {
  const { length, element, present } = dense(array);
  const first = start ?? subscript(array, literal(0), site);
  const index = newIndex();
  const clauses = [{ when: present }, { index, from: start ? ZERO : ONE, to: length }];
  // What the function gives may be wider than what it began with, and is then tried as its input.
  for (let seen = [first]; ;) {
    const assumed = commonTo(seen, site);
    const last = carry(clauses, toRow(first, assumed, site), (row) => {
      const next = step.call([fromRow(row, assumed), element([index]), positionIn(length, index)], site);
      seen = [...seen, next];
      return toRow(next, assumed, site);
    });
    const found = commonTo(seen, site);
    if (found.type !== assumed.type || found.canBeMissing !== assumed.canBeMissing) continue;
    const row = toRow(first, assumed, site).map((_, column) => at(last, constant(column)));
    return onlyIf(present, fromRow(row, assumed));
  }
}
