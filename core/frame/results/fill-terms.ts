import { NUMBER_FUNCTIONS } from '../../expr/check/number-functions.js';
import { add, compare, multiply, operator, subtract, toInt32, toNumber } from '../../expr/ir/arithmetic.js';
import { and, apply, choose, constant, TRUE, ZERO } from '../../expr/ir/build.js';
import { list, newIndex, type Clause } from '../../expr/ir/loops.js';
import { makeTerm, type Term } from '../../expr/ir/term.js';
import type { Site } from '../../expr/site.js';
import { arrayOfList, broadcast } from '../../expr/values/arrays.js';
import { expectNumber } from '../../expr/values/expect.js';
import { iterate, literal, scalar, tuple, type RecordValue, type Scalar, type Value } from '../../expr/values/value.js';
import { uniformEdges } from '../../hist/axis.js';
import { cellCount, type Axis } from '../../hist/histogram.js';
import { momentLayout } from '../../hist/moments.js';

/** What a histogram needs of each event. */
export interface FillTerms {
  /** The cell to fill, or a list of them. It is -1 for a value that is missing or NaN. */
  readonly cell: Term;
  /** The value on each axis that has moments, or a list beside that of the cells. */
  readonly coordinates: readonly Term[];
  /** One for the event, or a list beside that of the cells. */
  readonly weight: Term;
  /** False where a whole array is missing, which counts as one skipped value. */
  readonly present: Term;
}

export interface Located<V = Value> {
  readonly value: V;
  readonly site: Site;
}

const SKIP = constant(-1);

/** NaN is in no bin. */
function binOf(axis: Axis, x: Term): Term {
  const { edges, bins, lower, upper } = axis;
  const table = makeTerm({ op: 'table', table: Float64Array.from(edges ?? uniformEdges(axis)) }, { kind: 'float' });
  if (edges) return apply(operator('searchBin(#, #)', 8), 'int32', table, x);
  const position = multiply(subtract(x, constant(lower, 'float')), constant(bins / (upper - lower), 'float'));
  return apply(operator('uniformBin(#, #, #, #)', 4), 'int32', table, x, position, constant(bins));
}

/** As doubles, whatever type the term has, so that the loops that add see one type of array. */
export function asDoubles(term: Term): Term {
  const isDoubles = term.isList || (term.form.op === 'cache' && (term.kind === 'float' || term.kind === 'int'));
  return isDoubles ? term : makeTerm({ op: 'cache' }, { kind: 'float' }, [term]);
}

function cellOf(axes: readonly Axis[], point: readonly Term[]): Term {
  const bins = axes.map((axis, i) => binOf(axis, point[i]));
  if (bins.length < 2) return bins[0] ?? ZERO;
  const sum = bins.map((bin, i) => multiply(bin, constant(cellCount(axes.slice(0, i))))).reduce(add);
  const isFilled = and(...bins.map((bin) => compare(bin, '>=', ZERO)));
  return choose(isFilled, cellCount(axes) < 2 ** 31 ? toInt32(sum) : sum, SKIP);
}

function checkedWeight(value: Value, site: Site): Term {
  const { term, present } = expectNumber(value, 'A weight', site);
  // Each variation of a weight is then computed and checked in one loop.
  const inlined = scalar(term.form.op === 'cache' && term.variations.size > 0 ? term.args[0] : term, present);
  return (NUMBER_FUNCTIONS.required.call([inlined, literal('The weight')], site, 'required') as Scalar).term;
}

export function fillTerms(axes: readonly Axis[], variables: readonly Located[], weight: Located): FillTerms {
  const isPerElement = weight.value.shape === 'array';
  if (isPerElement && !variables.some(({ value }) => value.shape === 'array')) {
    throw weight.site.error(
      'The weight is an array, but the variable is one value per event',
      'Multiply the elements with Product(...).',
    );
  }
  const parts = isPerElement ? [...variables, weight] : variables;
  const rows = broadcast(
    parts.map(({ value }) => value),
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
  const point = axes.map((_, i) => {
    const { term, present } = expectNumber(partAt(i), "A histogram's variable", variables[i].site);
    return choose(present, toNumber(term), constant(NaN));
  });
  const factor = checkedWeight(isPerElement ? partAt(axes.length) : weight.value, weight.site);
  const measured = momentLayout(axes)?.measured.length ?? 0;
  // The values are kept, since both the bins and the moments need them.
  if (rows.shape !== 'array') {
    const kept = point.map(asDoubles);
    return { cell: cellOf(axes, kept), coordinates: kept.slice(0, measured), weight: factor, present: TRUE };
  }
  const lists = point.map((x) => list('collect', clauses, [x]));
  const [arrays, index] = [lists.map((each) => arrayOfList(each)), newIndex()];
  const keptCell = cellOf(
    axes,
    arrays.map((array) => (array.element([index]) as Scalar).term),
  );
  const ofElement = choose(compare(cellOf(axes, point), '>=', ZERO), factor, constant(0, 'float'));
  return {
    cell: list('collect', [{ index, from: ZERO, to: arrays[0].length }], [keptCell]),
    coordinates: lists.slice(0, measured),
    weight: isPerElement ? list('collect', clauses, [ofElement]) : factor,
    present: rows.present,
  };
}
