// How is it kept? A meta file holds each sample's unscaled results and an index of them, to be scaled anew and merged.
import type { SampleDescription } from '../datasets/sample.js';
import { EventloomError } from '../errors.js';
import type { Histogram } from '../hist/histogram.js';
import { readObjects } from '../io/histograms/read-objects.js';
import type { CoveredFile } from './coverage.js';
import { storedPath, type MetaEntry, type MetaObject, type Role } from './entry.js';
import { fromFirstIndex, withAuditCounts, type FirstIndex } from './first-release.js';
import type { RunResults, SampleResults } from './results.js';
import {
  INDEX_VERSION,
  type Index,
  type StoredDescription,
  type StoredFile,
  type StoredSample,
} from './store-schema.js';

export const INDEX_PATH = 'eventloom/index';
const SAMPLES_FOLDER = 'eventloom/samples';
/** Holds 1. `hadd` adds histograms but keeps only one index, and this shows that it has been at work. */
const COPIES_PATH = 'eventloom/copies';

function oneCopy(): Histogram {
  const [sumw, sumw2] = [Float64Array.of(0, 1, 0), Float64Array.of(0, 1, 0)];
  return { kind: 'histogram', title: '', axes: [{ label: '', bins: 1, lower: 0, upper: 1 }], entries: 1, sumw, sumw2 };
}

function pick<T extends object, K extends keyof T>(object: T, ...keys: K[]): Pick<T, K> {
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as Pick<T, K>;
}

function encodeDescription(sample: SampleDescription): StoredDescription {
  const { cuts, friends, dataset } = sample;
  return {
    ...pick(sample, 'name', 'dtype', 'fields', 'aliases', 'treeName', 'runRange', 'weight'),
    cuts: cuts?.map((cut) => pick(cut, 'name', 'condition', 'inPlaceOf')),
    friends: friends.map((friend) => pick(friend, 'alias', 'files', 'uuids', 'indexBranches')),
    dataset: dataset && {
      ...pick(dataset, 'name', 'group', 'place', 'isNormalized', 'lumiFrom', 'countedWeight'),
      ...pick(dataset, 'alternativeTo', 'estimateSign', 'replacedBy', 'needs'),
    },
  };
}

const encodeFile = (file: CoveredFile): StoredFile =>
  pick(file, 'location', 'read', 'isSkipped', 'uuid', 'tree', 'entries', 'isSkim', 'generated', 'origins');

function decodeFile({ generated, ...file }: StoredFile): CoveredFile {
  if (!generated) return file;
  const { sumOfWeights, rates } = generated;
  const known = rates && Object.fromEntries(Object.entries(rates).map(([name, sum]) => [name, sum ?? NaN]));
  return {
    ...file,
    generated: { ...generated, sumOfWeights: sumOfWeights === null ? NaN : sumOfWeights, rates: known },
  };
}

/** What `resultsIn` needs. `shown` gives the path of each object that is in the file already, as it is. */
export function storedObjects(results: RunResults, shown: ReadonlyMap<MetaObject, string>): [string, MetaObject][] {
  const { provenance, warnings, regionSums, layout } = results;
  const objects = Object.entries(provenance).map(([key, text]): [string, MetaObject] => [
    `provenance/${key}`,
    { kind: 'text', text },
  ]);
  const analyses = [...new Set(results.samples.flatMap(({ identity }) => (identity ? [identity.parts] : [])))];
  const samples = results.samples.map(({ sample, entries, derivations, coverage, identity }): StoredSample => {
    const folder = sample.dataset ? `${SAMPLES_FOLDER}/${sample.name}` : SAMPLES_FOLDER;
    const placeOf = (entry: MetaEntry): string => {
      const at = shown.get(entry.object) ?? `${folder}/${storedPath(entry)}`;
      if (!shown.has(entry.object)) objects.push([at, entry.object]);
      return at;
    };
    return {
      sample: encodeDescription(sample),
      entries: entries.map((entry) => {
        const { path, variation, weighted, combine, perSample, role, booked } = entry;
        return { path, variation, weighted, combine, perSample, role, booked, at: placeOf(entry) };
      }),
      derivations: derivations.map((one) => pick(one, 'path', 'as', 'numerator', 'denominator')),
      coverage: { ...pick(coverage, 'events', 'fileCount', 'chain'), files: coverage.files.map(encodeFile) },
      identity: identity && {
        ...pick(identity, 'ownKeys', 'ofSample', 'cuts', 'labels'),
        analysis: analyses.indexOf(identity.parts),
      },
    };
  });
  const provenanceKeys = Object.keys(provenance);
  const index: Index = { version: INDEX_VERSION, samples, analyses, regionSums, layout, provenanceKeys, warnings };
  return [...objects, [INDEX_PATH, { kind: 'text', text: JSON.stringify(index) }], [COPIES_PATH, oneCopy()]];
}

function decode(index: Index, objectAt: (path: string) => MetaObject): RunResults {
  const { analyses, regionSums, layout, provenanceKeys, warnings } = index;
  const provenance = provenanceKeys.flatMap((key) => {
    const object = objectAt(`provenance/${key}`);
    return object.kind === 'text' ? [[key, object.text] as const] : [];
  });
  const samples = index.samples.map(({ sample, entries, derivations, coverage, identity }): SampleResults => ({
    sample: { ...sample, files: coverage.files.map(({ location }) => location) },
    entries: entries.map(({ at, role, ...traits }) => ({
      ...traits,
      role: role as Role | undefined,
      object: objectAt(at),
    })),
    derivations,
    coverage: { ...coverage, files: coverage.files.map(decodeFile) },
    identity: identity && {
      ...pick(identity, 'ownKeys', 'ofSample', 'cuts', 'labels'),
      parts: analyses[identity.analysis],
    },
  }));
  return { samples, provenance: Object.fromEntries(provenance), warnings, regionSums, layout };
}

/** The unscaled results among the objects of the meta file `file`, whichever release wrote it. */
export function resultsIn(objects: ReadonlyMap<string, MetaObject>, file: string): RunResults {
  const refuse = (reason: string, hint = 'Run the analysis again.'): never => {
    throw new EventloomError(reason, { place: { file }, hint });
  };
  const [stored, copies] = [objects.get(INDEX_PATH), objects.get(COPIES_PATH)];
  if (stored?.kind !== 'text') {
    return refuse('This is not the meta file of a run.', 'Give the file that "eventloom run" wrote as metaFile.');
  }
  if (copies?.kind === 'histogram' && copies.sumw[1] !== 1) {
    refuse(
      'This file was added up by another program, such as hadd, so its list of samples and files is incomplete.',
      'Join meta files with "eventloom merge".',
    );
  }
  const objectAt = (path: string): MetaObject =>
    objects.get(path) ?? refuse(`"${path}" has been removed from this meta file.`);
  try {
    const index = JSON.parse(stored.text) as Index | FirstIndex;
    if (index.version === INDEX_VERSION) return decode(index, objectAt);
    if (index.version === 1) return withAuditCounts(decode(fromFirstIndex(index, objectAt), objectAt));
  } catch (error) {
    if (error instanceof EventloomError) throw error;
    refuse(`${INDEX_PATH} is damaged.`);
  }
  return refuse('This meta file was written by another version of Eventloom.', 'Use that version, or run again.');
}

export async function readRunResults(path: string): Promise<RunResults> {
  return resultsIn(await readObjects(path), path);
}
