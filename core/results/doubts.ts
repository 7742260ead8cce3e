// What is probably wrong with a set of samples, whether one run made them or several were merged.
import { overlap, periodName, periodsAmong, type Period } from '../datasets/periods.js';
import { OWN_LUMI } from '../datasets/plan-samples.js';
import { groupOf, type SampleDescription } from '../datasets/sample.js';
import { formatPlace } from '../errors.js';
import { listSome } from '../wording.js';
import { filesRead } from './coverage.js';
import { eventsCountedTwice } from './counted-twice.js';
import { nominalWithRole } from './entry.js';
import { analysisDifferences } from './identity.js';
import { luminosityOf } from './luminosity.js';
import type { SampleResults } from './results.js';

type PeriodOf = (sample: SampleDescription) => Period;

const at = ({ dataset }: SampleDescription, text: string): string =>
  dataset ? `${formatPlace(dataset.place)}: ${text}` : text;

/** For each item, what `judge` says of it and the first earlier one of which it says anything. */
function amongPairs<T>(items: readonly T[], judge: (earlier: T, later: T) => string | false): string[] {
  return items.flatMap((later, i) => {
    for (let j = 0; j < i; j++) {
      const verdict = judge(items[j], later);
      if (verdict) return verdict;
    }
    return [];
  });
}

function mixedTrees({ sample, coverage }: SampleResults): string[] {
  const files = filesRead(coverage).filter(({ tree }) => tree !== undefined);
  const other = files.find(({ tree }) => tree !== files[0].tree);
  if (!other) return [];
  const text =
    `The tree "${other.tree}" of ${other.location} is added to "${files[0].tree}" of ${files[0].location}. ` +
    'Name the tree with treeList; or, if both are meant, make them two samples of one group.';
  return [at(sample, text)];
}

function luminositiesAtOdds(a: SampleDescription, b: SampleDescription, periodOf: PeriodOf): string | false {
  const from = a.dataset?.lumiFrom;
  if (from === undefined || from === OWN_LUMI || from !== b.dataset?.lumiFrom) return false;
  if (a.fields.lumi !== b.fields.lumi) {
    return `${a.name} and ${b.name} were run with different values of ${from}, ${a.fields.lumi} and ${b.fields.lumi}. "eventloom plot" scales all by today's manifest.`;
  }
  if (groupOf(a) !== groupOf(b) || overlap(periodOf(a), periodOf(b))) return false;
  const [ours, theirs] = [a, b].map((sample) => `${sample.name} (${periodName(periodOf(sample))})`);
  return at(
    b,
    `${ours} and ${theirs} are each scaled to all of ${from}, and added. Give each year or era its luminosity in lumi_by_year, or each dataset a lumi of its own.`,
  );
}

function isExtension(a: SampleResults, b: SampleResults, periodOf: PeriodOf): boolean {
  const [ours, theirs] = [a.sample, b.sample];
  const agree = (field: string): boolean => ours.fields[field] === theirs.fields[field];
  const stemOf = ({ dataset }: SampleDescription): string => dataset!.name.replace(/[-_]?ext\d*$/i, '');
  const isOneProcess = agree('process') && (ours.fields.process !== undefined || stemOf(ours) === stemOf(theirs));
  const isShared = (one: SampleResults): boolean =>
    one.sample.fields.extra_scale !== 1 || nominalWithRole(one.entries, 'stitchingWeights') !== undefined;
  const cutsOf = ({ cuts = [] }: SampleDescription): string => cuts.map(({ condition }) => condition.text).join();
  return (
    isOneProcess &&
    ['xsec', 'filter_efficiency', 'stitch_id'].every(agree) &&
    groupOf(ours) === groupOf(theirs) &&
    overlap(periodOf(ours), periodOf(theirs)) &&
    cutsOf(ours) === cutsOf(theirs) &&
    !(ours.fields.sum_weights !== undefined && agree('sum_weights')) &&
    ![a, b].some(isShared)
  );
}

function unmatchedPeriods(
  data: readonly SampleDescription[],
  simulated: readonly SampleDescription[],
  periodOf: PeriodOf,
): string[] {
  const lacking = (ours: readonly SampleDescription[], theirs: readonly SampleDescription[]): string[] => {
    const alone = ours.map(periodOf).filter((period) => !theirs.some((other) => overlap(period, periodOf(other))));
    return theirs.length === 0 ? [] : [...new Set(alone.map(periodName))];
  };
  const say = (periods: string[], has: string, lacks: string): string[] =>
    periods.length === 0
      ? []
      : [
          `There is ${has} of ${listSome(periods)}, but no ${lacks}, so their sums can't be compared. Add it, or choose years with datasetQuery.`,
        ];
  return [
    ...say(lacking(simulated, data), 'simulation', 'data'),
    ...say(lacking(data, simulated), 'data', 'simulation'),
  ];
}

