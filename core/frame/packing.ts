import { isInt64, type ColumnType } from '../column.js';
import { compare, toNumber } from '../expr/ir/arithmetic.js';
import { and, choose, constant, fail, TRUE } from '../expr/ir/build.js';
import { list } from '../expr/ir/loops.js';
import { storedType, type Constant, type Term } from '../expr/ir/term.js';
import { specialize } from '../expr/ir/specialize.js';
import { forUserCode } from '../expr/ir/wide.js';
import type { Site } from '../expr/site.js';
import { sizeOf } from '../expr/values/arrays.js';
import { orPlaceholder } from '../expr/values/tabulate.js';
import { opened } from '../expr/values/tuples.js';
import { describe, iterate, type Scalar, type Value } from '../expr/values/value.js';

/** The closed terms from which a value is copied into a `Column`. */
export interface Packed extends ColumnType {
  /** One value per event, or a list of all of them. */
  readonly values: Term;
  /** For an array of arrays, the list of the inner lengths. */
  readonly lengths?: Term;
}

const explainMissing = (): string =>
  'A missing value can be written only as a floating-point NaN. Replace it with ?? and a number';

const explainOverflow = (value: Constant): string => `${value} does not fit in a signed 64-bit integer`;

function withinInt64(term: Term, site: Site): Term {
  const fits = and(compare(term, '>=', constant(-(2n ** 63n))), compare(term, '<', constant(2n ** 63n)));
  return choose(fits, term, fail(site, 'big', explainOverflow, term));
}

function leaf({ term: given, present }: Scalar, exact: boolean, site: Site): Pick<Packed, 'values' | 'type'> {
  const term = exact ? given : forUserCode(given);
  const own = storedType(specialize(term));
  if (term.kind === 'string') return { type: own, values: orPlaceholder(present, term) };
  if (term.kind === 'big' && (exact || present === TRUE)) {
    const values = choose(
      present,
      specialize(term).stored ? term : withinInt64(term, site),
      fail(site, 'big', explainMissing),
    );
    return { type: isInt64(own) ? own : 'int64', values };
  }
  if (exact && term.kind !== 'float')
    return { type: own, values: choose(present, term, fail(site, term.kind, explainMissing)) };
  return {
    type: exact ? own : 'float64',
    values: present === TRUE ? term : choose(present, toNumber(term), constant(NaN)),
  };
}

/** With `exact`, numbers keep their own type; otherwise they become doubles, with NaN for a missing one. */
export function pack(given: Value, exact: boolean, site: Site): Packed {
  const value = opened(given, site);
  if (value.shape === 'scalar') return { depth: 0, ...leaf(value, exact, site) };
  if (value.shape === 'array') {
    const outer = iterate(value);
    if (outer.element.shape === 'scalar') {
      const { type, values } = leaf(outer.element, exact, site);
      return { depth: 1, type, values: list('collect', outer.clauses, [values]) };
    }
    const element = opened(outer.element, site);
    const inner = element.shape === 'array' ? iterate(element) : undefined;
    if (element.shape === 'array' && inner?.element.shape === 'scalar') {
      const { type, values } = leaf(inner.element, exact, site);
      const size = sizeOf(element);
      return {
        depth: 2,
        type,
        values: list('collect', [...outer.clauses, ...inner.clauses], [values]),
        lengths: list('collect', outer.clauses, [orPlaceholder(size.present, size.term)]),
      };
    }
  }
  throw site.error(
    `A number or an array of numbers is needed, but this is ${describe(value)}`,
    'Take one of its fields, such as .pt.',
  );
}

export function termsOf({ values, lengths }: Packed): Term[] {
  return lengths ? [values, lengths] : [values];
}
