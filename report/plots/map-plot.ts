import type { Histogram } from '../../core/hist/histogram.js';
import type { MapFigure } from '../figures/map-figure.js';
import { verbatim, type RichText } from '../text/tlatex.js';
import type { Subject } from './plot.js';

/** A two-dimensional histogram as a colour map. */
export function mapFigure({ options, heading, caption }: Subject, label: RichText, histogram: Histogram): MapFigure {
  const [x, y] = histogram.axes;
  const values = Array.from(
    { length: x.bins * y.bins },
    (_, i) => histogram.sumw[(Math.floor(i / x.bins) + 1) * (x.bins + 2) + (i % x.bins) + 1],
  );
  const parts = [label, ...caption, ...(values.some(Number.isNaN) ? [verbatim('blinded where grey')] : [])];
  return {
    heading,
    caption: parts.flatMap((part, i) => (i === 0 ? part : [...verbatim(', '), ...part])),
    axes: [{ ...x, label: options.xLabel ?? x.label }, y],
    logX: options.logX,
    values,
    limits: options,
    valueLabel: options.yLabel ?? 'Events',
  };
}
