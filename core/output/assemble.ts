import type { Config } from '../config/config.js';
import { choice } from '../config/schema.js';
import type { Combination } from '../datasets/combine.js';
import { checkCounted } from '../datasets/normalisation.js';
import { manifestProvenance } from '../datasets/provenance.js';
import { regionSumSettings, storedRegionSums, withRegionSums } from '../datasets/region-sums.js';
import { ConfigError } from '../errors.js';
import type { Logger } from '../logger.js';
import { storedPath, type MetaEntry, type MetaObject } from './meta-object.js';
import type { RunResults } from './run-results.js';
import { storedObjects } from './stored-results.js';

export const assembleSettings = {
  histogramLayout: choice('regions', 'rdfanalyzer')
    .default('regions')
    .describe('The folders of histograms: <region>/, or <channel>_<controlRegion>/<sampleCategory>/.'),
  ...regionSumSettings,
};

const RDFANALYZER_AXES = ['channel', 'controlRegion', 'sampleCategory'];

function rdfanalyzerPath(entry: MetaEntry): string {
  if (!entry.booked) return storedPath(entry);
  const { name, region, categories = [], categoryAxes = [] } = entry.booked;
  const [channel, controlRegion = 'Default', sampleCategory = 'Default'] = RDFANALYZER_AXES.map(
    (axis): string | undefined => categories[categoryAxes.indexOf(axis)],
  );
  const others = categories.filter((_, i) => !RDFANALYZER_AXES.includes(categoryAxes[i]));
  const first = [region, channel].filter((part) => part !== undefined).join('_') || 'Default';
  return storedPath({ ...entry, path: [`${first}_${controlRegion}`, sampleCategory, ...others, name].join('/') });
}

function normalisationNotes({ normalisations }: Combination): [string, MetaObject][] {
  return [...normalisations]
    .filter(([, { sumOfWeights }]) => sumOfWeights !== undefined)
    .map(([name, note]) => [`provenance/normalisation.${name}`, { kind: 'text', text: JSON.stringify(note) }]);
}

function withoutCollisions(objects: readonly [string, MetaObject][]): Map<string, MetaObject> {
  const byPath = new Map<string, MetaObject>();
  const folders = new Set<string>();
  for (const [path, object] of objects) {
    if (byPath.has(path)) {
      throw new ConfigError(`Two results would be stored as "${path}".`, {
        hint: 'Rename a histogram, region or variation. A variation is stored as <histogram>_<variation>.',
      });
    }
    byPath.set(path, object);
    for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) folders.add(path.slice(0, end));
  }
  const both = [...folders].find((folder) => byPath.has(folder));
  if (both === undefined) return byPath;
  throw new ConfigError(`"${both}" would be both a result and a folder of the meta file.`, {
    hint: 'Rename the histogram or the region.',
  });
}

function pathsOf(config: Config): (entry: MetaEntry) => string {
  return config.read(assembleSettings).histogramLayout === 'rdfanalyzer' ? rdfanalyzerPath : storedPath;
}

/** Finds, in the empty results of a rehearsal, what would keep the real ones from being assembled. */
export function checkAssembly({ samples }: RunResults, config: Config): void {
  const shownPath = pathsOf(config);
  for (const results of samples) {
    const sums = config.forSample(results.sample).read(regionSumSettings).regionSumConfig;
    withoutCollisions(withRegionSums(results.entries, sums).map((entry) => [shownPath(entry), entry.object]));
    checkCounted(results);
  }
}

/** The whole content of the meta file, by path. */
export async function assembleMetaObjects(
  results: RunResults,
  config: Config,
  logger: Logger,
): Promise<Map<string, MetaObject>> {
  const { combineSamples } = await import('../datasets/combine.js');
  const { histogramLayout: layout, regionSumConfig } = config.read(assembleSettings);
  const shownPath = pathsOf(config);
  const samples = results.samples.map(({ sample }) => sample);
  const isGrouped = samples.some(({ dataset }) => dataset);
  const combination = combineSamples(results, config, logger);
  const shown = combination.groups.flatMap(({ name, entries }) =>
    entries.map((entry): [string, MetaObject] => [(isGrouped ? `${name}/` : '') + shownPath(entry), entry.object]),
  );
  const provenance = { ...results.provenance, ...manifestProvenance(samples, config) };
  const stored = { ...results, provenance, regionSums: storedRegionSums(regionSumConfig), layout };
  return withoutCollisions([...shown, ...normalisationNotes(combination), ...storedObjects(stored, shownPath)]);
}
