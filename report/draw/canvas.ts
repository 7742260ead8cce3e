import { createCanvas, PDFDocument, type CanvasRenderingContext2D } from '@napi-rs/canvas';
import { cssFont } from './fonts.js';
import { encodePng } from './png.js';
import type { Scene, Shape } from './scene.js';

const PIXELS_PER_POINT = 1.5;

function draw(context: CanvasRenderingContext2D, shape: Shape): void {
  if (shape.fill) context.fillStyle = shape.fill;
  if (shape.kind === 'text') {
    context.save();
    context.translate(...shape.at);
    if (shape.upright) context.rotate(-Math.PI / 2);
    context.font = cssFont(shape.font);
    context.fillText(shape.text, 0, 0);
    context.restore();
  } else if (shape.kind === 'dots') {
    for (const [x, y] of shape.centres) {
      context.beginPath();
      context.arc(x, y, shape.radius, 0, 2 * Math.PI);
      context.fill();
    }
  } else {
    context.beginPath();
    for (const line of shape.lines) {
      line.forEach(([x, y], i) => (i === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
      if (shape.fill) context.closePath();
    }
    if (shape.fill) context.fill();
    if (!shape.stroke) return;
    context.strokeStyle = shape.stroke;
    context.lineWidth = shape.width ?? 1;
    context.setLineDash([...(shape.dash ?? [])]);
    context.stroke();
  }
}

function paint(context: CanvasRenderingContext2D, { width, height, shapes }: Scene): void {
  context.fillStyle = '#ffffff';
  context.fillRect(0, 0, width + 1, height + 1);
  for (const shape of shapes) draw(context, shape);
}

/** The encoding runs on another thread, so several of these can be under way at once. */
export function toPng(scene: Scene): Promise<Buffer> {
  const canvas = createCanvas(Math.ceil(scene.width * PIXELS_PER_POINT), Math.ceil(scene.height * PIXELS_PER_POINT));
  const context = canvas.getContext('2d');
  context.scale(PIXELS_PER_POINT, PIXELS_PER_POINT);
  paint(context, scene);
  return encodePng(canvas.width, canvas.height, context.getImageData(0, 0, canvas.width, canvas.height).data);
}

export function toPdf(scene: Scene): Buffer {
  const document = new PDFDocument({ creator: 'Eventloom' });
  paint(document.beginPage(scene.width, scene.height), scene);
  document.endPage();
  return document.close();
}
