// The sums from which ROOT takes a histogram's mean and width. They are of the values that were filled, within range.
import { cellCount, type Axis, type Histogram } from './histogram.js';

const MOST_VALUES = 2 ** 19;

/** A block of moments for each combination of the labelled axes that follow the measured ones. */
export interface MomentLayout {
  /** From one to three. */
  readonly measured: readonly Axis[];
  readonly blocks: number;
  readonly blockLength: number;
}

/** As in `TH1::GetStats`: Σw, then for each axis Σwx, Σwx², and its products with the axes before it. */
export const blockLength = (dimensions: number): number => ((dimensions + 1) * (dimensions + 2)) / 2;

export function momentLayout(axes: readonly Axis[]): MomentLayout | undefined {
  const measured = axes.slice(0, axes.findLastIndex(({ binLabels }) => !binLabels) + 1);
  const blocks = cellCount(axes.slice(measured.length));
  if (measured.length === 0 || measured.length > 3 || blocks > MOST_VALUES) return undefined;
  return { measured, blocks, blockLength: blockLength(measured.length) };
}

function addPoint(moments: Float64Array, weight: number, point: readonly number[]): void {
  let next = 0;
  moments[next++] += weight;
  for (let i = 0; i < point.length; i++) {
    const weighted = weight * point[i];
    moments[next++] += weighted;
    moments[next++] += weighted * point[i];
    for (let j = 0; j < i; j++) moments[next++] += weighted * point[j];
  }
}

function centreOf({ bins, lower, upper, edges }: Axis, bin: number): number {
  return edges ? (edges[bin - 1] + edges[bin]) / 2 : lower + ((upper - lower) * (bin - 0.5)) / bins;
}

/** Calls `visit` with the position of each filled cell that is within range, and its bin on each axis. */
function eachInRange(
  { axes, sumw, sumw2, cells }: Histogram,
  visit: (k: number, bins: readonly number[]) => void,
): void {
  const bins = axes.map(() => 0);
  nextCell: for (let k = 0; k < sumw.length; k++) {
    if (sumw[k] === 0 && sumw2[k] === 0) continue;
    for (let i = 0, rest = cells ? cells[k] : k; i < axes.length; i++) {
      const bin = (bins[i] = rest % (axes[i].bins + 2));
      if (bin === 0 || bin > axes[i].bins) continue nextCell;
      rest = (rest - bin) / (axes[i].bins + 2);
    }
    visit(k, bins);
  }
}

/** What to store: the histogram's own moments, unless it has none or its bins were changed; then those of the centres. */
export function statisticsOf(histogram: Histogram): { sumw2: number; moments: Float64Array } {
  const { axes, sumw, sumw2, moments } = histogram;
  const sums = { weights: 0, squares: 0, size: 0 };
  eachInRange(histogram, (k) => {
    sums.weights += sumw[k];
    sums.squares += sumw2[k];
    sums.size += Math.abs(sumw[k]) + Math.sqrt(sumw2[k]);
  });
  const isTrue =
    moments?.length === blockLength(axes.length) && Math.abs(moments[0] - sums.weights) <= 1e-9 * sums.size;
  if (isTrue) return { sumw2: sums.squares, moments };
  const ofCentres = new Float64Array(blockLength(axes.length));
  eachInRange(histogram, (k, bins) =>
    addPoint(
      ofCentres,
      sumw[k],
      bins.map((bin, i) => centreOf(axes[i], bin)),
    ),
  );
  return { sumw2: sums.squares, moments: ofCentres };
}
