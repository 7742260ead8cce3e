import type { Accent, RichText, TextNode } from '../text/tlatex.js';
import { measureText } from './fonts.js';
import { INK, segment, type Font, type Point, type Shape } from './scene.js';

/** Text laid out from the origin along its baseline. */
export interface Typeset {
  readonly width: number;
  readonly ascent: number;
  readonly descent: number;
  readonly shapes: readonly Shape[];
}

const SCRIPT_SIZE = 0.7;

function transform(shapes: readonly Shape[], map: (point: Point) => Point): Shape[] {
  return shapes.map((shape) => {
    if (shape.kind === 'text') return { ...shape, at: map(shape.at) };
    if (shape.kind === 'dots') return { ...shape, centres: shape.centres.map(map) };
    return { ...shape, lines: shape.lines.map((line) => line.map(map)) };
  });
}

function shift({ width, ascent, descent, shapes }: Typeset, dx: number, dy: number): Typeset {
  const moved = transform(shapes, ([x, y]) => [x + dx, y + dy]);
  return { width: width + dx, ascent: ascent - dy, descent: descent + dy, shapes: moved };
}

function overlay(parts: readonly Typeset[]): Typeset {
  const most = (key: 'width' | 'ascent' | 'descent'): number => Math.max(0, ...parts.map((part) => part[key]));
  const shapes = parts.flatMap((part) => part.shapes);
  return { width: most('width'), ascent: most('ascent'), descent: most('descent'), shapes };
}

function strokes(lines: Point[][], { size }: Font): Typeset {
  const points = lines.flat();
  return {
    width: Math.max(...points.map(([x]) => x)),
    ascent: -Math.min(...points.map(([, y]) => y)),
    descent: 0,
    shapes: [{ kind: 'path', lines, stroke: INK, width: size / 16 }],
  };
}

/** Accents are drawn as strokes, since fonts place their combining marks badly on Greek letters and on words. */
function accented(accent: Accent, body: Typeset, font: Font): Typeset {
  const em = font.size;
  const { width } = body;
  const y = -body.ascent - 0.13 * em;
  const middle = width / 2 + (font.italic ? 0.12 * em : 0);
  const half = Math.max(0.17 * em, width / 2 - 0.04 * em);
  const curve = (height: (t: number) => number, steps: number): Point[] =>
    Array.from({ length: steps + 1 }, (_, i) => [middle + half * ((2 * i) / steps - 1), y - em * height(i / steps)]);
  const marked = (...lines: Point[][]): Typeset => ({ ...overlay([body, strokes(lines, font)]), width });
  switch (accent) {
    case 'bar':
      return marked(curve(() => 0, 1));
    case 'tilde':
      return marked(curve((t) => 0.02 + 0.05 * Math.sin(2 * Math.PI * t), 12));
    case 'hat':
      return marked(curve((t) => 0.14 - 0.32 * Math.abs(t - 0.5), 2));
    case 'dot':
      return marked(segment(middle - 0.05 * em, y, middle + 0.05 * em, y));
    case 'slash':
      return marked(segment(0.1 * width, 0.1 * em, 0.9 * width, y));
    case 'vec': {
      const [tip, level] = [middle + half, y - 0.05 * em];
      const barbs = [-1, 1].map((side) => segment(tip - 0.13 * em, level + side * 0.09 * em, tip, level));
      return marked(segment(middle - half, level, tip, level), ...barbs);
    }
    case 'sqrt': {
      const top = Math.min(y, -0.76 * em);
      const root: Point[] = [
        [0.04 * em, -0.34 * em],
        [0.15 * em, -0.4 * em],
        [0.3 * em, 0.03 * em],
        [0.5 * em, top],
        [0.58 * em + width, top],
      ];
      return overlay([shift(body, 0.54 * em, 0), strokes([root], font)]);
    }
  }
}

function typesetNode(node: TextNode, font: Font): Typeset {
  const em = font.size;
  const resized = (factor: number): Font => ({ ...font, size: em * factor });
  switch (node.kind) {
    case 'text': {
      const { width, ascent } = measureText(node.text, font);
      const shape: Shape = { kind: 'text', text: node.text, at: [0, 0], font, width, fill: INK };
      return { width, ascent, descent: 0.21 * em, shapes: [shape] };
    }
    case 'style':
      return typeset(node.body, { ...resized(node.style.scale ?? 1), ...node.style });
    case 'accent':
      return accented(node.accent, typeset(node.body, font), font);
    case 'scripts': {
      const script = (body: RichText | undefined, dy: number): Typeset[] =>
        body ? [shift(typeset(body.map(withMinusSigns), resized(SCRIPT_SIZE)), 0.02 * em, dy)] : [];
      return overlay([...script(node.sub, (node.sup ? 0.28 : 0.2) * em), ...script(node.sup, -0.4 * em)]);
    }
    case 'splitline':
      return overlay([shift(typeset(node.above, font), 0, -0.55 * em), shift(typeset(node.below, font), 0, 0.55 * em)]);
    case 'frac': {
      const [above, below] = [node.above, node.below].map((part) => typeset(part, resized(0.8)));
      const width = Math.max(above.width, below.width) + 0.2 * em;
      const bar = -0.3 * em;
      return overlay([
        shift(above, (width - above.width) / 2, bar - above.descent - 0.06 * em),
        shift(below, (width - below.width) / 2, bar + below.ascent + 0.14 * em),
        strokes([segment(0.05 * em, bar, width, bar)], font),
      ]);
    }
  }
}

/** In `fb^{-1}` and `#mu^{-}` the hyphen is a minus; in `p^{b-jet}` it is not. */
function withMinusSigns(node: TextNode): TextNode {
  return node.kind === 'text' ? { ...node, text: node.text.replace(/-(?!\p{L})/gu, '−') } : node;
}

export function typeset(text: RichText, font: Font): Typeset {
  const parts: Typeset[] = [];
  for (const node of text) parts.push(shift(typesetNode(node, font), parts.at(-1)?.width ?? 0, 0));
  return overlay(parts);
}

/** The same, in a smaller size if that is what it takes to fit. */
export function typesetWithin(text: RichText, font: Font, room: number): Typeset {
  const natural = typeset(text, font);
  return natural.width <= room ? natural : typeset(text, { ...font, size: (font.size * room) / natural.width });
}

interface Placement {
  /** Which part of the text stands at the point: 0 for its start, 0.5 for its middle, 1 for its end. */
  readonly align?: number;
  readonly upright?: boolean;
}

export function place(text: Typeset, [left, top]: Point, { align = 0, upright = false }: Placement = {}): Shape[] {
  const back = align * text.width;
  if (!upright) return transform(text.shapes, ([x, y]) => [left + x - back, top + y]);
  const turned = transform(text.shapes, ([x, y]) => [left + y, top - x + back]);
  return turned.map((shape) => (shape.kind === 'text' ? { ...shape, upright } : shape));
}
