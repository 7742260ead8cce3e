import { ConfigError, edgesOf, type Histogram, type Place } from '../../core/index.js';
import { DefinedCorrection, type Correction } from './correction.js';
import type { Input, Node } from './schema/nodes.js';

const AXIS_NAMES = ['x', 'y', 'z'];

interface HistogramOptions {
  /** `stored` takes the underflow and overflow bins. */
  readonly flow: 'clamp' | 'error' | 'stored';
  /** How many bin errors to add to each content. */
  readonly shift: number;
  /** The value of the bins whose content and error are 0. */
  readonly emptyBins?: number;
  readonly place?: Place;
}

/** A TH1, TH2 or TH3 as a correction of the inputs x, y and z. */
export function histogramCorrection(
  name: string,
  histogram: Histogram,
  { flow, shift, emptyBins, place }: HistogramOptions,
): Correction {
  const { axes, sumw, sumw2 } = histogram;
  if (histogram.cells) {
    throw new ConfigError(`"${name}" is a THnSparse; a correction must be a TH1, TH2 or TH3.`, { place });
  }

  let hasEmptyBins = false;
  const valueOf = (cell: number): number => {
    if (sumw[cell] !== 0 || sumw2[cell] !== 0) return sumw[cell] + shift * Math.sqrt(sumw2[cell]);
    hasEmptyBins = emptyBins === undefined;
    return emptyBins ?? 0;
  };
  const along = (input: number, firstCell: number, stride: number): Node => {
    if (input === axes.length) return { kind: 'constant', value: valueOf(firstCell) };
    const { bins, lower, upper } = axes[input];
    const cell = (bin: number): Node => along(input + 1, firstCell + bin * stride, stride * (bins + 2));
    const inside: Node = {
      kind: 'binning',
      axes: [{ input, bins, isUniform: false, edges: edgesOf(axes[input]) }],
      content: Array.from({ length: bins }, (_, bin) => cell(bin + 1)),
      flow: flow === 'error' ? 'error' : 'clamp',
    };
    if (flow !== 'stored') return inside;
    const outer = { input, bins: 3, isUniform: false, edges: [-Infinity, lower, upper, Infinity] };
    return { kind: 'binning', axes: [outer], content: [cell(0), inside, cell(bins + 1)], flow: 'clamp' };
  };

  const inputs = axes.map((_, i): Input => ({ name: AXIS_NAMES[i], type: 'real' }));
  const root = along(0, 0, 1);
  return new DefinedCorrection({ name, inputs, root }, root, hasEmptyBins);
}

/** Whether its errors are just the roots of its contents, as ROOT makes them up, although those are no counts. */
export function lacksErrors({ sumw, sumw2 }: Histogram): boolean {
  const areCounts = sumw.every(Number.isInteger) && sumw.some((content) => content > 1);
  return !areCounts && sumw.every((content, cell) => Math.abs(sumw2[cell] - Math.abs(content)) <= 1e-6 * sumw2[cell]);
}
