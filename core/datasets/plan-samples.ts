import type { Config } from '../config/config.js';
import { duplicateError } from '../config/main-keys.js';
import { namesOfSample } from '../config/sample-patterns.js';
import { ConfigError, type Place } from '../errors.js';
import type { Logger } from '../logger.js';
import { definedFields, typedValue, type Dataset, type Manifest } from './dataset.js';
import { overlap, periodsAmong } from './periods.js';
import { samplesFitting, samplesNamed } from './query.js';
import { groupOf, type DatasetFacts, type SampleCut, type SampleDescription, type SampleField } from './sample.js';
import { manifestSettings, type DataDrivenRow, type Patterns, type SplitRow } from './settings.js';

/** A sample of a manifest, as far as it is known without looking at any event file. */
export interface PlannedSample extends Omit<SampleDescription, 'files' | 'friends'> {
  readonly dataset: DatasetFacts;
  readonly source: Dataset;
  readonly tags: readonly string[];
}

export interface SamplePlan {
  readonly manifest: Manifest;
  readonly all: readonly PlannedSample[];
  /** Those that `sample` and `datasetQuery` choose. */
  readonly chosen: readonly PlannedSample[];
}

export function planSamples(config: Config, logger: Logger): SamplePlan {
  const {
    datasetManifest: manifest,
    sample: names,
    datasetQuery,
    splitConfig,
    dataDrivenConfig,
    normalize,
    sumWeightsBranch,
  } = config.read(manifestSettings);
  if (!manifest)
    throw new ConfigError('The config has no datasetManifest.', { place: config.placeOf('datasetManifest') });
  const listed = withYear(
    manifest.datasets.map((dataset) => fromDataset(dataset, manifest, normalize, sumWeightsBranch)),
    config,
  );
  const linked = listed.map((sample) => linkAlternative(sample, listed));
  const all = withNeeds(withEstimates(split(linked, splitConfig), dataDrivenConfig, manifest));
  const places = new Map<string, Place>();
  for (const { name, dataset, cuts } of all) {
    const place = cuts?.at(-1)?.condition.place ?? dataset.place;
    const first = places.get(name);
    if (first) throw duplicateError(`The sample "${name}"`, place, first, 'Rename one of them.');
    places.set(name, place);
  }
  for (const name of Object.keys(manifest.dataDriven ?? {})) {
    if (!dataDrivenConfig.some((row) => row.name === name))
      logger.info(`The data-driven background ${name} is not used: dataDrivenConfig has no row that gives its cut.`);
  }
  const fitting = new Set(samplesFitting(datasetQuery ?? {}, all, logger));
  const chosen = (names ? samplesNamed(names, all) : all).filter((sample) => fitting.has(sample));
  if (chosen.length === 0)
    throw new ConfigError('No dataset fits all of the query at once.', { place: config.placeOf('datasetQuery') });
  return { manifest, all, chosen };
}

export const OWN_LUMI = 'its own lumi';
export const TOTAL_LUMI = 'lumi';

/** The narrowest that the manifest has, and what it is called there. */
export function lumiOf(
  { lumi, year, era }: Partial<Dataset['fields']>,
  manifest: Pick<Manifest, 'lumi' | 'lumiByYear'>,
): [lumi?: number, from?: string] {
  const byYear = manifest.lumiByYear ?? {};
  const key = [`${year}${era}`, era, year].find((name) => name !== undefined && Object.hasOwn(byYear, String(name)));
  const listed = key === undefined ? undefined : byYear[String(key)];
  if (lumi !== undefined) return [Number(lumi), OWN_LUMI];
  if (listed !== undefined) return [listed, `lumi_by_year of ${key}`];
  return manifest.lumi === undefined ? [] : [manifest.lumi, TOTAL_LUMI];
}

function fromDataset(
  source: Dataset,
  manifest: Manifest,
  isNormalized: boolean,
  sumWeightsBranch?: string,
): PlannedSample {
  const { name, dtype, place, tags, cut, runRange } = source;
  const [lumi, lumiFrom] = lumiOf(source.fields, manifest);
  const fields = definedFields({
    lumi,
    sum_weights_branch: dtype === 'mc' ? sumWeightsBranch : undefined,
    ...source.fields,
  });
  const cuts: SampleCut[] = cut ? [{ name: 'dataset_cut', condition: cut }] : [];
  const dataset = { name, group: groupOf(source), place, isNormalized, lumiFrom };
  return { name, dtype, fields, treeName: manifest.treeName, aliases: tags, tags, cuts, runRange, dataset, source };
}

/** Where datasets have years, or years as eras, the main key is more likely an attempt to choose, and stays unread. */
function withYear(samples: PlannedSample[], config: Config): PlannedSample[] {
  if (samples.some(({ fields }) => fields.year !== undefined || /^\d{4}/.test(String(fields.era)))) return samples;
  const year = config.get('year');
  if (typeof year !== 'string' || year === '') return samples;
  return samples.map((sample) => ({ ...sample, fields: { ...sample.fields, year: typedValue(year) } }));
}

function ownNames(sample: PlannedSample): string[] {
  return namesOfSample(sample).slice(2);
}

