// Results as release 0.1 stored them, in version 1 of the index. Only here does an entry's name say what it is.
import { parseDocument } from 'yaml';
import { selectedIn, type MetaEntry, type MetaObject, type MetaTraits, type Role } from './entry.js';
import type { RunResults } from './results.js';
import {
  INDEX_VERSION,
  type Index,
  type StoredDescription,
  type StoredEntry,
  type StoredSample,
} from './store-schema.js';

interface FirstSample {
  readonly sample: StoredDescription & {
    readonly files: readonly string[];
    readonly dataset?: {
      readonly fileCount?: number;
      readonly entryRange?: EntryRange;
      readonly runs?: {
        readonly branch?: string;
        readonly byFile: Readonly<Record<string, { readonly sumOfWeights?: number; readonly events?: number }>>;
      };
    };
  };
  /** Those that were read. */
  readonly files: readonly string[];
  readonly skippedFiles: readonly string[];
  readonly events: number;
  readonly entries: readonly StoredEntry[];
}

export interface FirstIndex extends Pick<Index, 'regionSums' | 'provenanceKeys' | 'warnings'> {
  readonly version: 1;
  readonly samples: readonly FirstSample[];
  readonly layout?: Index['layout'];
}

interface EntryRange {
  readonly first: number;
  readonly last?: number;
}

type Provenance = RunResults['provenance'];

const ROLES: readonly [name: RegExp, Role][] = [
  [/^counter_weightSum_/, 'sumOfWeights'],
  [/^counter_weightSignSum_/, 'sumOfSigns'],
  [/^counter_intWeightSum_/, 'stitchingWeights'],
  [/^counter_intWeightSignSum_/, 'stitchingSigns'],
  [/^cutflow$/, 'cutflow'],
  [/^cutflow_weighted$/, 'weightedCutflow'],
  [/^cutflow_nminus1$/, 'nMinusOne'],
  [/^cutflow_regions$/, 'regionCutflow'],
  [/^cutflow_regions_weighted$/, 'weightedRegionCutflow'],
  [/^yields$/, 'yields'],
  [/^region_parents$/, 'regionParents'],
];

/** What the built-in managers now declare of the entry that they put at this path. */
export function traitsByName({ path, booked, object }: Pick<MetaEntry, 'path' | 'booked' | 'object'>): MetaTraits {
  if (booked) return {};
  if (/^weight_norm_/.test(path)) return { perSample: true };
  if (/^weight_audit_/.test(path)) {
    const role = path === 'weight_audit_weight_nominal' ? 'eventWeightAudit' : 'weightAudit';
    return object.kind === 'text'
      ? { combine: 'sum', perSample: true }
      : { combine: 'statistics', perSample: true, role };
  }
  const role = ROLES.find(([name]) => name.test(path))?.[1];
  return role ? { role } : {};
}

function mainKeysIn(provenance: Provenance): ReturnType<typeof parseDocument> {
  return parseDocument((provenance['config.resolved'] ?? '').split(/^--- # /m)[0], { schema: 'failsafe' });
}

/** A run without a manifest noted its range only in its config. */
function rangeIn(objectAt: (path: string) => MetaObject, { provenanceKeys }: FirstIndex): EntryRange | undefined {
  const resolved = provenanceKeys.includes('config.resolved') ? objectAt('provenance/config.resolved') : undefined;
  const keys = mainKeysIn({ 'config.resolved': resolved?.kind === 'text' ? resolved.text : '' });
  const [first, last] = ['firstEntry', 'lastEntry'].map((key) => keys.get(key) as string | undefined);
  return first || last ? { first: Number(first || 0), last: last ? Number(last) : undefined } : undefined;
}

function coverageOf(
  { sample, files, skippedFiles, events }: FirstSample,
  range?: EntryRange,
): StoredSample['coverage'] {
  const { fileCount, runs } = sample.dataset ?? {};
  const { first, last = Infinity } = range ?? { first: 0 };
  const reachesEnd = first + events < last || last === Infinity;
  const [read, skipped] = [new Set(files), new Set(skippedFiles)];
  const howMuch = first === 0 && reachesEnd ? 'all' : 'some';
  return {
    files: sample.files.map((location) => {
      const totals = runs?.byFile[location];
      const generated = totals && { ...totals, source: runs.branch };
      return {
        location,
        read: read.has(location) ? howMuch : [],
        isSkipped: skipped.has(location) || undefined,
        generated,
      };
    }),
    events,
    fileCount,
    // Merged runs kept the range of the first alone, and are told by their having more events than that.
    chain:
      first + events > last
        ? undefined
        : { read: [[first, first + events]], entries: reachesEnd && events > 0 ? first + events : undefined },
  };
}

export function fromFirstIndex(index: FirstIndex, objectAt: (path: string) => MetaObject): Index {
  const samples = index.samples.map((one): StoredSample => ({
    sample: one.sample,
    entries: one.entries.map((entry) => ({ ...entry, ...traitsByName({ ...entry, object: objectAt(entry.at) }) })),
    derivations: [],
    coverage: coverageOf(one, one.sample.dataset ? one.sample.dataset.entryRange : rangeIn(objectAt, index)),
  }));
  return { ...index, version: INDEX_VERSION, samples, analyses: [], layout: index.layout ?? 'regions' };
}

/** An audit did not hold the number of events that its mean is of. */
export function withAuditCounts(results: RunResults): RunResults {
  const samples = results.samples.map((one) => {
    const selected = selectedIn(one.entries);
    const entries = one.entries.map((entry) =>
      entry.combine === 'statistics' ? { ...entry, object: { ...entry.object, entries: selected } } : entry,
    );
    return { ...one, entries };
  });
  return { ...results, samples };
}

/**
 * In place of identities: which of these keys differ in the configs that two runs recorded, and `plugins` if their code
 * does. Nothing if that can't be told, as of a file that was merged from others.
 */
export function recordedDifferences(a: Provenance, b: Provenance, keys: readonly string[]): string[] | undefined {
  const documents = [a, b].map(mainKeysIn);
  if ([a, b].some((one) => !/^\w+$/.test(one['config.hash'] ?? ''))) return undefined;
  const hashesIn = (text = ''): string[] => (text.match(/^\w+/gm) ?? []).sort();
  const recordOf = (key: string): string[] =>
    [a, b].map((one, i) => JSON.stringify([documents[i].get(key), hashesIn(one[`file.hash.${key}`])]));
  const differing = keys.filter((key) => new Set(recordOf(key)).size > 1);
  return hashesIn(a['code.hash']).join() === hashesIn(b['code.hash']).join() ? differing : [...differing, 'plugins'];
}

export function uncheckedInFirstRelease(file: string, hasConfig: boolean): string {
  const unchecked = [
    ...(hasConfig ? [] : ['which analysis made it']),
    'whether its event files are copies of each other or have been replaced',
    'whether its estimates and splits are whole',
  ];
  return `${file} is of an earlier release. It could not be checked ${unchecked.join(', nor ')}.`;
}
