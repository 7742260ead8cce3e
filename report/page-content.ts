// What the report shows, whole or as a preview.
import { basename, dirname, extname } from 'node:path';
import type { Config } from '../core/config/public.js';
import { SILENT } from '../core/logger.js';
import type { RunResults } from '../core/results/results.js';
import { toPng } from './draw/canvas.js';
import { measureText } from './draw/fonts.js';
import { corners, type Scene } from './draw/scene.js';
import { toSvg } from './draw/svg.js';
import type { PageContent } from './html/frame.js';
import { plotsSection, reportContent, type DrawnPlot } from './html/page.js';
import { planReports, type Plan } from './plan.js';
import type { Plot } from './plots/plot.js';
import type { Table } from './tables/table.js';

/** A map of many bins is smaller, and quicker to show, as a PNG. */
const LARGEST_SVG = 250_000;

async function dataUrlOf(scene: Scene): Promise<string> {
  const svg = toSvg(scene);
  if (svg.length > LARGEST_SVG) return `data:image/png;base64,${(await toPng(scene)).toString('base64')}`;
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
}

async function drawAll(plots: readonly Plot[], finish = (scene: Scene): Scene => scene): Promise<DrawnPlot[]> {
  const drawn: DrawnPlot[] = [];
  for (const { draw, ...plot } of plots) {
    const scene = finish(draw());
    drawn.push({ ...plot, source: await dataUrlOf(scene), width: scene.width, height: scene.height });
  }
  return drawn;
}

/** In the corner that the axis label leaves free, so that it stays with a picture that is saved. */
function withMark(scene: Scene, text: string): Scene {
  const font = { size: 26, bold: true };
  const { width } = measureText(text, font);
  const box = { left: 0, top: scene.height - 38, right: width + 16, bottom: scene.height };
  return {
    ...scene,
    shapes: [
      ...scene.shapes,
      { kind: 'path', lines: [corners(box)], fill: '#ffa90e' },
      { kind: 'text', text, at: [8, scene.height - 10], font, width, fill: '#000000' },
    ],
  };
}

function titleOf({ path }: Config): string {
  return path === undefined ? 'Analysis' : `${basename(dirname(path))} / ${basename(path, extname(path))}`;
}

export async function contentOf(
  results: RunResults,
  config: Config,
  { plots, hidesTotal, settings }: Plan,
  tables: Readonly<Record<string, readonly Table[]>>,
): Promise<PageContent> {
  const { warnings, provenance } = results;
  const samples = results.samples.map((one) =>
    hidesTotal && one.sample.dtype === 'data' ? { ...one, coverage: { ...one.coverage, events: NaN } } : one,
  );
  const [title, blinded] = [titleOf(config), settings.blindConfig.length > 0];
  return reportContent({ title, plots: await drawAll(plots), tables, samples, blinded, warnings, provenance });
}

/** Only plots, each with the mark. If some are not among those `shown`, only these, since that is quick. */
export async function previewContent(
  results: RunResults,
  config: Config,
  mark: string,
  shown?: readonly string[],
): Promise<PageContent> {
  const { plots } = planReports(results, config, SILENT, { isRehearsal: true, isWatched: true });
  const added = shown ? plots.filter(({ path }) => !shown.includes(path)) : [];
  const [chosen, heading] = added.length > 0 ? [added, 'New plots'] : [plots];
  const drawn = await drawAll(chosen, (scene) => withMark(scene, mark));
  return { title: titleOf(config), notices: [], sections: [plotsSection(drawn, heading)] };
}
