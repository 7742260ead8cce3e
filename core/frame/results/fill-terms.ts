// The terms that a histogram needs of each event.
import { NUMBER_FUNCTIONS } from '../../expr/check/number-functions.js';
import { isNotANumber, toFloat } from '../../expr/ir/arithmetic.js';
import { and, at, choose, constant, lengthOf, not, TRUE, ZERO } from '../../expr/ir/build.js';
import { list, newIndex, type Clause } from '../../expr/ir/loops.js';
import type { Term } from '../../expr/ir/term.js';
import type { Site } from '../../expr/site.js';
import { broadcast } from '../../expr/values/arrays.js';
import { expectNumber } from '../../expr/values/expect.js';
import { opened } from '../../expr/values/tuples.js';
import { iterate, literal, scalar, tuple, type RecordValue, type Scalar, type Value } from '../../expr/values/value.js';

export interface FillTerms {
  /** The value on each axis, or a list of them. One that is missing is NaN. */
  readonly coordinates: readonly Term[];
  /** One for the event, or a list beside those of the coordinates. */
  readonly weight: Term;
  /** False where a whole array is missing, which counts as one skipped value. */
  readonly present: Term;
}

export interface Located<V = Value> {
  readonly value: V;
  readonly site: Site;
}

/** The routines that fill take floating-point columns alone. A variation may have narrowed the kind. */
export function asFloats(term: Term): Term {
  if (!term.isList || term.kind === 'float') return toFloat(term);
  const index = newIndex();
  return list('collect', [{ index, from: ZERO, to: lengthOf(term) }], [toFloat(at(term, index))]);
}

function checkedWeight(value: Value, site: Site): Term {
  const { term, present } = expectNumber(value, 'A weight', site);
  // Each variation of a weight is then computed and checked in one loop.
  const inlined = scalar(term.form.op === 'cache' && term.variations.size > 0 ? term.args[0] : term, present);
  return (NUMBER_FUNCTIONS.required.call([inlined, literal('The weight')], site, 'required') as Scalar).term;
}

export function fillTerms(variables: readonly Located[], weight: Located): FillTerms {
  const isPerElement = weight.value.shape === 'array';
  const parts = isPerElement ? [...variables, weight] : variables;
  const rows = broadcast(
    parts.map(({ value, site }) => opened(value, site)),
    parts.at(-1)?.site ?? weight.site,
    tuple,
  );
  const clauses: Clause[] = [];
  let row = rows;
  while (row.shape === 'array') {
    const level = iterate(row);
    clauses.push(...level.clauses);
    row = level.element;
  }
  const partAt = (index: number): Value => (row as RecordValue).field(String(index))!;
  const point = variables.map(({ site }, i) => {
    const { term, present } = expectNumber(partAt(i), "A histogram's variable", site);
    return choose(present, toFloat(term), constant(NaN));
  });
  const factor = checkedWeight(isPerElement ? partAt(variables.length) : weight.value, weight.site);
  if (rows.shape !== 'array') return { coordinates: point, weight: factor, present: TRUE };
  const isFilled = and(...point.map((x) => not(isNotANumber(x))));
  return {
    coordinates: point.map((x) => list('collect', clauses, [x])),
    weight: isPerElement ? list('collect', clauses, [choose(isFilled, factor, constant(0, 'float'))]) : factor,
    present: rows.present,
  };
}
