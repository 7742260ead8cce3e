/** In points from the top left corner. */
export type Point = readonly [x: number, y: number];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Font {
  readonly size: number;
  readonly bold?: boolean;
  readonly italic?: boolean;
}

export interface Paint {
  readonly fill?: string;
  readonly stroke?: string;
  readonly width?: number;
  readonly dash?: readonly number[];
}

export type Shape =
  /** Polylines; filled ones are closed. */
  | ({ readonly kind: 'path'; readonly lines: readonly (readonly Point[])[] } & Paint)
  | { readonly kind: 'dots'; readonly centres: readonly Point[]; readonly radius: number; readonly fill: string }
  /** Starts at `at` on its baseline. Text that is `upright` reads from the bottom to the top. */
  | {
      readonly kind: 'text';
      readonly text: string;
      readonly at: Point;
      readonly font: Font;
      readonly width: number;
      readonly fill: string;
      readonly upright?: boolean;
    };

/** A finished picture on a white ground, which every output format draws alike. */
export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
}

export const INK = '#000000';

export function corners({ left, top, right, bottom }: Box): Point[] {
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
}

export function segment(x1: number, y1: number, x2: number, y2: number): Point[] {
  return [
    [x1, y1],
    [x2, y2],
  ];
}

const HATCH_SPACING = 8;

/** Diagonal strokes, which line up from one box to the next. */
export function hatch(boxes: readonly Box[]): Shape {
  const lines: Point[][] = [];
  for (const { left, top, right, bottom } of boxes) {
    // Each stroke lies on x + y = sum.
    for (
      let sum = Math.ceil((left + top) / HATCH_SPACING) * HATCH_SPACING;
      sum < right + bottom;
      sum += HATCH_SPACING
    ) {
      const [from, to] = [Math.max(left, sum - bottom), Math.min(right, sum - top)];
      if (to > from) lines.push(segment(from, sum - from, to, sum - to));
    }
  }
  return { kind: 'path', lines, stroke: '#4d4d4d', width: 0.9 };
}
