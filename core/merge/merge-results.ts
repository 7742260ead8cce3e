// Scaled histograms can't simply be added: two halves of a sample are each scaled to the whole cross-section. So the
// unscaled results are added, and scaled again.
import { isDeepStrictEqual } from 'node:util';
import { Config } from '../config/config.js';
import { histogramAt } from '../datasets/normalisation.js';
import type { SampleDescription } from '../datasets/sample.js';
import { familiesOf, sumFamilies } from '../datasets/sum-entries.js';
import { EventloomError } from '../errors.js';
import type { Logger } from '../logger.js';
import { assembleMetaObjects } from '../output/assemble.js';
import type { MetaEntry, MetaObject } from '../output/meta-object.js';
import type { SampleResults } from '../output/run-results.js';
import type { StoredResults } from '../output/stored-results.js';
import { listSome } from '../wording.js';
import { mergeAudits } from './merge-audits.js';
import { mergeObjects, mergeTexts } from './merge-objects.js';

type Warn = (message: string) => void;

export function assemble(results: StoredResults, logger: Logger): Promise<Map<string, MetaObject>> {
  const config = Config.fromObject({ regionSumConfig: results.regionSums, histogramLayout: results.layout });
  return assembleMetaObjects(results, config, logger);
}

function selectedIn(results: SampleResults): number {
  const cutflow = histogramAt(results, 'cutflow');
  return cutflow ? cutflow.sumw[cutflow.axes[0].bins] : NaN;
}

function mergeEntries(a: SampleResults, b: SampleResults, warn: Warn): MetaEntry[] {
  const sides = [familiesOf(a.entries), familiesOf(b.entries)];
  const selected = selectedIn(a) + selectedIn(b);
  const unpaired: string[] = [];
  const entries = [...new Set(sides.flatMap((side) => [...side.keys()]))].flatMap((path): MetaEntry[] => {
    const terms = sides.flatMap((side) => side.get(path) ?? []);
    // Counters are named after their sample.
    if (terms.length === 1 && !path.startsWith('counter_')) unpaired.push(path);
    const [first, second] = terms.map(({ nominal }) => nominal);
    const audit = first && second && mergeAudits(path, first.object, second.object, selected);
    if (audit) return [{ ...first, object: audit }];
    if (first && second && [first, second].some(({ object }) => object.kind === 'text')) {
      if (!isDeepStrictEqual(first.object, second.object)) warn(`The runs differ in ${path}; every version is kept.`);
      return [{ ...first, object: mergeObjects(first.object, second.object, path) }];
    }
    const [ours, theirs] = terms.map(({ variations }) => [...variations.keys()].sort());
    if (theirs && !isDeepStrictEqual(ours, theirs)) {
      warn('The runs have different variations. A run that lacks one adds its nominal content to it.');
    }
    return sumFamilies(terms, path);
  });
  if (unpaired.length > 0) warn(`Only some of the runs have ${listSome(unpaired)}.`);
  return entries;
}

function checkSameSample(a: SampleDescription, b: SampleDescription, warn: Warn): void {
  if (!a.dataset) {
    if (a.dtype !== b.dtype) warn('Data and simulation are added together.');
    return;
  }
  const keys = [...new Set([...Object.keys(a.fields), ...Object.keys(b.fields)])];
  const key = a.dtype === b.dtype ? keys.find((each) => a.fields[each] !== b.fields[each]) : 'dtype';
  if (key === undefined) return;
  throw new EventloomError(`The sample ${b.name} has another ${key} here than in an earlier file.`, {
    hint: 'Run all parts of a sample with one manifest.',
  });
}

function checkDistinctEvents(a: SampleResults, b: SampleResults, warn: Warn): void {
  const earlier = new Set(a.files);
  const shared = b.files.filter((file) => earlier.has(file));
  if (shared.length === 0) return;
  const twice = `Several of the runs have read ${listSome(shared, 2)}`;
  const [ours, theirs] = [a, b].map(({ sample }) => sample.dataset?.entryRange);
  if (b.sample.dataset && (!ours || !theirs || isDeepStrictEqual(ours, theirs))) {
    throw new EventloomError(`${twice} for ${b.sample.name}, so its events would count twice.`, {
      hint: 'Leave out one of those runs.',
    });
  }
  warn(`${twice}. Unless their entry ranges are apart, events count twice.`);
}

const union = (a: readonly string[], b: readonly string[]): string[] => [...new Set([...a, ...b])];

function mergeSamples(a: SampleResults, b: SampleResults, warn: Warn): SampleResults {
  checkSameSample(a.sample, b.sample, warn);
  checkDistinctEvents(a, b, warn);
  const { dataset } = a.sample;
  const runs = dataset?.runs && {
    ...dataset.runs,
    byFile: { ...dataset.runs.byFile, ...b.sample.dataset?.runs?.byFile },
  };
  const files = union(a.files, b.files);
  return {
    sample: { ...a.sample, files: union(a.sample.files, b.sample.files), dataset: dataset && { ...dataset, runs } },
    entries: mergeEntries(a, b, warn),
    files,
    skippedFiles: union(a.skippedFiles, b.skippedFiles).filter((file) => !files.includes(file)),
    events: a.events + b.events,
  };
}

/** The samples of a manifest are matched by name. Runs without one have a single sample, whatever it is called. */
export function mergeResults(total: StoredResults, part: StoredResults, warn: Warn): StoredResults {
  const hasManifest = ({ samples }: StoredResults): boolean => samples.some(({ sample }) => sample.dataset);
  if (hasManifest(total) !== hasManifest(part)) {
    throw new EventloomError("A run with a datasetManifest can't be merged with one without.");
  }
  if (!isDeepStrictEqual(total.regionSums, part.regionSums)) {
    throw new EventloomError('This run has other sums of regions (regionSumConfig) than an earlier one.');
  }
  const samples = [...total.samples];
  for (const results of part.samples) {
    const at = hasManifest(part) ? samples.findIndex(({ sample }) => sample.name === results.sample.name) : 0;
    if (at < 0) samples.push(results);
    else samples[at] = mergeSamples(samples[at], results, warn);
  }
  const provenance = { ...total.provenance };
  for (const [key, text] of Object.entries(part.provenance)) {
    provenance[key] = Object.hasOwn(provenance, key) ? mergeTexts(provenance[key], text) : text;
  }
  return { ...total, samples, provenance, warnings: union(total.warnings, part.warnings) };
}
