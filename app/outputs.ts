// Where results go: checks that before any event is read, and writes them once they are there.
import { basename, resolve } from 'node:path';
import type { Config } from '../core/config/config.js';
import { outputPath, text } from '../core/config/schema.js';
import { EventloomError, UnknownResultError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { RunLogger } from '../core/logger.js';
import { writeMetaFile } from '../core/output/meta-file.js';
import type { StagedFiles } from '../core/output/staged-files.js';
import { assembleMetaObjects } from '../core/results/assemble.js';
import { booksOf, type Books } from '../core/results/books.js';
import type { MetaObject } from '../core/results/entry.js';
import { reckon } from '../core/results/pipeline.js';
import { checkRegionSums, regionSumSettings } from '../core/results/region-sums.js';
import type { RunResults } from '../core/results/results.js';
import type { Run } from '../core/run/run.js';
import { runSettings } from '../core/run/settings.js';
import { shellWord } from '../core/shell.js';
import { RegionManager } from '../plugins/region/region-manager.js';
import { blindingOf, checkReports, reportOutputs, writeReports, type ShowReport } from '../report/index.js';
import { shownPath } from './terminal.js';

const withoutEnding = (path: string): string => path.replace(/\.\w+$/, '');

export const rescuedPath = (metaFile: string): string => `${withoutEnding(metaFile)}.rescued.root`;

/** An analysis that is made in code, and names no file, has none. */
export function metaFileOf(config: Config): string | undefined {
  const named = config.get('metaFile', runSettings.metaFile);
  if (named !== undefined) return named;
  const hasOneSkim = /^[^{?]+$/.test(config.get('saveFile', text().default('')) ?? '');
  const model = hasOneSkim ? config.get('saveFile', outputPath()) : config.path && resolve(basename(config.path));
  return model && `${withoutEnding(model)}_meta.root`;
}

export function declareReports(config: Config, files: StagedFiles): void {
  for (const { path, place, isFolder } of reportOutputs(config))
    files[isFolder ? 'declareFolder' : 'declare'](path, place);
}

/** Takes results of no events down the whole way that the real ones will go, but for the writing. */
async function rehearse(run: Run, isWatched: boolean): Promise<RunResults> {
  const { analysis, logger, lifeCycles } = run;
  const empty = await run.rehearse();
  try {
    assembleMetaObjects(empty, reckon(empty, logger, { isRehearsal: true }));
    await checkReports(empty, analysis.config, logger.passing, isWatched);
  } catch (error) {
    const [plugin] = lifeCycles.flatMap((lifeCycle) => lifeCycle.unrehearsed());
    if (!(error instanceof UnknownResultError && plugin)) throw error;
    logger.info(
      `The outputs can be checked only after the run, since ${plugin} may yet put what they name. So far: ${error.message}`,
    );
  }
  return empty;
}

/** Finds what could spoil the outputs while nothing has been spent on the events. Gives the rehearsal. */
export async function checkOutputs(run: Run, occasion: 'run' | 'watch' | 'resume' | 'check'): Promise<RunResults> {
  const { analysis, files, logger } = run;
  const { config } = analysis;
  const metaFile = metaFileOf(config);
  if (metaFile) files.declare(metaFile, config.placeOf('metaFile'));
  declareReports(config, files);
  run.plans.forEach(({ sample }, index) => {
    const sums = config.forSample(sample).read(regionSumSettings).regionSumConfig;
    if (sums.length > 0) checkRegionSums(sums, run.lifeCycles[index].container.get(RegionManager).getRegionNames());
  });
  const empty = await rehearse(run, occasion === 'watch');
  if (occasion === 'check') files.checkAccess();
  else await files.probe();
  // A resumed run has its samples already, and so leaves the keys that describe them unread.
  if (occasion !== 'resume') config.noteUnreadKeys(logger);
  logger.stopIfStrict();
  return empty;
}

/** A failure after the event loop must not cost it: its results are kept beside the meta file. */
function rescue(error: unknown, objects: () => ReadonlyMap<string, MetaObject>, metaFile: string | undefined): unknown {
  if (!(error instanceof EventloomError) || metaFile === undefined || isRemote(metaFile)) return error;
  const path = rescuedPath(metaFile);
  try {
    writeMetaFile(path, objects());
  } catch {
    return error;
  }
  const kept = `The histograms are kept, and "eventloom plot" can go on from them with ${shellWord(`metaFile=${shownPath(path)}`)}`;
  const { reason, place, hint } = error;
  return new (error.constructor as typeof EventloomError)(reason, {
    place,
    hint: `${hint ?? ''} ${kept}`.trim(),
    cause: error,
  });
}

interface Destination {
  readonly config: Config;
  readonly files: StagedFiles;
  readonly logger: RunLogger;
  /** Absent where it is only read. */
  readonly metaFile?: string;
  readonly show?: ShowReport;
}

export interface Published {
  /** The content of the meta file. */
  objects(): ReadonlyMap<string, MetaObject>;
  readonly books?: Books;
  /** The lines that say where the outputs are. */
  readonly places: readonly string[];
}

/** Sums the results, writes the meta file and the reports, and puts every output in its place. */
export async function publish(
  results: RunResults,
  { config, files, logger, metaFile, show }: Destination,
): Promise<Published> {
  let objects = (): ReadonlyMap<string, MetaObject> => assembleMetaObjects(results);
  try {
    const combination = reckon(results, logger);
    const assembled = metaFile === undefined ? undefined : assembleMetaObjects(results, combination);
    objects = () => assembled ?? assembleMetaObjects(results, combination);
    if (metaFile) writeMetaFile(files.stagingPath(metaFile), objects(), shownPath(metaFile));
    const books = booksOf(results, combination, await blindingOf(results, config));
    const warnings = [...new Set([...results.warnings, ...logger.warnings])];
    const stagingPath = (path: string): string => files.stagingPath(path);
    const reports = await writeReports({ ...results, warnings }, config, logger, stagingPath, show);
    logger.stopIfStrict();
    await files.commit();
    return { objects, books, places: [...(metaFile ? [`Histograms: ${shownPath(metaFile)}`] : []), ...reports] };
  } catch (error) {
    throw rescue(error, objects, metaFile);
  }
}
