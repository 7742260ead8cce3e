import { existsSync } from 'node:fs';
import { parseDocument } from 'yaml';
import type { Analysis } from '../core/analysis/analysis.js';
import type { Config } from '../core/config/config.js';
import { spellingsOf } from '../core/config/field.js';
import { withCurrentSamples } from '../core/datasets/refresh.js';
import { friendSettings, plainSettings } from '../core/datasets/settings.js';
import { ConfigError, EventloomError } from '../core/errors.js';
import { variationSettings } from '../core/frame/variation-choice.js';
import { isRemote } from '../core/io/sources/location.js';
import type { RunLogger } from '../core/logger.js';
import type { RunResults } from '../core/output/run-results.js';
import { StagedFiles } from '../core/output/staged-files.js';
import { readRunResults } from '../core/output/stored-results.js';
import { provenanceOf } from '../core/run/provenance.js';
import { SkimManager } from '../plugins/skim/skim-manager.js';
import { reportOutputs, writeReports } from '../report/index.js';
import { metaFileOf } from './outputs.js';
import { shownPath } from './terminal.js';

type Provenance = RunResults['provenance'];

function existingMetaFile(config: Config): string {
  const path = metaFileOf(config);
  if (path !== undefined && (isRemote(path) || existsSync(path))) return path;
  throw new EventloomError(`There is no meta file${path === undefined ? '' : ` ${shownPath(path)}`} to draw from.`, {
    place: config.placeOf('metaFile'),
    hint: 'Make it with "eventloom run", or name another with metaFile=PATH.',
  });
}

/** Gives a key's value together with the hashes of the files that it names, wherever those lie. */
function fingerprints(provenance: Provenance): (key: string) => string {
  const [main] = (provenance['config.resolved'] ?? '').split(/^--- # /m);
  const document = parseDocument(main, { schema: 'failsafe' });
  return (key) => JSON.stringify([document.get(key), provenance[`file.hash.${key}`]?.match(/^\w+/gm)]);
}

/** The keys that decide what a run fills, and that are not what they were in the run. */
function staleKeys({ settings }: Analysis, then: Provenance, now: Provenance): string[] {
  const filling = [
    plainSettings,
    friendSettings,
    variationSettings,
    ...settings.filter((one) => one !== SkimManager.settings),
  ];
  const keys = filling.flatMap((one) => Object.entries(one).flatMap(([key, field]) => spellingsOf(key, field)));
  const [before, after] = [then, now].map(fingerprints);
  return [...new Set(keys)].filter((key) => before(key) !== after(key));
}

/** The stored results, with the manifest as it is now, and with warnings of what they do not reflect. */
async function currentResults(analysis: Analysis, metaFile: string, logger: RunLogger): Promise<RunResults> {
  const stored = await readRunResults(metaFile);
  const now = await provenanceOf(analysis.config, []);
  const stale = staleKeys(analysis, stored.provenance, now);
  if (stale.length > 0) {
    logger.warn(
      `${shownPath(metaFile)} does not reflect the change of ${stale.join(' and ')}. Only "eventloom run" applies it.`,
    );
  }
  const results = await withCurrentSamples(stored, analysis.config, logger);
  if (results.provenance['dataset_manifest.hash'] !== stored.provenance['dataset_manifest.hash']) {
    logger.info(`The manifest has changed. The sums in ${shownPath(metaFile)} itself stay as the run scaled them.`);
  }
  const changed = Object.entries(now).filter(
    ([key, value]) => key !== 'filelist.hash' && value !== stored.provenance[key],
  );
  return {
    ...results,
    provenance: { ...results.provenance, ...Object.fromEntries(changed.map(([key, value]) => [`plot.${key}`, value])) },
    warnings: [...results.warnings, ...logger.warnings],
  };
}

/** Writes the reports from the meta file of an earlier run. Gives the lines that say where. */
export async function redraw(analysis: Analysis, logger: RunLogger): Promise<string[]> {
  const { config } = analysis;
  const outputs = reportOutputs(config);
  if (outputs.length === 0) {
    throw new ConfigError('The config names nothing to draw into.', {
      place: config.placeOf('reportFile'),
      hint: 'Add reportFile=report.html, or plotDirectory, tableDirectory or fitDirectory.',
    });
  }
  const metaFile = existingMetaFile(config);
  const results = await currentResults(analysis, metaFile, logger);
  const eventFiles = results.samples.flatMap(({ files }) => files);
  const files = new StagedFiles([metaFile, ...config.inputs().map(({ path }) => path), ...eventFiles]);
  try {
    for (const { path, place, isFolder } of outputs) files[isFolder ? 'declareFolder' : 'declare'](path, place);
    const summary = await writeReports(results, config, logger, (path) => files.stagingPath(path));
    await files.commit();
    return summary;
  } finally {
    files.discard();
  }
}
