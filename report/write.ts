import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { displayPath } from '../core/config/paths.js';
import type { Config } from '../core/config/public.js';
import { EventloomError, messageOf } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import { writeMetaFile } from '../core/output/meta-file.js';
import type { RunResults } from '../core/results/results.js';
import { counted } from '../core/wording.js';
import { toPdf, toPng } from './draw/canvas.js';
import { toSvg } from './draw/svg.js';
import { buildModel } from './fit/build-model.js';
import { datacard, shapeFileOf, shapesOf } from './fit/datacard.js';
import type { Channel } from './fit/model.js';
import { workspace } from './fit/workspace.js';
import { pageHtml, type PageContent } from './html/frame.js';
import { fileNamer } from './model/file-names.js';
import { contentOf } from './page-content.js';
import { planReports, type Plan } from './plan.js';
import { TABLE_FORMATS } from './tables/formats.js';
import { bookTables } from './tables/book-tables.js';
import { cutflowTables, yieldTables } from './tables/count-tables.js';
import { auditTables, normalisationTables } from './tables/sample-tables.js';
import type { Table } from './tables/table.js';

type StagingPath = (path: string) => string;

const ENCODERS = { svg: toSvg, png: toPng, pdf: toPdf };
/** Node encodes this many PNG files at a time, while the next plot is laid out. */
const PLOTS_AT_ONCE = 4;

async function write(stagingPath: StagingPath, path: string, content: string | Buffer): Promise<void> {
  const staged = stagingPath(path);
  try {
    await writeFile(staged, content);
  } catch (cause) {
    throw new EventloomError(`Can't write ${path}: ${messageOf(cause).replace(/, \w+ '.*/s, '')}.`, { cause });
  }
}

async function writePlots({ plots, settings }: Plan, folder: string, stagingPath: StagingPath): Promise<void> {
  const queue = plots.values();
  const work = async (): Promise<void> => {
    for (const { draw, path } of queue) {
      const scene = draw();
      for (const format of new Set(settings.plotFormats)) {
        await write(stagingPath, join(folder, `${path}.${format}`), await ENCODERS[format](scene));
      }
    }
  };
  // All must have stopped before a failure is passed on, or they would write files after the clean-up.
  const outcomes = await Promise.allSettled(Array.from({ length: PLOTS_AT_ONCE }, work));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

async function writeTables(tables: readonly Table[], folder: string, stagingPath: StagingPath): Promise<void> {
  const fileName = fileNamer();
  for (const table of tables) {
    const stem = join(folder, fileName(table.name));
    for (const [extension, format] of Object.entries(TABLE_FORMATS)) {
      await write(stagingPath, `${stem}.${extension}`, format(table));
    }
  }
}

async function writeFitInputs(channels: readonly Channel[], folder: string, stagingPath: StagingPath): Promise<void> {
  await write(stagingPath, join(folder, 'workspace.json'), workspace(channels));
  await write(stagingPath, join(folder, 'datacard.txt'), datacard(channels));
  for (const channel of channels) {
    await write(stagingPath, join(folder, `datacard_${channel.name}.txt`), datacard([channel]));
    const shapes = join(folder, shapeFileOf(channel));
    writeMetaFile(stagingPath(shapes), shapesOf(channel), shapes);
  }
}

const shown = (path: string): string => displayPath(path, process.cwd());

export async function writeAll(
  results: RunResults,
  config: Config,
  runLogger: Logger,
  stagingPath: StagingPath,
  show?: (content: PageContent) => Promise<void>,
): Promise<string[]> {
  const warnings = new Set(results.warnings);
  const logger: Logger = {
    info: (message) => runLogger.info(message),
    warn(message) {
      warnings.add(message);
      runLogger.warn(message);
    },
  };
  const plan = planReports(results, config, logger, { isWatched: show !== undefined });
  const { views, fit, hidesTotal, settings } = plan;
  const { plotDirectory, tableDirectory, fitDirectory, reportFile } = settings;
  const channels = fit ? buildModel(fit.channels, fit.nuisances, logger) : [];
  const tables = {
    Books: plan.books ? bookTables(plan.books) : [],
    Yields: views.flatMap((view) => yieldTables(view, plan.families)),
    Cutflows: views.flatMap(cutflowTables),
    Weights: auditTables(results.samples.filter(({ sample }) => !(hidesTotal && sample.dtype === 'data'))),
  };
  const content =
    (reportFile ?? show) ? await contentOf({ ...results, warnings: [...warnings] }, config, plan, tables) : undefined;
  await show?.(content!);

  const summary: string[] = [];
  if (plotDirectory) {
    await writePlots(plan, plotDirectory, stagingPath);
    summary.push(`Plots: ${shown(plotDirectory)} (${counted(plan.plots.length, 'plot')})`);
  }
  if (tableDirectory) {
    const all = [...Object.values(tables).flat(), ...normalisationTables(results.samples, plan.normalisations)];
    await writeTables(all, tableDirectory, stagingPath);
    summary.push(`Tables: ${shown(tableDirectory)} (${counted(all.length, 'table')})`);
  }
  if (fitDirectory) {
    await writeFitInputs(channels, fitDirectory, stagingPath);
    summary.push(`Fit inputs: ${shown(fitDirectory)} (${counted(channels.length, 'channel')})`);
  }
  if (reportFile) {
    await write(stagingPath, reportFile, pageHtml(content!));
    summary.push(`Report: ${shown(reportFile)}`);
  }
  return summary;
}
