import type { Config } from '../core/config/public.js';
import type { Place } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import type { RunResults } from '../core/output/run-results.js';
import { reportSettings } from './settings.js';

export { reportSettings };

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

/** Finds the errors in the report's keys from results that have all their histograms, but no events yet. */
export async function checkReports(results: RunResults, config: Config, logger: Logger): Promise<void> {
  if (!config.hasAny(reportSettings)) return;
  const { checkPlan } = await import('./plan.js');
  checkPlan(results, config, logger);
}

/** Writes each file to `stagingPath(itsFinalPath)`. Returns lines for the run's summary, the HTML report's last. */
export async function writeReports(
  results: RunResults,
  config: Config,
  logger: Logger,
  stagingPath: (path: string) => string,
): Promise<string[]> {
  if (reportOutputs(config).length === 0) return [];
  const { writeAll } = await import('./write.js');
  return writeAll(results, config, logger, stagingPath);
}
