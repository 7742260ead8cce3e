import type { Layer, Values } from '../figures/panel.js';
import type { Bins } from '../model/bins.js';
import { poissonInterval, systematicShifts } from '../model/uncertainty.js';
import type { Varied } from '../model/view.js';
import { verbatim, type RichText } from '../text/tlatex.js';

/** A bin without data gets a point only if something is expected in it. */
export function dataLayer({ values: counts, variances }: Bins, label: RichText, expected?: Values): Layer {
  const values = counts.map((count, bin) => (count === 0 && !expected?.[bin] ? NaN : count));
  const intervals = values.map((value, bin) => poissonInterval(value, variances[bin]));
  return { kind: 'points', label, values, low: intervals.map(([low]) => low), high: intervals.map(([, high]) => high) };
}

/** The statistical and systematic uncertainty of a prediction, added in quadrature. */
export function bandLayer(prediction: Varied<Bins>): Layer {
  const { values, variances } = prediction.nominal;
  const { up, down } = systematicShifts(prediction);
  return {
    kind: 'band',
    label: verbatim(prediction.variations.size > 0 ? 'Stat. ⊕ syst. unc.' : 'Stat. unc.'),
    low: values.map((value, bin) => value - Math.sqrt(variances[bin] + down[bin] ** 2)),
    high: values.map((value, bin) => value + Math.sqrt(variances[bin] + up[bin] ** 2)),
  };
}

/** Leaves out the bins whose divisor is not positive. */
export function divided(layer: Layer, divisors: Values): Layer {
  const divide = (values: Values): Values => values.map((value, i) => (divisors[i] > 0 ? value / divisors[i] : NaN));
  return {
    ...layer,
    ...('values' in layer && { values: divide(layer.values) }),
    ...('low' in layer && { low: divide(layer.low), high: divide(layer.high) }),
  };
}

/** The line at a ratio of one. */
export function unityLayer(bins: number): Layer {
  return { kind: 'line', values: Array<number>(bins).fill(1), color: '#9c9ca1' };
}