function unevenStandIns(all: readonly SampleDescription[]): string[] {
  return all.flatMap((sample) => {
    const { alternativeTo, estimateSign } = sample.dataset ?? {};
    if (!alternativeTo || estimateSign) return [];
    const ofGroup = all.filter((other) => groupOf(other) === groupOf(sample));
    const standIns = ofGroup.filter(
      ({ fields, dataset }) =>
        fields.variation === sample.fields.variation && dataset?.alternativeTo?.join() === alternativeTo.join(),
    );
    const nominal = ofGroup.filter(({ dataset }) => alternativeTo.includes(dataset!.name));
    const [ours, theirs] = [standIns, nominal].map(luminosityOf);
    if (standIns[0] !== sample || nominal.length < alternativeTo.length || ours === theirs) return [];
    return at(
      sample,
      `${sample.name} is scaled to ${ours} /pb, but stands in for ${listSome(alternativeTo)} with ${theirs} /pb. Give it their lumi, or their era.`,
    );
  });
}

function estimatesAtOdds(a: SampleDescription, b: SampleDescription): string | false {
  const recipeOf = ({ cuts = [], weight }: SampleDescription): string =>
    `${cuts.at(-1)?.condition.text} ${weight?.text}`;
  const areAtOdds = groupOf(a) === groupOf(b) && recipeOf(a) !== recipeOf(b);
  return areAtOdds && `${a.name} and ${b.name} were run with different cuts or weights for the estimate ${groupOf(a)}.`;
}

/** They are of one analysis if that of some run agrees with each sample's own in all that concerns that sample. */
function mixedAnalyses(samples: readonly SampleResults[]): string[] {
  const known = samples.flatMap(({ sample, identity }) => (identity ? { sample, identity } : []));
  const candidates = [...new Map(known.map((one) => [one.identity.parts, one])).values()];
  const objections = candidates.map((candidate) =>
    known.flatMap(({ sample, identity }) => {
      const differences =
        identity.parts === candidate.identity.parts ? [] : analysisDifferences(candidate.identity, identity, sample);
      if (differences.length === 0) return [];
      return `${candidate.sample.name} and ${sample.name} were run with analyses that differ in ${listSome(differences)}, so their sum is the result of neither. Run one of them again.`;
    }),
  );
  return objections.every(({ length }) => length > 0) ? (objections[0]?.slice(0, 1) ?? []) : [];
}

export function doubtsAbout(samples: readonly SampleResults[]): string[] {
  const described = samples.map(({ sample }) => sample);
  const periodOf = periodsAmong(described);
  const scaled = samples.filter(
    ({ sample: { dataset } }) => dataset?.isNormalized && !dataset.estimateSign && !dataset.alternativeTo,
  );
  const [data, simulated] = ['data', 'mc'].map((dtype) => scaled.filter(({ sample }) => sample.dtype === dtype));
  const plain = (some: readonly SampleResults[]): SampleDescription[] => some.map(({ sample }) => sample);
  const unscaled = described.find(({ dataset }) => dataset?.isNormalized === false);
  return [
    ...mixedAnalyses(samples),
    ...(unscaled && scaled.length > 0
      ? [`${unscaled.name} was run with normalize=false, and ${scaled[0].sample.name} was not.`]
      : []),
    ...amongPairs(
      described.filter(({ dataset }) => dataset?.estimateSign),
      estimatesAtOdds,
    ),
    ...samples.flatMap(mixedTrees),
    ...eventsCountedTwice(samples, periodOf),
    ...amongPairs(plain(simulated), (a, b) => luminositiesAtOdds(a, b, periodOf)),
    ...amongPairs(
      simulated,
      (a, b) =>
        isExtension(a, b, periodOf) &&
        at(
          b.sample,
          `${a.sample.name} and ${b.sample.name} look like one process, and each is scaled to all of its cross-section. ` +
            'List the files of both in one dataset; or, if they are two processes, give each its own "process" within one "group".',
        ),
    ),
    ...unmatchedPeriods(plain(data), plain(simulated), periodOf),
    ...unevenStandIns(described.filter(({ dtype, dataset }) => dtype === 'mc' && dataset?.isNormalized)),
  ];
}
