import { createRequire } from 'node:module';
import { createCanvas, GlobalFonts } from '@napi-rs/canvas';
import type { Font } from './scene.js';

const locate = createRequire(import.meta.url).resolve;

// Arimo has the widths of Helvetica and Arial, so an SVG keeps its layout wherever it is opened. DejaVu Sans supplies
// the few mathematical signs that Arimo lacks. Private names keep the machine's own fonts out.
// Each face is a family of its own, because the canvas does not tell apart the faces under one name.
for (const face of ['400Regular', '400Regular_Italic', '700Bold', '700Bold_Italic']) {
  GlobalFonts.registerFromPath(locate(`@expo-google-fonts/arimo/${face}/Arimo_${face}.ttf`), `Eventloom${face}`);
}
GlobalFonts.registerFromPath(locate('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'), 'EventloomSigns');

export function cssFont({ size, bold, italic }: Font): string {
  return `${size.toFixed(2)}px Eventloom${bold ? '700Bold' : '400Regular'}${italic ? '_Italic' : ''}, EventloomSigns`;
}

interface TextMetrics {
  readonly width: number;
  /** How far the ink reaches above the baseline. */
  readonly ascent: number;
}

const REFERENCE_SIZE = 100;
const context = createCanvas(1, 1).getContext('2d');
const measured = new Map<string, TextMetrics>();

export function measureText(text: string, font: Font): TextMetrics {
  const reference = cssFont({ ...font, size: REFERENCE_SIZE });
  let metrics = measured.get(reference + text);
  if (!metrics) {
    context.font = reference;
    const { width, actualBoundingBoxAscent } = context.measureText(text);
    metrics = { width, ascent: actualBoundingBoxAscent };
    measured.set(reference + text, metrics);
  }
  const ratio = font.size / REFERENCE_SIZE;
  return { width: metrics.width * ratio, ascent: metrics.ascent * ratio };
}
