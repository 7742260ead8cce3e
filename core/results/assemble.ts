// The content of the meta file: the sums that users read, and behind them what they were made from.
import type { Config } from '../config/config.js';
import { choice } from '../config/schema.js';
import { groupOf } from '../datasets/sample.js';
import { ConfigError } from '../errors.js';
import { efficiencyOver } from './efficiencies.js';
import { storedPath, type MetaEntry, type MetaObject } from './entry.js';
import { plainRegionSums, regionSumSettings } from './region-sums.js';
import type { Arrangement, RunResults } from './results.js';
import { storedObjects } from './store.js';
import type { Combination } from './sum.js';

export const assembleSettings = {
  histogramLayout: choice('regions', 'rdfanalyzer')
    .default('regions')
    .describe('The folders of histograms: <region>/, or <channel>_<controlRegion>/<sampleCategory>/.'),
  ...regionSumSettings,
};

const RDFANALYZER_AXES = ['channel', 'controlRegion', 'sampleCategory'];

function rdfanalyzerPath(entry: Omit<MetaEntry, 'object'>): string {
  if (!entry.booked) return storedPath(entry);
  const { name, region, categories = [], categoryAxes = [], part = 'efficiency' } = entry.booked;
  const [channel, controlRegion = 'Default', sampleCategory = 'Default'] = RDFANALYZER_AXES.map(
    (axis): string | undefined => categories[categoryAxes.indexOf(axis)],
  );
  const others = categories.filter((_, i) => !RDFANALYZER_AXES.includes(categoryAxes[i]));
  const first = [region, channel].filter((part) => part !== undefined).join('_') || 'Default';
  return storedPath({
    ...entry,
    path: [
      `${first}_${controlRegion}`,
      sampleCategory,
      ...others,
      part === 'efficiency' ? name : `${name}_${part}`,
    ].join('/'),
  });
}

function normalisationNotes({ normalisations }: Combination): [string, MetaObject][] {
  return [...normalisations]
    .filter(([, { sumOfWeights }]) => sumOfWeights !== undefined)
    .map(([name, { factor, sumOfWeights, origin }]) => [
      `provenance/normalisation.${name}`,
      { kind: 'text', text: JSON.stringify({ factor, sumOfWeights, origin }) },
    ]);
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

export function arrangementOf(config: Config): Arrangement {
  const { histogramLayout, regionSumConfig } = config.read(assembleSettings);
  return { layout: histogramLayout, regionSums: plainRegionSums(regionSumConfig) };
}

function shownPath({ layout, samples }: RunResults, group: string, entry: Omit<MetaEntry, 'object'>): string {
  return (
    (samples[0].sample.dataset ? `${group}/` : '') + (layout === 'rdfanalyzer' ? rdfanalyzerPath : storedPath)(entry)
  );
}

/** By path. Without a `combination` it holds only what is needed to make one. */
export function assembleMetaObjects(results: RunResults, combination?: Combination): Map<string, MetaObject> {
  const shown = (combination?.groups ?? []).flatMap(({ name, entries }) =>
    entries.map((entry): [string, MetaObject] => [shownPath(results, name, entry), entry.object]),
  );
  // Without a manifest, most entries are shown as they are, and need not be stored again.
  const asTheyAre = new Map(results.samples[0].sample.dataset ? [] : shown.map(([path, object]) => [object, path]));
  const notes = combination ? normalisationNotes(combination) : [];
  return withoutCollisions([...shown, ...notes, ...storedObjects(results, asTheyAre)]);
}

/** Whether a run may have put an object at this path, by whatever rules it summed. Any other is somebody else's. */
export function madeByRun(results: RunResults): (path: string) => boolean {
  const { samples, regionSums, provenance } = results;
  const stems = new Set(
    [...Object.keys(provenance), ...samples.map(({ sample }) => `normalisation.${sample.name}`)].map(
      (key) => `provenance/${key}`,
    ),
  );
  const variations = new Set(samples.flatMap(({ sample }) => sample.fields.variation?.toString() ?? []));
  for (const { sample, entries, derivations } of samples) {
    const add = (entry: Omit<MetaEntry, 'object'>): void => {
      for (const each of [entry, efficiencyOver(entry) ?? entry]) stems.add(shownPath(results, groupOf(sample), each));
    };
    derivations.forEach(({ path }) => add({ path }));
    for (const { path, booked, variation } of entries) {
      if (variation !== undefined) variations.add(variation);
      add({ path, booked });
      if (!booked) add({ path: `${path}_${sample.name}` });
      for (const { name } of booked?.region === undefined || variation !== undefined ? [] : regionSums) {
        add({ path: path.replace(booked!.region!, name), booked: { ...booked!, region: name } });
      }
    }
  }
  const isVaried = (path: string): boolean =>
    [...path.matchAll(/_/g)].some(
      ({ index }) => stems.has(path.slice(0, index)) && variations.has(path.slice(index + 1)),
    );
  return (path) => path.startsWith('eventloom/') || stems.has(path) || isVaried(path);
}
