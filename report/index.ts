import type { Config } from '../core/config/public.js';
import type { Place } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import type { Books } from '../core/results/books.js';
import type { RunResults } from '../core/results/results.js';
import type { PageContent } from './html/frame.js';
import { reportSettings } from './settings.js';
import { bookTables } from './tables/book-tables.js';
import { tableToText } from './tables/formats.js';

export { reportSettings };

/** Is handed the report before any of its files is written, whether or not the config names one. */
export type ShowReport = (content: PageContent) => Promise<void>;

interface ReportOutput {
  readonly path: string;
  readonly place: Place;
  readonly isFolder: boolean;
}

/** The file and the folders that `writeReports` will write to. */
export function reportOutputs(config: Config): ReportOutput[] {
  return (['plotDirectory', 'tableDirectory', 'fitDirectory', 'reportFile'] as const).flatMap((key) => {
    const path = config.get(key, reportSettings[key]);
    return path === undefined ? [] : [{ path, place: config.placeOf(key), isFolder: key !== 'reportFile' }];
  });
}

export function isBlinded(config: Config): boolean {
  return config.get('blindConfig', reportSettings.blindConfig).length > 0;
}

/** Whether the data of a region must not be shown; without a name, of the whole selection. */
export async function blindingOf(results: RunResults, config: Config): Promise<(region?: string) => boolean> {
  if (!isBlinded(config)) return () => false;
  const { blindingFor } = await import('./model/build-views.js');
  const [blinding] = blindingFor(results, config.get('blindConfig', reportSettings.blindConfig));
  return (region) => blinding.hidesTotal(region);
}

export const booksAsText = (books: Books): string[] => bookTables(books).map(tableToText);

/** Finds the errors in the report's keys from results that have all their histograms, but no events yet. */
export async function checkReports(
  results: RunResults,
  config: Config,
  logger: Logger,
  isWatched = false,
): Promise<void> {
  if (!config.hasAny(reportSettings)) return;
  const { checkPlan } = await import('./plan.js');
  checkPlan(results, config, logger, isWatched);
}

/** Writes each file to `stagingPath(itsFinalPath)`. Returns lines for the run's summary, the HTML report's last. */
export async function writeReports(
  results: RunResults,
  config: Config,
  logger: Logger,
  stagingPath: (path: string) => string,
  show?: ShowReport,
): Promise<string[]> {
  if (!show && reportOutputs(config).length === 0) return [];
  const { writeAll } = await import('./write.js');
  return writeAll(results, config, logger, stagingPath, show);
}
