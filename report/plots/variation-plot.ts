import { INK } from '../draw/scene.js';
import type { HistogramFigure } from '../figures/histogram-figure.js';
import type { Layer } from '../figures/panel.js';
import { valueRange } from '../figures/value-range.js';
import { addBins, binningOf, total } from '../model/bins.js';
import { mapVaried, sumVaried, type Varied } from '../model/view.js';
import { verbatim } from '../text/tlatex.js';
import { bandLayer, divided, unityLayer } from './layers.js';
import { widthsOf, yLabelOf, type Subject } from './plot.js';

const SIDES = [{ color: '#e42536' }, { color: '#3f90da', dash: [9, 5] }];

/** The sum of some processes under the variations of one source, against the nominal and its statistical uncertainty. */
export function variationFigure(
  { distribution, families, options, heading, caption }: Subject,
  parts: readonly Varied[],
  names: readonly string[],
): HistogramFigure {
  const { axis, apply } = binningOf(distribution.name, distribution.axes[0], options);
  const needed = parts.map(({ nominal, variations }) => {
    const wanted = [...variations].filter(([name]) => families.namesAfter([name]).some((one) => names.includes(one)));
    return mapVaried({ nominal, variations: new Map(wanted) }, apply);
  });
  const { nominal, variations } = families.combine(sumVaried(needed, addBins));
  const band = bandLayer({ nominal, variations: new Map() });
  const lines = [...variations].map(([name, { values }]) => {
    const change = 100 * (total(values) / total(nominal.values) - 1);
    const suffix = Number.isFinite(change) ? ` (${change < 0 ? '−' : '+'}${Math.abs(change).toFixed(1)}%)` : '';
    return { kind: 'line', label: verbatim(name + suffix), values, ...SIDES[name.endsWith('Down') ? 1 : 0] } as const;
  });
  lines.sort((a, b) => Number('dash' in a) - Number('dash' in b));

  // A few nearly empty bins must not set the scale for all the others.
  const shifts = lines
    .flatMap(({ values }) => values.map((value, bin) => Math.abs(value / nominal.values[bin] - 1)))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const reach = Math.min(1, Math.max(0.012, 1.4 * (shifts[Math.floor(0.95 * shifts.length)] ?? 0)));
  const central: Layer = { kind: 'line', label: verbatim('Nominal'), values: nominal.values, color: INK };
  const units = widthsOf(axis).map((width) => (options.perWidth ? width : 1));

  return {
    heading,
    caption,
    axis: { ...axis, label: options.xLabel ?? axis.label },
    logX: options.logX,
    yLabel: yLabelOf(axis, options.normalize ? { ...options, normalize: false, yLabel: undefined } : options),
    limits: { log: options.log },
    layers: [band, central, ...lines].map((layer) => divided(layer, units)),
    ratio: {
      label: 'Var. / Nom.',
      range: valueRange([], [], { min: 1 - reach, max: 1 + reach }),
      layers: [unityLayer(axis.bins), ...[band, ...lines].map((layer) => divided(layer, nominal.values))],
    },
  };
}
