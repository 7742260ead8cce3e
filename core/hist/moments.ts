// The sums from which ROOT takes a histogram's mean and width. They are of the values that were filled, within range.
import { cellCount, type Axis, type Histogram } from './histogram.js';

const MOST_VALUES = 2 ** 19;

/** A block of moments for each combination of the labelled axes that follow the measured ones. */
export interface MomentLayout {
  /** From one to three. */
  readonly measured: readonly Axis[];
  readonly cellsPerBlock: number;
  readonly blocks: number;
  readonly blockLength: number;
}

/** As in `TH1::GetStats`: Σw, then for each axis Σwx, Σwx², and its products with the axes before it. */
export const blockLength = (dimensions: number): number => ((dimensions + 1) * (dimensions + 2)) / 2;

export function momentLayout(axes: readonly Axis[]): MomentLayout | undefined {
  const measured = axes.slice(0, axes.findLastIndex(({ binLabels }) => !binLabels) + 1);
  const blocks = cellCount(axes.slice(measured.length));
  if (measured.length === 0 || measured.length > 3 || blocks > MOST_VALUES) return undefined;
  return { measured, cellsPerBlock: cellCount(measured), blocks, blockLength: blockLength(measured.length) };
}

/** The block that a cell counts in; -1 for underflow and overflow. */
export function blockOf({ measured }: MomentLayout, cell: number): number {
  let rest = cell;
  for (let i = 0; i < measured.length; i++) {
    const { bins } = measured[i];
    const bin = rest % (bins + 2);
    if (bin <= 0 || bin > bins) return -1;
    rest = (rest - bin) / (bins + 2);
  }
  return rest;
}

/** Adds one point to the block that begins at `at`. */
export function addPoint(moments: Float64Array, at: number, weight: number, point: readonly number[]): void {
  let next = at;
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

/** What to store: the histogram's own moments, unless it has none or its bins were changed; then those of the centres. */
export function statisticsOf({ axes, sumw, sumw2, cells, moments }: Histogram): {
  sumw2: number;
  moments: Float64Array;
} {
  const ofCentres = new Float64Array(blockLength(axes.length));
  const centre = axes.map(() => 0);
  let [squares, size] = [0, 0];
  nextCell: for (let k = 0; k < sumw.length; k++) {
    if (sumw[k] === 0 && sumw2[k] === 0) continue;
    for (let i = 0, rest = cells ? cells[k] : k; i < axes.length; i++) {
      const bin = rest % (axes[i].bins + 2);
      if (bin === 0 || bin > axes[i].bins) continue nextCell;
      centre[i] = centreOf(axes[i], bin);
      rest = (rest - bin) / (axes[i].bins + 2);
    }
    addPoint(ofCentres, 0, sumw[k], centre);
    squares += sumw2[k];
    size += Math.abs(sumw[k]) + Math.sqrt(sumw2[k]);
  }
  const isTrue = moments?.length === ofCentres.length && Math.abs(moments[0] - ofCentres[0]) <= 1e-9 * size;
  return { sumw2: squares, moments: isTrue ? moments : ofCentres };
}
