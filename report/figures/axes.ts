import { edgesOf, type Axis } from '../../core/hist/histogram.js';
import { corners, INK, segment, type Box, type Point, type Shape } from '../draw/scene.js';
import { place, typeset, typesetWithin, type Typeset } from '../draw/typeset.js';
import { parseTLatex, type RichText } from '../text/tlatex.js';
import { projection, ticksOf, type Range, type Ticks } from './scale.js';

const TICK_FONT = { size: 26 };
const TITLE_FONT = { size: 30 };
const LABEL_GAP = 9;
const TITLE_ROOM = 54;

/** An axis that is ready to draw, at any place. */
export interface Ruler {
  readonly range: Range;
  readonly ticks: Ticks;
  /** Set where bins have names: the labels then stand between the tick marks. */
  readonly named?: boolean;
  readonly title?: RichText;
}

/** The edges to draw. A bin that reaches infinity gets the width of its neighbour. */
export function drawnEdges(axis: Axis): number[] {
  const edges = [...edgesOf(axis)];
  const last = axis.bins;
  const finite = edges.filter(Number.isFinite);
  if (finite.length < 2) return edges.map((_, i) => i - edges.indexOf(finite[0]) + (finite[0] ?? 0));
  if (edges[0] === -Infinity) edges[0] = 2 * edges[1] - edges[2];
  if (edges[last] === Infinity) edges[last] = 2 * edges[last - 1] - edges[last - 2];
  return edges;
}

/** The ruler of a histogram's axis, with as many labels as fit into `length`. */
export function binRuler(axis: Axis, length: number, log = false): Ruler {
  const edges = drawnEdges(axis);
  const range = { min: edges[0], max: edges[axis.bins], log };
  const title = parseTLatex(axis.label);
  if (axis.binLabels) {
    const major = axis.binLabels.map((name, i) => ({ value: (edges[i] + edges[i + 1]) / 2, label: parseTLatex(name) }));
    return { range, ticks: { major, minor: edges }, named: true, title };
  }
  const counts = edges.every((edge, i) => Number.isInteger(2 * edge) && edge === edges[0] + i) && axis.bins > 1;
  for (let most = 10; ; most--) {
    const ticks = ticksOf(range, most, counts);
    const needed = (widestLabel({ range, ticks }) + 24) * ticks.major.filter(({ label }) => label).length;
    if (needed <= length || most === 2) return { range, ticks, title };
  }
}

function labelsOf({ ticks, named }: Ruler, length = Infinity): { value: number; text: Typeset }[] {
  const size = named ? Math.min(TICK_FONT.size, (0.9 * length) / ticks.major.length) : TICK_FONT.size;
  return ticks.major.flatMap(({ value, label }) =>
    label ? [{ value, text: typesetWithin(label, { size }, 240) }] : [],
  );
}

function widestLabel(ruler: Ruler, length?: number): number {
  return labelsOf(ruler, length).reduce((widest, { text }) => Math.max(widest, text.width), 0);
}

function labelsStandUpright(ruler: Ruler, length: number): boolean {
  return Boolean(ruler.named) && (widestLabel(ruler) + 8) * ruler.ticks.major.length > length;
}

/** The room that the labels and the title take beside a frame. */
export function roomBeside(ruler: Ruler, length?: number): number {
  return widestLabel(ruler, length) + LABEL_GAP + TITLE_ROOM;
}

export function roomBelow(ruler: Ruler, length: number): number {
  return labelsStandUpright(ruler, length) ? roomBeside(ruler, length) : TICK_FONT.size + LABEL_GAP + TITLE_ROOM;
}

/** The room that the last label of a horizontal ruler needs beyond the frame. */
export function overhang(ruler: Ruler): number {
  return Math.max(28, ruler.named ? 0 : widestLabel(ruler) / 2 + 6);
}

function tickLengths({ ticks, named }: Ruler): [value: number, length: number][] {
  const major = named ? [] : ticks.major.map(({ value }): [number, number] => [value, 15]);
  return [...major, ...ticks.minor.map((value): [number, number] => [value, 7.5])];
}

/** The outline of a frame, with tick marks on the inside of all its sides. */
export function drawFrame(box: Box, horizontal: Ruler | undefined, vertical: Ruler): Shape[] {
  const { left, top, right, bottom } = box;
  const lines: Point[][] = [];
  if (horizontal) {
    const x = projection(horizontal.range, left, right);
    for (const [value, length] of tickLengths(horizontal)) {
      lines.push(segment(x(value), bottom, x(value), bottom - length), segment(x(value), top, x(value), top + length));
    }
  }
  const y = projection(vertical.range, bottom, top);
  for (const [value, length] of tickLengths(vertical)) {
    if (horizontal) lines.push(segment(left, y(value), left + length, y(value)));
    lines.push(segment(right, y(value), right - length * (horizontal ? 1 : 0.6), y(value)));
  }
  const outline = corners(box);
  return [
    { kind: 'path', lines, stroke: INK, width: 1.2 },
    { kind: 'path', lines: [[...outline, outline[0], outline[1]]], stroke: INK, width: 1.8 },
  ];
}

export function drawLabelsBelow({ left, right, bottom }: Box, ruler: Ruler): Shape[] {
  const length = right - left;
  const x = projection(ruler.range, left, right);
  const upright = labelsStandUpright(ruler, length);
  const labels = labelsOf(ruler, length).flatMap(({ value, text }) =>
    upright
      ? place(text, [x(value) + text.ascent / 2, bottom + LABEL_GAP], { align: 1, upright })
      : place(text, [x(value), bottom + LABEL_GAP + 0.85 * TICK_FONT.size], { align: 0.5 }),
  );
  const title = typesetWithin(ruler.title ?? [], TITLE_FONT, length);
  return [...labels, ...place(title, [right, bottom + roomBelow(ruler, length) - 19], { align: 1 })];
}

interface Side {
  /** The room beside the frame, which panels above one another share so that their titles line up. */
  readonly room: number;
  readonly onRight?: boolean;
  readonly centreTitle?: boolean;
}

export function drawLabelsBeside(box: Box, ruler: Ruler, { room, onRight, centreTitle }: Side): Shape[] {
  const length = box.bottom - box.top;
  const y = projection(ruler.range, box.bottom, box.top);
  const x = onRight ? box.right + LABEL_GAP : box.left - LABEL_GAP;
  const labels = labelsOf(ruler, length).flatMap(({ value, text }) =>
    place(text, [x, y(value) + Math.min(text.ascent / 2, 0.36 * TICK_FONT.size)], { align: onRight ? 0 : 1 }),
  );
  const title = typesetWithin(ruler.title ?? [], TITLE_FONT, length);
  const at: Point = [onRight ? box.right + room - 18 : box.left - room + 36, box.top + (centreTitle ? length / 2 : 0)];
  return [...labels, ...place(title, at, { align: centreTitle ? 0.5 : 1, upright: true })];
}

/** What stands above the frame: the experiment on the left and the luminosity on the right. Both are TLatex. */
export interface Heading {
  readonly left: string;
  readonly right: string;
}

export const HEADING_ROOM = 56;

export function drawHeading({ left, right, top }: Box, heading: Heading): Shape[] {
  const texts = [heading.left, heading.right].map(parseTLatex);
  const natural = texts.reduce((width, text) => width + typeset(text, { size: 27 }).width, 20);
  const font = { size: 27 * Math.min(1, (right - left) / natural) };
  return [
    ...place(typeset(texts[0], font), [left, top - 11]),
    ...place(typeset(texts[1], font), [right, top - 11], { align: 1 }),
  ];
}
