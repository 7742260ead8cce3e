// Efficiencies and means, which are compared side by side and never stacked.
import { add } from '../../core/hist/arithmetic.js';
import type { HistogramFigure } from '../figures/histogram-figure.js';
import type { Layer } from '../figures/panel.js';
import { valueRange } from '../figures/value-range.js';
import { binningOf } from '../model/bins.js';
import { estimatesOf, valuesOf } from '../model/estimates.js';
import { systematicShifts } from '../model/uncertainty.js';
import { mapVaried, sumVaried, withRole, type Varied } from '../model/view.js';
import { verbatim } from '../text/tlatex.js';
import { divided, unityLayer } from './layers.js';
import { quantityLabel, type Selection, type Subject } from './plot.js';

/** Simulation as a line in a band, signals as coloured points, data as black ones, and data over simulation below. */
export function estimateFigure(subject: Subject, selections: readonly Selection[]): HistogramFigure {
  const { distribution, families, options, heading, caption } = subject;
  const { axis, merge } = binningOf(distribution.name, distribution.axes[0], options);
  const layersOf = ({ label, color, parts }: Selection, index: number): Layer[] => {
    const sum: Varied = sumVaried(parts, add);
    const { values, low, high } = estimatesOf(distribution.quantity!, sum.nominal, merge);
    const varied = families.combine(
      mapVaried(sum, (one) => ({ values: valuesOf(one, merge), variances: values.map(() => 0) })),
    );
    const { up, down } = systematicShifts(varied);
    const interval = {
      low: values.map((value, bin) => value - Math.hypot(value - low[bin], down[bin] || 0)),
      high: values.map((value, bin) => value + Math.hypot(high[bin] - value, up[bin] || 0)),
    };
    if (index > 0) return [{ kind: 'points', label, color, values, ...interval }];
    const uncertainty = verbatim(sum.variations.size > 0 ? 'Stat. ⊕ syst. unc.' : 'Stat. unc.');
    return [
      { kind: 'band', label: uncertainty, ...interval },
      { kind: 'line', label, color, values },
    ];
  };
  const simulated = selections.flatMap(layersOf);

  const [data] = withRole(distribution.contents, 'data');
  const blinded = data && merge(data[1].nominal.sumw).map(Number.isNaN);
  const allBlinded = data && !blinded.includes(false);
  const points: Layer[] =
    data && !allBlinded
      ? [{ kind: 'points', label: data[0].label, ...estimatesOf(distribution.quantity!, data[1].nominal, merge) }]
      : [];
  const [band, line] = simulated;
  const divisors = line?.kind === 'line' && (options.ratio ?? points.length > 0) ? line.values : undefined;
  return {
    heading,
    caption: allBlinded ? [...caption, verbatim('Data blinded')] : caption,
    axis: { ...axis, label: options.xLabel ?? axis.label },
    logX: options.logX,
    yLabel: options.yLabel ?? quantityLabel(distribution),
    limits: { ...options, fromLowest: distribution.quantity === 'mean' },
    layers: [...simulated, ...points],
    blinded: allBlinded ? undefined : blinded,
    ratio: divisors && {
      label: points.length > 0 ? 'Data / Pred.' : 'Ratio',
      range: valueRange([], [], {
        min: options.ratioMin ?? 0.75,
        max: options.ratioMax ?? Math.max(1.25, (options.ratioMin ?? 0) + 0.5),
      }),
      layers: [unityLayer(axis.bins), ...[band, ...points].map((layer) => divided(layer, divisors))],
    },
  };
}
