import type { Axis, Histogram } from '../../core/hist/histogram.js';
import type { MapFigure } from '../figures/map-figure.js';
import { binningOf, total, type Binning, type Rebinning } from '../model/bins.js';
import { valuesOf } from '../model/estimates.js';
import { verbatim, type RichText } from '../text/tlatex.js';
import { quantityLabel, widthsOf, type Subject } from './plot.js';

/** `edges` are those of the first axis, and the other options hold for both. */
export function binningsOf(name: string, axes: readonly Axis[], options: Rebinning): Binning[] {
  return axes.map((axis, i) => binningOf(name, axis, i === 0 ? options : { ...options, edges: undefined }));
}

/** The new bins, with the first axis varying fastest. */
function rebinned(sumw: Float64Array, axes: readonly Axis[], [x, y]: readonly Binning[]): number[] {
  const width = axes[0].bins + 2;
  const rows = Array.from({ length: axes[1].bins + 2 }, (_, j) => x.merge(sumw.subarray(j * width, (j + 1) * width)));
  const columns = rows[0].map((_, i) => y.merge(Float64Array.from(rows, (row) => row[i])));
  return columns[0].flatMap((_, j) => columns.map((column) => column[j]));
}

/** A two-dimensional histogram as a colour map. */
export function mapFigure(subject: Subject, label: RichText, histogram: Histogram): MapFigure {
  const { distribution, options, heading, caption } = subject;
  const { quantity } = distribution;
  const { xLabel, yLabel, normalize, perWidth } = quantity
    ? { ...options, normalize: false, perWidth: false }
    : options;
  const binnings = binningsOf(distribution.name, histogram.axes, options);
  const [x, y] = binnings.map(({ axis }) => axis);
  const merge = (cells: Float64Array): number[] => rebinned(cells, histogram.axes, binnings);
  const counts = merge(histogram.sumw);
  // An empty bin is left blank, as for counts.
  const contents = quantity
    ? valuesOf(histogram, merge).map((value, cell) => (counts[cell] === 0 ? 0 : value))
    : counts;
  const sum = (normalize && total(contents.filter(Number.isFinite))) || 1;
  const [widths, heights] = [x, y].map(widthsOf);
  const areaOf = (cell: number): number => (perWidth ? widths[cell % x.bins] * heights[Math.floor(cell / x.bins)] : 1);
  const parts = [label, ...caption, ...(contents.some(Number.isNaN) ? [verbatim('blinded where grey')] : [])];
  return {
    heading,
    caption: parts.flatMap((part, i) => (i === 0 ? part : [...verbatim(', '), ...part])),
    axes: [{ ...x, label: xLabel ?? x.label }, y],
    logX: options.logX,
    values: contents.map((value, cell) => value / sum / areaOf(cell)),
    limits: options,
    valueLabel:
      yLabel ??
      (quantity ? quantityLabel(distribution) : normalize ? 'Fraction of events' : 'Events') +
        (perWidth ? ' / unit area' : ''),
  };
}
