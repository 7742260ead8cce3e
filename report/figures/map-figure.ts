import { interpolateViridis } from 'd3-scale-chromatic';
import type { Axis } from '../../core/hist/histogram.js';
import { corners, type Box, type Point, type Scene, type Shape } from '../draw/scene.js';
import { place, typesetWithin } from '../draw/typeset.js';
import { parseTLatex, type RichText } from '../text/tlatex.js';
import {
  binRuler,
  drawFrame,
  drawHeading,
  drawLabelsBelow,
  drawLabelsBeside,
  drawnEdges,
  HEADING_ROOM,
  roomBelow,
  roomBeside,
  type Heading,
} from './axes.js';
import { projection, ticksOf } from './scale.js';
import { valueRange, type Limits } from './value-range.js';

export interface MapFigure {
  readonly heading: Heading;
  readonly caption: RichText;
  readonly axes: readonly [Axis, Axis];
  readonly logX?: boolean;
  /** One for each bin, with the first axis varying fastest. Empty bins stay white, and NaN is drawn as blinded. */
  readonly values: readonly number[];
  readonly limits: Limits;
  readonly valueLabel: string;
}

const SIDE = 580;
const SHADES = 128;
const BLINDED = '#d9d9d9';
/** Each cell reaches this far under its neighbours, or viewers would show hairlines between them. */
const BLEED = 0.4;

const shade = (fraction: number): string => interpolateViridis(Math.round(fraction * (SHADES - 1)) / (SHADES - 1));

/** One shape for each colour, which keeps files small. */
function fillCells(cells: Iterable<readonly [color: string, box: Box]>): Shape[] {
  const outlines = new Map<string, Point[][]>();
  for (const [color, { left, top, right, bottom }] of cells) {
    if (!outlines.has(color)) outlines.set(color, []);
    outlines.get(color)?.push(corners({ left, top, right: right + BLEED, bottom: bottom + BLEED }));
  }
  return [...outlines].map(([fill, lines]) => ({ kind: 'path', lines, fill }));
}

export function drawMapFigure({ heading, caption, axes, logX, values, limits, valueLabel }: MapFigure): Scene {
  const [horizontal, vertical] = [binRuler(axes[0], SIDE, logX), binRuler(axes[1], SIDE)];
  const room = Math.ceil(roomBeside(vertical, SIDE));
  const frame: Box = { left: room, right: room + SIDE, top: HEADING_ROOM, bottom: HEADING_ROOM + SIDE };
  const bar: Box = { ...frame, left: frame.right + 18, right: frame.right + 46 };
  const xs = drawnEdges(axes[0]).map(projection(horizontal.range, frame.left, frame.right));
  const ys = drawnEdges(axes[1]).map(projection(vertical.range, frame.bottom, frame.top));

  const known = values.filter(Number.isFinite);
  const ceilings = known.map((value) => ({ value, fraction: 1 }));
  const range = valueRange(known, ceilings, limits);
  const fraction = projection(range, 0, 1);
  const cells = values.flatMap((value, cell) => {
    if (value === 0 || (range.log && value < 0)) return [];
    const [i, j] = [cell % axes[0].bins, Math.floor(cell / axes[0].bins)];
    const box = { left: xs[i], right: xs[i + 1], top: ys[j + 1], bottom: ys[j] };
    return [[Number.isNaN(value) ? BLINDED : shade(fraction(value)), box] as const];
  });
  const gradient = Array.from({ length: SHADES }, (_, i) => {
    const top = bar.top + (SIDE * i) / SHADES;
    return [shade(1 - i / (SHADES - 1)), { ...bar, top, bottom: top + SIDE / SHADES }] as const;
  });
  const colors = { range, ticks: ticksOf(range, 8), title: parseTLatex(valueLabel) };
  const bottom = frame.bottom + roomBelow(horizontal, SIDE);

  return {
    width: Math.ceil(bar.right + roomBeside(colors)),
    height: Math.ceil(bottom + 24),
    shapes: [
      ...fillCells(cells),
      ...fillCells(gradient),
      ...drawFrame(frame, horizontal, vertical),
      ...drawFrame(bar, undefined, colors),
      ...drawLabelsBelow(frame, horizontal),
      ...drawLabelsBeside(frame, vertical, { room }),
      ...drawLabelsBeside(bar, colors, { room: roomBeside(colors), onRight: true }),
      ...drawHeading(frame, heading),
      // The map fills its frame, so the caption has a line of its own.
      ...place(typesetWithin(caption, { size: 22 }, SIDE), [frame.left, bottom + 10]),
    ],
  };
}
