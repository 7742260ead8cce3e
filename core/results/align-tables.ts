// The samples of a group may differ in their cuts and regions. Their cutflows and yields get the same bins here.
import { toDense } from '../hist/arithmetic.js';
import { cellCount, type Axis, type Histogram } from '../hist/histogram.js';
import type { Role } from './entry.js';

/**
 * What a bin that a sample lacks holds. A cut passes all that reaches it, a region is empty, and leaving out a cut that
 * is not there leaves the whole selection.
 */
type AxisKind = 'cuts' | 'regions' | 'omitted cuts';

const TABLES: Partial<Record<Role, readonly AxisKind[]>> = {
  cutflow: ['cuts'],
  weightedCutflow: ['cuts'],
  nMinusOne: ['omitted cuts'],
  regionCutflow: ['regions', 'cuts'],
  weightedRegionCutflow: ['regions', 'cuts'],
  yields: ['regions'],
};

/** All the cuts in one order that keeps each list's own, if there is such an order. */
export function commonCuts(lists: readonly (readonly string[])[]): string[] | undefined {
  const common: string[] = [];
  for (const cuts of lists.toSorted((a, b) => b.length - a.length)) {
    let next = 0;
    for (const cut of cuts) {
      const at = common.indexOf(cut);
      if (at < 0) common.splice(next++, 0, cut);
      else if (at < next) return undefined;
      else next = at + 1;
    }
  }
  return common;
}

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

/** What gives these tables the same bins. Nothing if they are no such table, or the cuts come in different orders. */
export function alignerFor(role: Role | undefined, tables: readonly Histogram[]): Aligner | undefined {
  const kinds = role && TABLES[role];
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
