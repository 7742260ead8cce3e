import { corners, hatch, INK, segment, type Box, type Paint, type Point, type Shape } from '../draw/scene.js';
import { place, typeset } from '../draw/typeset.js';
import { verbatim, type RichText } from '../text/tlatex.js';
import { DOT_RADIUS, type LegendEntry } from './legend.js';
import { fractionOf, projection, type Range } from './scale.js';

/** One value for each bin. NaN draws nothing. */
export type Values = readonly number[];

interface Interval {
  readonly low: Values;
  readonly high: Values;
}

export type Layer = { readonly label?: RichText } & (
  | { readonly kind: 'filled'; readonly values: Values; readonly color: string }
  | { readonly kind: 'line'; readonly values: Values; readonly color: string; readonly dash?: readonly number[] }
  | ({ readonly kind: 'band' } & Interval)
  | ({ readonly kind: 'points'; readonly values: Values; readonly color?: string } & Interval)
);

/** Every height that a layer reaches in a bin. */
export function heightsOf(layer: Layer, bin: number): number[] {
  const heights = 'low' in layer ? [layer.low[bin], layer.high[bin]] : [layer.values[bin]];
  return heights.filter(Number.isFinite);
}

function paintOf(layer: Layer & { kind: 'filled' | 'line' }): Paint {
  return layer.kind === 'filled' ? { fill: layer.color } : { stroke: layer.color, width: 2.8, dash: layer.dash };
}

export function legendEntryOf(layer: Layer): LegendEntry[] {
  if (!layer.label) return [];
  const mark = layer.kind === 'points' ? { dot: layer.color ?? INK } : layer.kind === 'band' ? 'hatch' : paintOf(layer);
  return [{ label: layer.label, mark }];
}

/** The runs of neighbouring bins that pass a test, each from its first bin to the one after its last. */
function runsOf(bins: number, passes: (bin: number) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  for (let bin = 0; bin < bins; bin++) {
    if (!passes(bin)) continue;
    if (runs.at(-1)?.[1] === bin) runs[runs.length - 1][1]++;
    else runs.push([bin, bin + 1]);
  }
  return runs;
}

/** A frame that draws layers over bins whose edges lie at the coordinates `xs`. */
export class Panel {
  private readonly y: (value: number) => number;
  private readonly bins: number;

  constructor(
    private readonly box: Box,
    private readonly xs: readonly number[],
    private readonly range: Range,
  ) {
    this.y = projection(range, box.bottom, box.top);
    this.bins = xs.length - 1;
  }

  draw(layer: Layer): Shape[] {
    if (layer.kind === 'points') return this.points(layer);
    if (layer.kind === 'band') return [this.band(layer)];
    const lines = runsOf(this.bins, (bin) => Number.isFinite(layer.values[bin])).map(([from, to]): Point[] => {
      const steps = layer.values
        .slice(from, to)
        .flatMap((value, i) => segment(this.xs[from + i], this.y(value), this.xs[from + i + 1], this.y(value)));
      return layer.kind === 'line' ? steps : [[this.xs[from], this.y(0)], ...steps, [this.xs[to], this.y(0)]];
    });
    return [{ kind: 'path', lines, ...paintOf(layer) }];
  }

  /** Greys the blinded bins, and says so in them where `named` and there is room. */
  shade(blinded: readonly boolean[], named: boolean): Shape[] {
    const { top, bottom } = this.box;
    const word = typeset(verbatim('Blinded'), { size: 20, italic: true });
    return runsOf(this.bins, (bin) => blinded[bin]).flatMap(([from, to]): Shape[] => {
      const [left, right] = [this.xs[from], this.xs[to]];
      const fits = named && right - left > word.width + 4;
      return [
        { kind: 'path', lines: [corners({ left, right, top, bottom })], fill: '#ececec' },
        ...(fits ? place(word, [(left + right) / 2, top + 38], { align: 0.5 }) : []),
      ];
    });
  }

  private band({ low, high }: Interval): Shape {
    const boxes = low.map((value, bin) => ({
      left: this.xs[bin],
      right: this.xs[bin + 1],
      top: this.y(high[bin]),
      bottom: this.y(value),
    }));
    return hatch(boxes.filter(({ top, bottom }) => bottom > top));
  }

  private points({ values, low, high, color = INK }: Layer & { kind: 'points' }): Shape[] {
    const centres: Point[] = [];
    const bars: Point[][] = [];
    const arrows: Point[][] = [];
    values.forEach((value, bin) => {
      if (!Number.isFinite(value) || (this.range.log && value <= 0)) return;
      const [x, y] = [(this.xs[bin] + this.xs[bin + 1]) / 2, this.y(value)];
      bars.push(segment(x, this.y(low[bin]), x, this.y(high[bin])));
      const fraction = fractionOf(value, this.range);
      const back = fraction > 1 ? 11 : -11;
      // A point beyond the frame becomes an arrowhead, so that it does not pass for an empty bin.
      if (fraction > 1 || fraction < 0) arrows.push([[x, y], ...segment(x - 5, y + back, x + 5, y + back)]);
      else centres.push([x, y]);
    });
    const crowding = Math.min(1, Math.max(0.5, (this.box.right - this.box.left) / this.bins / 9));
    return [
      { kind: 'path', lines: bars, stroke: color, width: 1.6 * crowding },
      { kind: 'path', lines: arrows, fill: color },
      { kind: 'dots', centres, radius: DOT_RADIUS * crowding, fill: color },
    ];
  }
}
