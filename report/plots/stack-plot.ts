import type { HistogramFigure } from '../figures/histogram-figure.js';
import type { Layer } from '../figures/panel.js';
import type { Range } from '../figures/scale.js';
import { valueRange } from '../figures/value-range.js';
import { addBins, binningOf, total, type Bins } from '../model/bins.js';
import { mapVaried, sumVaried, withRole, type Process, type Varied } from '../model/view.js';
import { verbatim } from '../text/tlatex.js';
import { bandLayer, dataLayer, divided, unityLayer } from './layers.js';
import { widthsOf, yLabelOf, type PlotOptions, type Subject } from './plot.js';

type Part = readonly [Process, Varied<Bins>];

const DASHES = [undefined, [9, 5], [3, 4], [12, 4, 3, 4]];

/** The first part is on top. Each layer reaches down to zero, and those below it are drawn over it. */
function stackLayers(parts: readonly Part[]): Layer[] {
  let below: Bins | undefined;
  const layers = parts.toReversed().map(([{ label, color }, { nominal }]): Layer => {
    below = below ? addBins(below, nominal) : nominal;
    return { kind: 'filled', label, color, values: below.values };
  });
  return layers.reverse();
}

function lineLayers(parts: readonly Part[], { signalScale = 1, normalize }: PlotOptions): Layer[] {
  const factor = normalize ? 1 : signalScale;
  return parts.map(([{ label, color }, { nominal }], i) => ({
    kind: 'line',
    label: factor === 1 ? label : [...label, ...verbatim(` × ${factor}`)],
    color,
    dash: DASHES[i % DASHES.length],
    values: nominal.values.map((value) => value * factor),
  }));
}

const NARROW = { min: 0.45, max: 1.55 };
const WIDE = { min: 0, max: 2.4 };

/** The narrow one, unless that loses over a tenth of the points. */
function ratioRange(layers: readonly Layer[], { ratioMin, ratioMax }: PlotOptions): Range {
  const ratios = layers.flatMap((layer) => (layer.kind === 'points' ? layer.values : [])).filter(Number.isFinite);
  const lost = ratios.filter((ratio) => ratio < NARROW.min || ratio > NARROW.max);
  const { min, max } = lost.length > ratios.length / 10 ? WIDE : NARROW;
  const top = ratioMax ?? Math.max(max, (ratioMin ?? min) + 0.5);
  return valueRange([], [], { min: ratioMin ?? min, max: top });
}

/** Stacked backgrounds with their uncertainty, signals as lines, data as points, and data over the prediction below. */
export function stackFigure({ distribution, families, options, heading, caption }: Subject): HistogramFigure {
  const { axis, apply } = binningOf(distribution.name, distribution.axes[0], options);
  const contents = new Map([...distribution.contents].map(([process, varied]) => [process, mapVaried(varied, apply)]));
  const [signals, backgrounds] = [withRole(contents, 'signal'), withRole(contents, 'background')];
  // The largest is on top, so that small ones stay visible on a logarithmic scale.
  backgrounds.sort(([, a], [, b]) => total(b.nominal.values) - total(a.nominal.values));
  const stacked = options.normalize ? [] : options.stackSignal ? [...signals, ...backgrounds] : backgrounds;
  const overlaid = [...backgrounds, ...signals].filter((part) => !stacked.includes(part));
  const varied = stacked.map(([, bins]) => bins);
  const prediction = varied.length > 0 ? families.combine(sumVaried(varied, addBins)) : undefined;

  const [data] = withRole(contents, 'data');
  const blinded = data?.[1].nominal.values.map(Number.isNaN);
  const points =
    data && blinded.includes(false) ? [dataLayer(data[1].nominal, data[0].label, prediction?.nominal.values)] : [];
  const band = prediction ? [bandLayer(prediction)] : [];

  const units = widthsOf(axis).map((width) => (options.perWidth ? width : 1));
  const inUnits = (layer: Layer): Layer => {
    // All are normalised in the bins that are not blinded, so that they can be compared with the data.
    const counted = 'values' in layer ? layer.values.filter((_, bin) => points.length === 0 || !blinded[bin]) : [];
    const area = options.normalize ? total(counted.filter(Number.isFinite)) : 1;
    return divided(
      layer,
      units.map((unit) => unit * area),
    );
  };
  const hasRatio = prediction && (options.ratio ?? points.length > 0);
  const ratios = hasRatio ? [...band, ...points].map((layer) => divided(layer, prediction.nominal.values)) : [];
  const allBlinded = data && points.length === 0;

  return {
    heading,
    caption: allBlinded ? [...caption, verbatim('Data blinded')] : caption,
    axis: { ...axis, label: options.xLabel ?? axis.label },
    logX: options.logX,
    yLabel: yLabelOf(axis, options),
    limits: options,
    layers: [...stackLayers(stacked), ...band, ...lineLayers(overlaid, options), ...points].map(inUnits),
    blinded: allBlinded ? undefined : blinded,
    ratio: hasRatio
      ? {
          label: points.length > 0 ? 'Data / Pred.' : 'Ratio',
          range: ratioRange(ratios, options),
          layers: [unityLayer(axis.bins), ...ratios],
        }
      : undefined,
  };
}
