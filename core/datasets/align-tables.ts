// The samples of a group may differ in their cuts and regions. Their cutflows and yields get the same bins here.
import { toDense } from '../hist/arithmetic.js';
import { cellCount, type Axis, type Histogram } from '../hist/histogram.js';
import { commonCuts } from './sum-entries.js';

/**
 * What a bin that a sample lacks holds. A cut passes all that reaches it, a region is empty, and leaving out a cut that
 * is not there leaves the whole selection.
 */
type AxisKind = 'cuts' | 'regions' | 'omitted cuts';

const TABLES: ReadonlyMap<string, readonly AxisKind[]> = new Map([
  ['cutflow', ['cuts']],
  ['cutflow_weighted', ['cuts']],
  ['cutflow_nminus1', ['omitted cuts']],
  ['cutflow_regions', ['regions', 'cuts']],
  ['cutflow_regions_weighted', ['regions', 'cuts']],
  ['yields', ['regions']],
]);

/** For each label, the cell of `axis` to take it from; 0 for none. */
function sourceCells({ binLabels = [] }: Axis, labels: readonly string[], kind: AxisKind): number[] {
  let reached = 1;
  return labels.map((label) => {
    const cell = binLabels.indexOf(label) + 1;
    return kind === 'cuts' ? (reached = Math.max(reached, cell)) : cell;
  });
}

/** `selected` is the number of events that pass all of the sample's cuts. */
type Aligner = (table: Histogram, selected: number) => Histogram;

/** What gives these tables the same bins. Nothing if `path` is no such table, or the cuts come in different orders. */
export function alignerFor(path: string, tables: readonly Histogram[]): Aligner | undefined {
  const kinds = TABLES.get(path);
  if (!kinds || tables.some(({ axes }) => axes.length !== kinds.length)) return undefined;
  const labels: string[][] = [];
  for (const [i, kind] of kinds.entries()) {
    const lists = tables.map(({ axes }) => axes[i].binLabels ?? []);
    const common = (kind !== 'regions' && commonCuts(lists)) || (kind !== 'cuts' && [...new Set(lists.flat())]);
    if (!common) return undefined;
    labels.push(common);
  }
  return (given, selected) => {
    const table = toDense(given);
    const axes = table.axes.map((axis, i) => {
      const bins = labels[i].length;
      return { label: axis.label, bins, lower: axis.lower, upper: axis.lower + bins, binLabels: labels[i] };
    });
    const [xs, ys] = table.axes.map((axis, i): number[] | undefined => sourceCells(axis, labels[i], kinds[i]));
    const absent = kinds[0] === 'omitted cuts' ? selected : 0;
    const relaid = (sums: Float64Array): Float64Array => {
      const result = new Float64Array(cellCount(axes));
      (ys ?? [0]).forEach((y, row) => {
        const start = ys ? (row + 1) * (axes[0].bins + 2) : 0;
        xs?.forEach((x, i) => (result[start + i + 1] = x === 0 ? absent : sums[y * (table.axes[0].bins + 2) + x]));
      });
      return result;
    };
    return { ...table, axes, sumw: relaid(table.sumw), sumw2: relaid(table.sumw2) };
  };
}
