import { ConfigError, expr, toExpression, type Frame, type Histogram, type Place } from '../../core/index.js';
import { resultName } from '../region/result-name.js';
import type { CategoryOptions, FilledAxis } from './histogram-options.js';

type CategoryAxis = FilledAxis & { readonly binLabels: readonly string[] };

/** A value that is in no category is NaN on this axis, and so is counted as skipped. */
export function categoryAxisOf(options: CategoryOptions, frame: Frame, place: Place | undefined): CategoryAxis {
  const given = toExpression(options.variable);
  const { bins = options.names?.length ?? 0, lowerBound = 0, upperBound = lowerBound + bins } = options;
  const names = options.names ?? Array.from({ length: bins }, (_, bin) => String(bin));
  if (bins === 0 || names.length !== bins || new Set(names).size < bins || !(lowerBound < upperBound)) {
    const hint = 'Give one name for each of its bins, all different, and a range that rises.';
    throw new ConfigError(`The categories of ${String(given)} are not well defined.`, { place, hint });
  }
  const type = frame.typeOf(given);
  const position = expr`(${given} - ${lowerBound}) * ${bins} / ${upperBound - lowerBound}`;
  const variable =
    type.kind === 'column' && type.type === 'string'
      ? names.reduce((others, name, bin) => expr`${given} == ${name} ? ${bin} : ${others}`, expr`NaN`)
      : expr`(x => x >= 0 && x < ${bins} ? x : NaN)(${position})`;
  const binLabels = names.map((name) => resultName(name, place));
  return { variable: variable.at(given.place), label: options.name ?? 'other', bins, lower: 0, upper: bins, binLabels };
}

const cellsOf = (axes: Histogram['axes']): number => axes.reduce((cells, { bins }) => cells * (bins + 2), 1);

/** The cells from `first` on, as a histogram of the leading axes. */
function slice(whole: Histogram, axes: Histogram['axes'], first: number, length: number): Histogram {
  const { cells } = whole;
  const positionOf = (cell: number): number => (cells ? cells.findLastIndex((each) => each < cell) + 1 : cell);
  const [from, to] = [positionOf(first), positionOf(first + length)];
  const [sumw, sumw2] = [whole.sumw.slice(from, to), whole.sumw2.slice(from, to)];
  const [total, squares] = [sumw, sumw2].map((sums) => sums.reduce((a, b) => a + b, 0));
  // Fills are not counted by category. As in ROOT's projections, the effective number stands in.
  const entries = squares > 0 ? Math.max(Math.round(total ** 2 / squares), 1) : 0;
  const perBlock = ((whole.moments?.length ?? 0) * length) / cellsOf(whole.axes);
  const moments = whole.moments?.slice((first / length) * perBlock, (first / length + 1) * perBlock);
  const part = {
    kind: 'histogram',
    title: whole.title,
    axes,
    entries,
    sumw,
    sumw2,
    ...(moments && { moments }),
  } as const;
  if (!cells) return part;
  const own = cells.slice(from, to).map((cell) => cell - first);
  if (axes.length > 3) return { ...part, cells: own };
  const spread = (sums: Float64Array): Float64Array =>
    own.reduce((all, cell, i) => ((all[cell] = sums[i]), all), new Float64Array(length));
  return { ...part, sumw: spread(sumw), sumw2: spread(sumw2) };
}

/** One histogram for each combination of the last `count` axes' bins. */
export function splitByCategory(whole: Histogram, count: number): { names: string[]; histogram: Histogram }[] {
  if (count === 0) return [{ names: [], histogram: whole }];
  const axes = whole.axes.slice(0, -count);
  const length = cellsOf(axes);
  let stride = length;
  let parts = [{ names: [] as string[], first: 0 }];
  for (const { binLabels = [], bins } of whole.axes.slice(-count)) {
    parts = parts.flatMap(({ names, first }) =>
      binLabels.map((name, bin) => ({ names: [...names, name], first: first + (bin + 1) * stride })),
    );
    stride *= bins + 2;
  }
  return parts.map(({ names, first }) => ({ names, histogram: slice(whole, axes, first, length) }));
}
