// Makes the results of several runs those of one. They are added unscaled: two halves of a sample are each scaled to
// the whole cross-section.
import { isDeepStrictEqual } from 'node:util';
import type { SampleDescription } from '../datasets/sample.js';
import { EventloomError } from '../errors.js';
import { listSome } from '../wording.js';
import { areEqual, combineFamilies, familiesOf, firstOf, joinTexts, undeclaredSumWarning } from './combine.js';
import { replacedFriends, uniteCoverages, type Coverage } from './coverage.js';
import { declaredRule, type MetaEntry, type Role } from './entry.js';
import { analysisDifferences, sampleDifferences } from './identity.js';
import type { RunResults, SampleResults, Warn } from './results.js';

/** These are named after their sample, which parts without a manifest need not agree on. */
const COUNTERS: readonly (Role | undefined)[] = ['sumOfWeights', 'sumOfSigns', 'stitchingWeights', 'stitchingSigns'];
/** They decide no number; the certification file is compared by its content. */
const FREE_FIELDS = ['label', 'color', 'certified_lumi_file'];

const union = (a: readonly string[], b: readonly string[]): string[] => [...new Set([...a, ...b])];

function uniteEntries(a: SampleResults, b: SampleResults, warn: Warn): MetaEntry[] {
  const sides = [familiesOf(a.entries), familiesOf(b.entries)];
  const unpaired: string[] = [];
  const entries = union([...sides[0].keys()], [...sides[1].keys()]).flatMap((path) => {
    const terms = sides.flatMap((side) => side.get(path) ?? []);
    const [first, [ours, theirs]] = [firstOf(terms[0]), terms.map(({ variations }) => [...variations.keys()].sort())];
    const rule = declaredRule(first);
    if (!theirs) unpaired.push(...(COUNTERS.includes(first.role) ? [] : [path]));
    else if (rule === undefined) warn(undeclaredSumWarning(path));
    else if (rule === 'equal' && !areEqual(terms)) {
      warn(`The runs differ in ${path}; ${first.object.kind === 'text' ? 'every version' : 'the first'} is kept.`);
    }
    if (theirs && !isDeepStrictEqual(ours, theirs)) {
      warn('The runs have different variations. A run that lacks one adds its nominal content to it.');
    }
    return combineFamilies(terms, path);
  });
  if (unpaired.length > 0) warn(`Only some of the runs have ${listSome(unpaired)}.`);
  return entries;
}

function checkSameSample(a: SampleDescription, b: SampleDescription, warn: Warn): void {
  if (!a.dataset) {
    if (a.dtype !== b.dtype) warn('Data and simulation are added together.');
    return;
  }
  const keys = union(Object.keys(a.fields), Object.keys(b.fields)).filter((key) => !FREE_FIELDS.includes(key));
  const key = a.dtype === b.dtype ? keys.find((each) => a.fields[each] !== b.fields[each]) : 'dtype';
  if (key !== undefined) {
    throw new EventloomError(`The sample ${b.name} has another ${key} here than in an earlier file.`, {
      hint: 'Run all parts of a sample with one manifest.',
    });
  }
  if (a.dataset.isNormalized !== b.dataset?.isNormalized) warn(`Only some runs of ${b.name} have normalize=false.`);
}

function checkSameAnalysis(a: SampleResults, b: SampleResults, warn: Warn): void {
  if (!a.identity || !b.identity) return;
  const differences = union(
    [a, b].flatMap(({ sample }) => analysisDifferences(a.identity!, b.identity!, sample)),
    a.sample.dataset ? sampleDifferences(a.identity, b.identity, a.sample) : [],
  );
  if (differences.length === 0) return;
  const runs = a.sample.dataset ? `The runs of ${a.sample.name}` : 'The runs';
  warn(
    `${runs} differ in ${listSome(differences)}, so their sum is the result of neither analysis. Run one of them again.`,
  );
}

function unitedCoverage(a: SampleResults, b: SampleResults, warn: Warn): Coverage {
  const { coverage, twice, unsure } = uniteCoverages(a.coverage, b.coverage);
  const { name, dataset, fields } = b.sample;
  const repeated = `Several of the runs have read the same events of ${listSome(twice, 2)}`;
  if (twice.length > 0 && dataset) {
    throw new EventloomError(`${repeated} for ${name}, so its events would count twice.`, {
      hint: 'Leave out one of those runs.',
    });
  }
  if (twice.length > 0) warn(`${repeated}, which count twice.`);
  if (unsure.length > 0) {
    warn(
      `Several of the runs have read ${listSome(unsure, 2)}, and whether their events are apart could not be checked.`,
    );
  }
  const [ours, theirs] = [a, b].map((one) => one.coverage.files.length);
  if (dataset && fields.sum_weights !== undefined && coverage.files.length > Math.max(ours, theirs)) {
    warn(
      `The runs list different files for ${name}, and its sum_weights is taken to be that of them all. If so, list them all in each run.`,
    );
  }
  return coverage;
}

function uniteSamples(a: SampleResults, b: SampleResults, warn: Warn): SampleResults {
  checkSameSample(a.sample, b.sample, warn);
  const coverage = unitedCoverage(a, b, warn);
  checkSameAnalysis(a, b, warn);
  const replaced = replacedFriends(a.sample, b.sample);
  if (replaced.length > 0)
    warn(`The friend ${listSome(replaced, 2)} was replaced between the runs. Run one of them again.`);
  const friends = a.sample.friends.map((friend) => {
    const other = b.sample.friends.find(({ alias }) => alias === friend.alias);
    return { ...friend, files: union(friend.files, other?.files ?? []), uuids: { ...other?.uuids, ...friend.uuids } };
  });
  // A run by a later release knows more of the sample.
  const { sample } = a.identity || !b.identity ? a : b;
  return {
    sample: { ...sample, files: union(a.sample.files, b.sample.files), friends },
    entries: uniteEntries(a, b, warn),
    derivations: [...new Map([...b.derivations, ...a.derivations].map((one) => [one.path, one])).values()],
    coverage,
    identity: b.identity && a.identity,
  };
}

/** The samples of a manifest are matched by name. Runs without one have a single sample, whatever it is called. */
export function uniteResults(total: RunResults, part: RunResults, warn: Warn): RunResults {
  const hasManifest = ({ samples }: RunResults): boolean => samples.some(({ sample }) => sample.dataset);
  if (hasManifest(total) !== hasManifest(part)) {
    throw new EventloomError("A run with a datasetManifest can't be merged with one without.");
  }
  if (JSON.stringify(total.regionSums) !== JSON.stringify(part.regionSums)) {
    throw new EventloomError('This run has other sums of regions (regionSumConfig) than an earlier one.');
  }
  const warnings = new Set([...total.warnings, ...part.warnings]);
  const keep: Warn = (message) => (warnings.add(message), warn(message));
  const samples = [...total.samples];
  for (const results of part.samples) {
    const at = hasManifest(part) ? samples.findIndex(({ sample }) => sample.name === results.sample.name) : 0;
    if (at < 0) samples.push(results);
    else samples[at] = uniteSamples(samples[at], results, keep);
  }
  const provenance = { ...total.provenance };
  for (const [key, text] of Object.entries(part.provenance)) {
    provenance[key] = Object.hasOwn(provenance, key) ? joinTexts(provenance[key], text) : text;
  }
  return { ...total, samples, provenance, warnings: [...warnings] };
}
