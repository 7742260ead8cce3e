import { corners, hatch, segment, type Box, type Paint, type Point, type Shape } from '../draw/scene.js';
import { place, typesetWithin } from '../draw/typeset.js';
import type { RichText } from '../text/tlatex.js';

export interface LegendEntry {
  readonly label: RichText;
  /** An entry without a mark is a line of the caption. */
  readonly mark?: { readonly dot: string } | 'hatch' | Paint;
}

/** Something of known size that can be drawn with its top left corner at any point. */
export interface Block {
  readonly width: number;
  readonly height: number;
  draw(corner: Point): Shape[];
}

export const DOT_RADIUS = 4.2;
const FONT = { size: 23 };
const MARK_WIDTH = 32;
const COLUMN_GAP = 18;
const WIDEST_LABEL = 420;

function drawMark(mark: NonNullable<LegendEntry['mark']>, box: Box): Shape[] {
  const [x, y] = [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  if (mark === 'hatch') return [hatch([box])];
  if (!('dot' in mark)) {
    return [{ kind: 'path', lines: [mark.fill ? corners(box) : segment(box.left, y, box.right, y)], ...mark }];
  }
  return [
    { kind: 'path', lines: [segment(x, box.top - 1, x, box.bottom + 1)], stroke: mark.dot, width: 1.6 },
    { kind: 'dots', centres: [[x, y]], radius: DOT_RADIUS, fill: mark.dot },
  ];
}

export function layOutLegend(entries: readonly LegendEntry[], columns: number): Block {
  const rows = Math.ceil(entries.length / columns);
  const texts = entries.map(({ label }) => typesetWithin(label, FONT, WIDEST_LABEL));
  const rowHeight = Math.max(30, ...texts.map(({ ascent, descent }) => ascent + descent));
  const indent = (i: number): number => (entries[i].mark ? MARK_WIDTH + 10 : 0);
  const starts = [0];
  texts.forEach(({ width }, i) => {
    const column = Math.floor(i / rows);
    starts[column + 1] = Math.max(starts[column + 1] ?? 0, starts[column] + indent(i) + width + COLUMN_GAP);
  });
  return {
    width: Math.max(0, starts[starts.length - 1] - COLUMN_GAP),
    height: rows * rowHeight,
    draw: ([x, y]) =>
      entries.flatMap(({ mark }, i) => {
        const [left, middle] = [x + starts[Math.floor(i / rows)], y + ((i % rows) + 0.5) * rowHeight];
        const box = { left, right: left + MARK_WIDTH, top: middle - 10, bottom: middle + 10 };
        return [
          ...(mark ? drawMark(mark, box) : []),
          ...place(texts[i], [left + indent(i), middle + 0.35 * FONT.size]),
        ];
      }),
  };
}
