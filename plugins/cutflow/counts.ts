import type { Axis, Booked, Histogram } from '../../core/index.js';

/** A histogram without axes: the number of events, and the sums of their weights. */
export type Count = Booked<Histogram>;

export function labelledAxis(binLabels: readonly string[]): Axis {
  return { label: '', bins: binLabels.length, lower: -0.5, upper: binLabels.length - 0.5, binLabels };
}

export function variationsOf(counts: readonly Count[]): string[] {
  return [...new Set(counts.flatMap(({ variations }) => variations))].sort();
}

/** One bin for each count, with the first of one or two axes varying fastest. */
export function histogramOf(
  title: string,
  axes: readonly Axis[],
  counts: readonly Histogram[],
  weighted: boolean,
): Histogram {
  const cells = axes.reduce((product, { bins }) => product * (bins + 2), 1);
  const [sumw, sumw2] = [new Float64Array(cells), new Float64Array(cells)];
  const { bins } = axes[0];
  counts.forEach((count, i) => {
    const cell = (i % bins) + 1 + (axes.length > 1 ? (Math.floor(i / bins) + 1) * (bins + 2) : 0);
    sumw[cell] = weighted ? count.sumw[0] : count.entries;
    sumw2[cell] = weighted ? count.sumw2[0] : count.entries;
  });
  return {
    kind: 'histogram',
    title,
    axes,
    entries: counts.reduce((sum, { entries }) => sum + entries, 0),
    sumw,
    sumw2,
  };
}
