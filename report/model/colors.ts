import cssColors from 'color-name';
import { ConfigError, nearestName, type Place } from '../../core/errors.js';

/** Petroff's ten colours (arXiv:2107.02270), which readers with any kind of colour vision can tell apart. */
export const DEFAULT_PALETTE: readonly string[] =
  '#3f90da #ffa90e #bd1f01 #94a4a2 #832db6 #a96b59 #e76300 #b9ac70 #717581 #92dadd'.split(' ');

/** Those of them that stand out as a thin line. */
export const SIGNAL_COLORS: readonly string[] = ['#bd1f01', '#832db6', '#e76300'];

const toHex = (channels: readonly number[]): string =>
  `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;

/** A CSS name or a hexadecimal colour as `#rrggbb`. Layers cover one another, so opacity is dropped. */
export function parseColor(written: string, owner: string, place?: Place): string {
  const color = written.trim().toLowerCase();
  if (Object.hasOwn(cssColors, color)) return toHex(cssColors[color as keyof typeof cssColors]);
  if (/^#[\da-f]{3}$/.test(color)) return color.replace(/\w/g, '$&$&');
  if (/^#[\da-f]{6}([\da-f]{2})?$/.test(color)) return color.slice(0, 7);
  const nearest = nearestName(color, Object.keys(cssColors));
  throw new ConfigError(`The colour "${written}" of ${owner} is unknown.`, {
    place,
    hint: `Write "#3f90da", in quotes, or a CSS name such as "${nearest ?? 'teal'}".`,
  });
}

/** Once the palette is used up, it comes again in ever lighter tints. */
export function paletteColor(palette: readonly string[], index: number): string {
  const color = palette[index % palette.length];
  const strength = 0.55 ** Math.floor(index / palette.length);
  return toHex([1, 3, 5].map((at) => 255 - strength * (255 - parseInt(color.slice(at, at + 2), 16))));
}
