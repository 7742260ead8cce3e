// Makes the reports anew from the meta file of an earlier run.
import { existsSync, statSync } from 'node:fs';
import type { Analysis } from '../core/analysis/analysis.js';
import type { Config } from '../core/config/config.js';
import { ConfigError, EventloomError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { RunLogger } from '../core/logger.js';
import { StagedFiles } from '../core/output/staged-files.js';
import { readRunResults } from '../core/results/store.js';
import { refreshResults } from '../core/run/refresh.js';
import { shellWord } from '../core/shell.js';
import { reportOutputs } from '../report/index.js';
import { declareReports, metaFileOf, publish, rescuedPath } from './outputs.js';
import { booksText } from './summary.js';
import { shownPath } from './terminal.js';

const writtenAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function existingMetaFile(config: Config, logger: RunLogger): string {
  const path = metaFileOf(config);
  if (path !== undefined && isRemote(path)) return path;
  const isOutdated = path !== undefined && writtenAt(rescuedPath(path)) > writtenAt(path);
  const advice =
    isOutdated && `To draw from the run that failed, give ${shellWord(`metaFile=${shownPath(rescuedPath(path))}`)}`;
  if (path !== undefined && existsSync(path)) {
    if (advice) logger.warn(`${shownPath(path)} is of an earlier run than the last. ${advice}`);
    return path;
  }
  throw new EventloomError(`There is no meta file${path === undefined ? '' : ` ${shownPath(path)}`} to draw from.`, {
    place: config.placeOf('metaFile'),
    hint: advice || 'Make it with "eventloom run", or name another with metaFile=PATH.',
  });
}

/** Gives what to print. */
export async function redraw(analysis: Analysis, logger: RunLogger): Promise<string> {
  const { config } = analysis;
  if (reportOutputs(config).length === 0) {
    throw new ConfigError('The config names nothing to draw into.', {
      place: config.placeOf('reportFile'),
      hint: 'Add reportFile=report.html, or plotDirectory, tableDirectory or fitDirectory.',
    });
  }
  const metaFile = existingMetaFile(config, logger);
  const results = await refreshResults(await readRunResults(metaFile), analysis, shownPath(metaFile), logger);
  const eventFiles = results.samples.flatMap(({ sample }) => sample.files);
  const files = new StagedFiles([metaFile, ...config.inputs().map(({ path }) => path), ...eventFiles]);
  try {
    declareReports(config, files);
    const { books, places } = await publish(results, { config, files, logger });
    return [...booksText(books), places.join('\n')].join('\n\n');
  } finally {
    files.discard();
  }
}
