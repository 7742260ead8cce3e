// What is added to what? Scaled samples become groups, with their estimates, alternatives, sums of regions and ratios.
import { matchesSample } from '../config/sample-patterns.js';
import { contains, overlap, periodsAmong, type Period } from '../datasets/periods.js';
import { groupOf, type SampleDescription } from '../datasets/sample.js';
import { listSome } from '../wording.js';
import { withDerived } from './derive.js';
import { withEfficiencies } from './efficiencies.js';
import type { MetaEntry } from './entry.js';
import { luminosityOf } from './luminosity.js';
import { normalisationOf, type Normalisation } from './normalise.js';
import { plainParts, withRegionSums } from './region-sums.js';
import type { RunResults, SampleResults, Warn } from './results.js';
import { sumGroup } from './sum-group.js';

export interface Group {
  readonly name: string;
  /** Observed data. A data-driven estimate is not. */
  readonly isData: boolean;
  readonly dataDriven: boolean;
  /** Without the alternative samples, which are in `entries` as variations. */
  readonly samples: readonly SampleDescription[];
  /** Scaled and summed, with paths inside the group's folder. */
  readonly entries: readonly MetaEntry[];
}

export interface Combination {
  /** In the manifest's order. A run without a manifest gives one unscaled group. */
  readonly groups: readonly Group[];
  /** In pb^-1, summed over the eras that are present. */
  readonly lumi?: number;
  /** For each sum of regions, the plain regions in it. */
  readonly regionParts: ReadonlyMap<string, readonly string[]>;
  /** Of the samples that are in the sums, by name. */
  readonly normalisations: ReadonlyMap<string, Normalisation>;
}

export interface SumOptions {
  /** Takes only the samples within it. */
  readonly period?: Period;
  /** No event has been read yet. */
  readonly isRehearsal?: boolean;
}

type PeriodOf = (sample: SampleDescription) => Period;

/** Without the estimates and the alternative samples of which a term is missing. */
function withoutIncomplete(samples: readonly SampleDescription[], warn: Warn): readonly SampleDescription[] {
  const present = new Set(samples.map(({ name }) => name));
  const lackedBy = ({ dataset }: SampleDescription): string[] =>
    dataset?.needs?.filter((name) => !present.has(name)) ?? [];
  const incomplete = samples.filter((sample) => lackedBy(sample).length > 0);
  if (incomplete.length === 0) return samples;
  const nameOf = (sample: SampleDescription): string =>
    sample.dataset?.alternativeTo
      ? `variation ${sample.fields.variation} of ${groupOf(sample)}`
      : `estimate ${groupOf(sample)}`;
  for (const name of new Set(incomplete.map(nameOf))) {
    const lacked = new Set(incomplete.filter((sample) => nameOf(sample) === name).flatMap(lackedBy));
    warn(
      `The ${name} is left out of the sums where it lacks ${listSome([...lacked])}. Choose those too, or merge with a run of them.`,
    );
  }
  return withoutIncomplete(
    samples.filter((sample) => !incomplete.includes(sample)),
    () => undefined,
  );
}

/** An estimate takes the place of simulation, and has simulation subtracted, only in the periods that it has data of. */
function inSums(samples: readonly SampleDescription[], periodOf: PeriodOf, warn: Warn): SampleDescription[] {
  const complete = withoutIncomplete(samples, warn);
  const estimated = complete.filter(({ dataset }) => dataset?.estimateSign === 1);
  const isCovered = (sample: SampleDescription, estimate: string | undefined): boolean =>
    estimated.some((data) => groupOf(data) === estimate && overlap(periodOf(data), periodOf(sample)));
  const kept = complete.filter((sample) =>
    sample.dataset?.estimateSign === -1
      ? isCovered(sample, groupOf(sample))
      : !isCovered(sample, sample.dataset?.replacedBy),
  );
  return kept.filter((sample) => {
    const isAmong = (some: readonly SampleDescription[], nominal: string): boolean =>
      some.some((other) => other.dataset?.name === nominal && groupOf(other) === groupOf(sample));
    const missing = sample.dataset?.alternativeTo?.find((nominal) => !isAmong(kept, nominal));
    if (missing && !isAmong(samples, missing)) {
      warn(`The alternative sample ${sample.name} is left out of the sums, because ${missing} was not run.`);
    }
    return !missing;
  });
}

/** Scales each sample to its cross-section, and adds the samples of each group. */
export function sumResults(
  results: RunResults,
  warn: Warn,
  { period = [], isRehearsal }: SumOptions = {},
): Combination {
  const all = results.samples.map(({ sample }) => sample);
  const periodOf = periodsAmong(all);
  const within = all.filter((sample) => contains(period, periodOf(sample)));
  const summed = new Set(inSums(within, periodOf, warn));
  const members = results.samples
    .filter(({ sample }) => summed.has(sample))
    .map((one): SampleResults & { normalisation: Normalisation } => ({
      ...one,
      normalisation: normalisationOf(one, warn, isRehearsal),
    }));
  const groups = [...new Set([...summed].map(groupOf))].map((name): Group => {
    const inGroup = members.filter(({ sample }) => groupOf(sample) === name);
    const samples = inGroup.map(({ sample }) => sample).filter(({ dataset }) => !dataset?.alternativeTo);
    const dataDriven = samples[0].dataset?.estimateSign !== undefined;
    const sums = results.regionSums.filter(({ sample }) => !sample || matchesSample(sample, samples[0]));
    const entries = withDerived(
      withEfficiencies(withRegionSums(sumGroup(name, inGroup, warn), sums)),
      inGroup.flatMap(({ derivations }) => derivations),
    );
    return { name, isData: !dataDriven && samples[0].dtype === 'data', dataDriven, samples, entries };
  });
  return {
    groups,
    lumi: luminosityOf(within),
    regionParts: plainParts(results.regionSums),
    normalisations: new Map(members.map(({ sample, normalisation }) => [sample.name, normalisation])),
  };
}
