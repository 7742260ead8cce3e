// A meta file keeps each sample's unscaled results and an index of them, so that it can be scaled anew and merged.
import type { StoredRegionSum } from '../datasets/region-sums.js';
import { EventloomError } from '../errors.js';
import type { Histogram } from '../hist/histogram.js';
import { storedPath, type MetaEntry, type MetaObject } from './meta-object.js';
import type { RunResults, SampleResults } from './run-results.js';

const INDEX_VERSION = 1;
export const INDEX_PATH = 'eventloom/index';
const SAMPLES_FOLDER = 'eventloom/samples';
/** Holds 1. `hadd` adds histograms but keeps only one index, and this shows that it has been at work. */
const COPIES_PATH = 'eventloom/copies';

type HistogramLayout = 'regions' | 'rdfanalyzer';

/** With the settings that the file was assembled by. */
export interface StoredResults extends RunResults {
  readonly regionSums: readonly StoredRegionSum[];
  readonly layout?: HistogramLayout;
}

/** `at` is the object's path in the file. */
type IndexedEntry = Omit<MetaEntry, 'object'> & { readonly at: string };

interface Index extends Omit<StoredResults, 'samples' | 'provenance'> {
  readonly version: number;
  readonly samples: readonly (Omit<SampleResults, 'entries'> & { readonly entries: readonly IndexedEntry[] })[];
  readonly provenanceKeys: readonly string[];
}

function oneCopy(): Histogram {
  const [sumw, sumw2] = [Float64Array.of(0, 1, 0), Float64Array.of(0, 1, 0)];
  return { kind: 'histogram', title: '', axes: [{ label: '', bins: 1, lower: 0, upper: 1 }], entries: 1, sumw, sumw2 };
}

/** What `resultsIn` needs. Without a manifest the entries stand unscaled at `shownPath`, and are not stored again. */
export function storedObjects(results: StoredResults, shownPath: (entry: MetaEntry) => string): [string, MetaObject][] {
  const { provenance, warnings, regionSums, layout } = results;
  const objects = Object.entries(provenance).map(([key, text]): [string, MetaObject] => [
    `provenance/${key}`,
    { kind: 'text', text },
  ]);
  const samples = results.samples.map(({ sample, files, skippedFiles, events, entries }) => {
    const indexed = entries.map((entry): IndexedEntry => {
      const { object, ...traits } = entry;
      if (!sample.dataset) return { ...traits, at: shownPath(entry) };
      const at = `${SAMPLES_FOLDER}/${sample.name}/${storedPath(entry)}`;
      objects.push([at, object]);
      return { ...traits, at };
    });
    return { sample, files, skippedFiles, events, entries: indexed };
  });
  const provenanceKeys = Object.keys(provenance);
  const index: Index = { version: INDEX_VERSION, samples, provenanceKeys, warnings, regionSums, layout };
  // JSON would turn NaN into null, which counts as 0 in a sum.
  const text = JSON.stringify(index, (_, value: unknown) =>
    typeof value === 'number' && !Number.isFinite(value) ? undefined : value,
  );
  return [...objects, [INDEX_PATH, { kind: 'text', text }], [COPIES_PATH, oneCopy()]];
}

function indexIn(objects: ReadonlyMap<string, MetaObject>, file: string): Index {
  const refuse = (reason: string, hint: string): EventloomError =>
    new EventloomError(reason, { place: { file }, hint });
  const [stored, copies] = [objects.get(INDEX_PATH), objects.get(COPIES_PATH)];
  if (stored?.kind !== 'text') {
    throw refuse('This is not the meta file of a run.', 'Give the file that "eventloom run" wrote as metaFile.');
  }
  if (copies?.kind === 'histogram' && copies.sumw[1] !== 1) {
    throw refuse(
      'This file was added up by another program, such as hadd, so its list of samples and files is incomplete.',
      'Join meta files with "eventloom merge".',
    );
  }
  let index: Index | null;
  try {
    index = JSON.parse(stored.text) as Index | null;
  } catch {
    throw refuse(`${INDEX_PATH} is damaged.`, 'Run the analysis again.');
  }
  if (index?.version === INDEX_VERSION) return index;
  throw refuse('This meta file was written by another version of Eventloom.', 'Use that version, or run again.');
}

/** The unscaled results among the objects of the meta file `file`. */
export function resultsIn(objects: ReadonlyMap<string, MetaObject>, file: string): StoredResults {
  const { samples, provenanceKeys, warnings, regionSums, layout } = indexIn(objects, file);
  const objectAt = (path: string): MetaObject => {
    const object = objects.get(path);
    if (object) return object;
    throw new EventloomError(`"${path}" has been removed from this meta file.`, {
      place: { file },
      hint: 'Run the analysis again.',
    });
  };
  const provenance = provenanceKeys.flatMap((key) => {
    const object = objectAt(`provenance/${key}`);
    return object.kind === 'text' ? [[key, object.text] as const] : [];
  });
  return {
    samples: samples.map((one) => ({
      ...one,
      entries: one.entries.map(({ at, ...traits }) => ({ ...traits, object: objectAt(at) })),
    })),
    provenance: Object.fromEntries(provenance),
    warnings,
    regionSums,
    layout,
  };
}

export async function readRunResults(path: string): Promise<StoredResults> {
  const { readMetaFile } = await import('./meta-file.js');
  return resultsIn(await readMetaFile(path), path);
}
