import { escapeHtml } from '../text/markup.js';
import type { Point, Scene, Shape } from './scene.js';

const FONTS = "Arimo,'Liberation Sans',Arial,Helvetica,'DejaVu Sans',sans-serif";

const round = (value: number): number => Math.round(value * 100) / 100;
const pair = ([x, y]: Point): string => `${round(x)} ${round(y)}`;

function element(name: string, attributes: Record<string, string | number | undefined>, content?: string): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${typeof value === 'number' ? round(value) : escapeHtml(value)}"`,
  );
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

function draw(shape: Shape): string {
  switch (shape.kind) {
    case 'path':
      return element('path', {
        d: shape.lines.map((line) => `M${line.map(pair).join(' ')}${shape.fill ? 'Z' : ''}`).join(''),
        fill: shape.fill ?? 'none',
        stroke: shape.stroke,
        'stroke-width': shape.width,
        'stroke-dasharray': shape.dash?.join(' '),
      });
    case 'dots': {
      const circles = shape.centres.map(([cx, cy]) => element('circle', { cx, cy, r: shape.radius }));
      return element('g', { fill: shape.fill }, circles.join(''));
    }
    case 'text': {
      const attributes = {
        x: shape.at[0],
        y: shape.at[1],
        fill: shape.fill,
        'font-size': shape.font.size,
        'font-weight': shape.font.bold ? 'bold' : undefined,
        'font-style': shape.font.italic ? 'italic' : undefined,
        // A viewer with none of the fonts still keeps each piece in its place.
        textLength: shape.width,
        lengthAdjust: 'spacingAndGlyphs',
        transform: shape.upright ? `rotate(-90 ${pair(shape.at)})` : undefined,
        'xml:space': /^ | $| {2}/.test(shape.text) ? 'preserve' : undefined,
      };
      return element('text', attributes, escapeHtml(shape.text));
    }
  }
}

export function toSvg({ width, height, shapes }: Scene): string {
  const content = [element('rect', { width, height, fill: '#ffffff' }), ...shapes.map(draw)].join('\n');
  const frame = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${pair([width, height])}` };
  return `${element('svg', { ...frame, 'font-family': FONTS }, `\n${content}\n`)}\n`;
}
