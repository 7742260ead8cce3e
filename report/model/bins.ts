import { ConfigError, type Place } from '../../core/errors.js';
import { edgesOf, type Axis, type Histogram } from '../../core/hist/histogram.js';

/** The contents of the bins of one axis, without underflow and overflow. */
export interface Bins {
  readonly values: readonly number[];
  readonly variances: readonly number[];
}

export function addBins(a: Bins, b: Bins): Bins {
  return {
    values: a.values.map((value, i) => value + b.values[i]),
    variances: a.variances.map((variance, i) => variance + b.variances[i]),
  };
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

export interface Rebinning {
  /** Merges this many neighbours. */
  readonly rebin?: number;
  /** The edges to keep. */
  readonly edges?: readonly number[];
  /** Adds what lies outside to the first and the last bin. */
  readonly overflow?: boolean;
  readonly place?: Place;
}

export interface Binning {
  readonly axis: Axis;
  /** From the cells of the old axis, with underflow and overflow, to the new bins. */
  merge(cells: Float64Array): number[];
  apply(histogram: Histogram): Bins;
}

/** How far apart two edges may be and still be the same, as a fraction of a bin. */
export const EDGE_TOLERANCE = 1e-6;

/** The indices of the axis's edges that remain. */
function keptEdges(name: string, axis: Axis, { rebin = 1, edges, place }: Rebinning): number[] {
  const refuse = (reason: string, hint: string): never => {
    throw new ConfigError(`Can't rebin "${name}": ${reason}.`, { place, hint });
  };
  if (axis.binLabels && (edges || rebin > 1)) refuse('its bins have names', 'Leave out rebin and edges.');
  if (!edges) {
    if (axis.bins % rebin !== 0) refuse(`${rebin} does not divide its ${axis.bins} bins`, 'Use a divisor, or edges.');
    return Array.from({ length: axis.bins / rebin + 1 }, (_, i) => i * rebin);
  }
  if (rebin > 1) refuse('both rebin and edges are given', 'Keep one of them.');
  const known = edgesOf(axis);
  const tolerance = EDGE_TOLERANCE * known.slice(1).reduce((least, edge, i) => Math.min(least, edge - known[i]), 1e300);
  const kept = edges.map((edge) => {
    const index = known.findIndex((other) => other === edge || Math.abs(other - edge) <= tolerance);
    if (index >= 0) return index;
    const nearest = known.reduce((a, b) => (Math.abs(b - edge) < Math.abs(a - edge) ? b : a));
    return refuse(`it has no edge at ${edge}`, `The nearest is ${Number(nearest.toPrecision(10))}.`);
  });
  if (kept.length < 2 || kept.some((index, i) => i > 0 && index <= kept[i - 1])) {
    refuse('the edges do not form bins', 'Give two or more edges in ascending order.');
  }
  return kept;
}

/** New bins for an axis of the histogram `name`. A bin that takes in a blinded one is blinded too. */
export function binningOf(name: string, axis: Axis, rebinning: Rebinning = {}): Binning {
  const kept = keptEdges(name, axis, rebinning);
  const bins = kept.length - 1;
  const known = edgesOf(axis);
  const edges = kept.map((index) => known[index]);
  const merge = (cells: Float64Array): number[] =>
    Array.from({ length: bins }, (_, bin) => {
      const from = rebinning.overflow && bin === 0 ? 0 : kept[bin] + 1;
      const to = rebinning.overflow && bin === bins - 1 ? cells.length : kept[bin + 1] + 1;
      let sum = 0;
      for (let cell = from; cell < to; cell++) sum += cells[cell];
      return sum;
    });
  return {
    axis: { ...axis, bins, lower: edges[0], upper: edges[bins], edges },
    merge,
    apply: ({ sumw, sumw2 }) => ({ values: merge(sumw), variances: merge(sumw2) }),
  };
}

/** The sum over all other axes, with their underflow and overflow. */
export function projectOnto(histogram: Histogram, index: number): Histogram {
  const { axes, cells, title, entries } = histogram;
  const size = axes[index].bins + 2;
  const stride = axes.slice(0, index).reduce((product, { bins }) => product * (bins + 2), 1);
  const [sumw, sumw2] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < histogram.sumw.length; i++) {
    const bin = Math.floor((cells ? cells[i] : i) / stride) % size;
    sumw[bin] += histogram.sumw[i];
    sumw2[bin] += histogram.sumw2[i];
  }
  return { kind: 'histogram', title, entries, axes: [axes[index]], sumw, sumw2 };
}
