import { textTable, type Histogram } from '../../core/index.js';

const figure = (value: number): string => String(Number(value.toPrecision(6)));
const share = (part: number, whole: number): string => (whole === 0 ? '' : `${((100 * part) / whole).toFixed(1)}%`);

export function cutflowTable(names: readonly string[], counts: readonly Histogram[], weightName?: string): string {
  const rows = counts.map(({ entries, sumw }, i) => [
    names[i],
    String(entries),
    i === 0 ? '' : share(entries, counts[i - 1].entries),
    i === 0 ? '' : share(entries, counts[0].entries),
    ...(weightName === undefined ? [] : [figure(sumw[0])]),
  ]);
  return textTable([
    ['Cut', 'Events', 'Of previous', 'Of total', ...(weightName === undefined ? [] : [`Sum of ${weightName}`])],
    ...rows,
  ]);
}

export function yieldTable(names: readonly string[], counts: readonly Histogram[]): string {
  const rows = counts.map(({ entries, sumw }, i) => [names[i], String(entries), figure(sumw[0])]);
  return textTable([['Region', 'Events', 'Sum of weights'], ...rows]);
}
