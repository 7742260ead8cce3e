import { basename, resolve } from 'node:path';
import type { Config } from '../core/config/config.js';
import { outputPath, text } from '../core/config/schema.js';
import { checkRegionSums, regionSumSettings } from '../core/datasets/region-sums.js';
import { EventloomError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import { assembleMetaObjects, checkAssembly } from '../core/output/assemble.js';
import { writeMetaFile } from '../core/output/meta-file.js';
import type { MetaObject } from '../core/output/meta-object.js';
import type { RunResults } from '../core/output/run-results.js';
import type { Run } from '../core/run/run.js';
import { runSettings } from '../core/run/settings.js';
import { RegionManager } from '../plugins/region/region-manager.js';
import { checkReports, reportOutputs, reportSettings, writeReports } from '../report/index.js';
import { shownPath } from './terminal.js';

/** A smaller input reaches the same errors about as quickly by being read. */
const WORTH_REHEARSING_BYTES = 500e6;

const withoutEnding = (path: string): string => path.replace(/\.\w+$/, '');

/** An analysis that is made in code, and names no file, has none. */
export function metaFileOf(config: Config): string | undefined {
  const named = config.get('metaFile', runSettings.metaFile);
  if (named !== undefined) return named;
  const hasOneSkim = /^[^{?]+$/.test(config.get('saveFile', text().default('')) ?? '');
  const model = hasOneSkim ? config.get('saveFile', outputPath()) : config.path && resolve(basename(config.path));
  return model && `${withoutEnding(model)}_meta.root`;
}

/** The results of no events, checked as the real ones will be. */
export async function checkRehearsal(run: Run): Promise<RunResults> {
  const empty = await run.rehearse();
  checkAssembly(empty, run.analysis.config);
  await checkReports(empty, run.analysis.config, run.logger);
  return empty;
}

/** Finds what could spoil the outputs while nothing has been spent on the events. Gives the rehearsal, if it held one. */
export async function checkOutputs(run: Run, { isResumed = false } = {}): Promise<RunResults | undefined> {
  const { analysis, files, logger } = run;
  const { config } = analysis;
  const metaFile = metaFileOf(config);
  if (metaFile) files.declare(metaFile, config.placeOf('metaFile'));
  for (const { path, place, isFolder } of reportOutputs(config))
    files[isFolder ? 'declareFolder' : 'declare'](path, place);
  run.plans.forEach(({ sample }, index) => {
    const sums = config.forSample(sample).read(regionSumSettings).regionSumConfig;
    if (sums.length > 0) checkRegionSums(sums, run.lifeCycles[index].container.get(RegionManager).getRegionNames());
  });
  const bytes = (await run.planJob()).tasks.reduce((sum, task) => sum + task.bytes, 0);
  const isWorthRehearsing = bytes > WORTH_REHEARSING_BYTES || config.hasAny(reportSettings);
  const empty = isWorthRehearsing ? await checkRehearsal(run) : undefined;
  await files.probe();
  // A resumed run has its samples already, and so leaves the keys that describe them unread.
  if (!isResumed) config.noteUnreadKeys(logger);
  return empty;
}

/** A report that fails must not cost the event loop: its results are kept beside the meta file. */
function rescue(error: unknown, objects: Map<string, MetaObject>, metaFile: string | undefined): unknown {
  if (!(error instanceof EventloomError) || metaFile === undefined || isRemote(metaFile)) return error;
  const path = `${withoutEnding(metaFile)}.rescued.root`;
  try {
    writeMetaFile(path, objects);
  } catch {
    return error;
  }
  const kept = `The histograms are kept in ${shownPath(path)}, from which "eventloom plot" can go on.`;
  const { reason, place, hint } = error;
  return new (error.constructor as typeof EventloomError)(reason, {
    place,
    hint: `${hint ?? ''} ${kept}`.trim(),
    cause: error,
  });
}

/** Writes the meta file and the reports, and puts every output in its place. Gives the lines that say where. */
export async function writeOutputs(
  { analysis: { config }, files, logger }: Run,
  results: RunResults,
): Promise<string[]> {
  const metaFile = metaFileOf(config);
  const objects = metaFile ? await assembleMetaObjects(results, config, logger) : new Map<string, MetaObject>();
  if (metaFile) writeMetaFile(files.stagingPath(metaFile), objects, shownPath(metaFile));
  const reports = await writeReports(results, config, logger, (path) => files.stagingPath(path)).catch((error) => {
    throw rescue(error, objects, metaFile);
  });
  await files.commit();
  return [...(metaFile ? [`Histograms: ${shownPath(metaFile)}`] : []), ...reports];
}
