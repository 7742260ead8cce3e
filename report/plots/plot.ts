import { edgesOf, type Axis } from '../../core/hist/histogram.js';
import type { Scene } from '../draw/scene.js';
import type { Heading } from '../figures/axes.js';
import type { Rebinning } from '../model/bins.js';
import type { Families } from '../model/families.js';
import type { Distribution, Varied } from '../model/view.js';
import type { RichText } from '../text/tlatex.js';

export interface Plot {
  /** Its place in the plot folder, without an extension. */
  readonly path: string;
  /** The heading that it stands under in the report. */
  readonly section: string;
  /** Further text that a search in the report finds it by. */
  readonly keywords: readonly string[];
  readonly draw: () => Scene;
}

/** What the rows of `plotConfig` say about one histogram in one region. */
export interface PlotOptions extends Rebinning {
  readonly log?: boolean;
  readonly logX?: boolean;
  readonly min?: number;
  readonly max?: number;
  readonly ratio?: boolean;
  readonly ratioMin?: number;
  readonly ratioMax?: number;
  readonly perWidth?: boolean;
  readonly normalize?: boolean;
  readonly signalScale?: number;
  readonly stackSignal?: boolean;
  readonly xLabel?: string;
  readonly yLabel?: string;
}

/** All that the plots of one distribution have in common. */
export interface Subject {
  readonly distribution: Distribution;
  readonly families: Families;
  readonly options: PlotOptions;
  readonly heading: Heading;
  readonly caption: readonly RichText[];
}

/** Processes that are shown as one. */
export interface Selection {
  readonly name: string;
  readonly label: RichText;
  readonly color: string;
  readonly parts: readonly Varied[];
}

/** For an efficiency or a mean. */
export function quantityLabel({ quantity, contents }: Distribution): string {
  const [{ nominal }] = contents.values();
  return quantity === 'efficiency' ? 'Efficiency' : `Mean of ${nominal.profile!.label}`;
}

export function widthsOf(axis: Axis): number[] {
  const edges = edgesOf(axis);
  return edges.slice(1).map((edge, i) => edge - edges[i]);
}

/** Such as `Events / 2 GeV`, with the unit that ends the axis label in square brackets. */
export function yLabelOf(axis: Axis, { xLabel, yLabel, perWidth, normalize }: PlotOptions): string {
  if (yLabel !== undefined) return yLabel;
  const what = normalize ? 'Fraction of events' : 'Events';
  const unit = /\[([^[\]]+)\]\s*$/.exec(xLabel ?? axis.label)?.[1];
  if (perWidth) return `${what} / ${unit ?? 'unit'}`;
  const [width, ...others] = widthsOf(axis);
  if (!others.every((other) => Math.abs(other / width - 1) < 1e-6)) return `${what} / bin`;
  const rounded = Number(width.toPrecision(3));
  if (axis.binLabels || !Number.isFinite(width) || (rounded === 1 && !unit)) return what;
  return `${what} / ${rounded}${unit ? ` ${unit}` : ''}`;
}