/** An alternative sample joins the group of its nominal ones, and gets the rows that are meant for them. */
function linkAlternative(sample: PlannedSample, listed: readonly PlannedSample[]): PlannedSample {
  const { variationOf, place } = sample.source;
  if (!variationOf) return sample;
  const periodOf = periodsAmong(listed);
  const period = periodOf(sample);
  const candidates = listed.filter((other) => !other.source.variationOf && other.dtype === sample.dtype);
  const nominal = samplesNamed(patternsAt(variationOf, place), candidates).filter((other) =>
    overlap(period, periodOf(other)),
  );
  if (
    nominal.length === 0 ||
    nominal.some((other) => groupOf(other) !== groupOf(nominal[0]) || periodOf(other)[0] !== periodOf(nominal[0])[0])
  ) {
    throw new ConfigError(`variation_of must name samples of one group and of the year of ${sample.name}.`, { place });
  }
  const [first] = nominal;
  const shared = ownNames(first).filter((name) => nominal.every((other) => ownNames(other).includes(name)));
  const { year, era: nominalEra, lumi } = first.fields;
  const isOfOneEra = nominal.every(({ fields }) => fields.era === nominalEra);
  const fields = {
    ...sample.fields,
    ...definedFields({
      ...(period.length === 0 && { year, era: isOfOneEra ? nominalEra : undefined, lumi }),
      group: groupOf(first),
    }),
  };
  const { lumiFrom } = (period.length === 0 && lumi !== undefined ? first : sample).dataset;
  const dataset = {
    ...sample.dataset,
    lumiFrom,
    group: groupOf(first),
    alternativeTo: nominal.map(({ name }) => name),
  };
  return { ...sample, fields, aliases: [...ownNames(sample), ...shared], dataset };
}

function patternsAt(values: readonly string[], place: Place): Patterns {
  return values.map((value) => ({ value, place }));
}

function derive(
  sample: PlannedSample,
  { name, label, color, signal }: SplitRow | DataDrivenRow,
  cut: SampleCut,
): PlannedSample {
  const fields: Record<string, SampleField> = definedFields({
    ...sample.fields,
    process: name,
    group: name,
    label,
    color,
    signal,
  });
  return {
    ...sample,
    name: `${sample.name}_${name}`,
    fields,
    aliases: ownNames(sample),
    cuts: [...(sample.cuts ?? []), cut],
  };
}

function split(samples: readonly PlannedSample[], rows: readonly SplitRow[]): PlannedSample[] {
  const splitBy = rows.map((row) => new Set(samplesNamed(row.sample, samples)));
  return samples.flatMap((sample) => {
    const parts = rows.filter((_, i) => splitBy[i].has(sample));
    if (parts.length === 0) return [sample];
    const conditions = parts.map(({ cut: { text, place } }) => ({ text, place }));
    return parts.map((row, i) => {
      const part = derive(sample, row, {
        name: 'split',
        condition: conditions[i],
        split: { of: sample.name, conditions },
      });
      return { ...part, fields: definedFields({ ...part.fields, signal: row.signal ?? sample.fields.signal }) };
    });
  });
}

function withEstimates(
  samples: readonly PlannedSample[],
  rows: readonly DataDrivenRow[],
  manifest: Manifest,
): PlannedSample[] {
  const replacedBy = new Map<PlannedSample, string>();
  const estimates = rows.flatMap((row) => {
    const declared = manifest.dataDriven?.[row.name];
    const replaced = samplesNamed(row.replaces ?? patternsAt(declared?.replaces ?? [], row.place), samples);
    for (const sample of replaced) replacedBy.set(sample, row.name);
    if (samples.some((sample) => groupOf(sample) === row.name && !replaced.includes(sample))) {
      throw new ConfigError(`A group is called "${row.name}" already.`, {
        place: row.place,
        hint: 'Rename the estimate, or list that group in replaces.',
      });
    }
    const subtracted = samplesNamed(row.subtracts, samples).find((sample) => replaced.includes(sample));
    if (subtracted) {
      throw new ConfigError(`${subtracted.name} is what "${row.name}" estimates, so it cannot be subtracted from it.`, {
        place: row.placeOf('subtracts'),
        hint: 'List only the other backgrounds in subtracts.',
      });
    }
    const cut = {
      name: row.inPlaceOf,
      inPlaceOf: row.inPlaceOf,
      condition: { text: row.cut.text, place: row.cut.place },
    };
    const weight = row.weight && { text: row.weight.text, place: row.weight.place };
    const estimate = (patterns: Patterns, estimateSign: 1 | -1): PlannedSample[] =>
      samplesNamed(patterns, samples).map((sample) => ({
        ...derive(sample, row, cut),
        weight,
        dataset: { ...sample.dataset, estimateSign },
      }));
    return [
      ...estimate(row.uses ?? patternsAt(declared?.uses ?? ['data'], row.place), 1),
      ...estimate(row.subtracts, -1),
    ];
  });
  return [
    ...samples.map((sample) => ({ ...sample, dataset: { ...sample.dataset, replacedBy: replacedBy.get(sample) } })),
    ...estimates,
  ];
}

/** The terms of an estimate need each other within a period, and so do samples that together stand in for others. */
function withNeeds(samples: readonly PlannedSample[]): PlannedSample[] {
  const periodOf = periodsAmong(samples);
  const wholeOf = (sample: PlannedSample): string | undefined => {
    const { alternativeTo, estimateSign } = sample.dataset;
    if (alternativeTo) return JSON.stringify([groupOf(sample), sample.fields.variation, alternativeTo]);
    return estimateSign && groupOf(sample);
  };
  const wholes = samples.map(wholeOf);
  return samples.map((sample, i) => {
    if (wholes[i] === undefined) return sample;
    const others = samples.filter(
      (other, j) => j !== i && wholes[j] === wholes[i] && overlap(periodOf(other), periodOf(sample)),
    );
    return { ...sample, dataset: { ...sample.dataset, needs: others.map(({ name }) => name) } };
  });
}
