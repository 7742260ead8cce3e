import type { Config } from '../config/config.js';
import type { Logger } from '../logger.js';
import type { MetaEntry } from '../output/meta-object.js';
import type { RunResults, SampleResults } from '../output/run-results.js';
import { splitWarnings } from './check-splits.js';
import { normalisationOf, type Normalisation } from './normalisation.js';
import { regionSumSettings, withRegionSums, type RegionSum } from './region-sums.js';
import { eraOf, groupOf, type SampleDescription } from './sample.js';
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
  /** By sample name. */
  readonly normalisations: ReadonlyMap<string, Normalisation>;
  /** They have also gone to the logger. */
  readonly warnings: readonly string[];
}

/** The years, or else eras, of the samples. None unless every sample has one. */
export function erasOf({ samples }: RunResults): string[] {
  const eras = samples.map(({ sample }) => (sample.dataset ? eraOf(sample) : undefined));
  return eras.every((era) => era !== undefined) ? [...new Set(eras)] : [];
}

function lumiOf(samples: readonly SampleDescription[]): number | undefined {
  const simulated = samples.filter(({ dtype }) => dtype === 'mc');
  if (simulated.some(({ dataset }) => !dataset?.isNormalized)) return undefined;
  const telling = simulated.length > 0 ? simulated : samples;
  if (telling.length === 0 || telling.some(({ fields }) => fields.lumi === undefined)) return undefined;
  // Runs A to D of one year, or simulation without a year, share one luminosity.
  const byYear =
    telling.every(({ fields }) => fields.year !== undefined) || (simulated.length > 0 && telling.every(eraOf));
  const periods = new Map(
    telling.map((sample) => [`${byYear ? eraOf(sample) : ''} ${sample.fields.lumi}`, Number(sample.fields.lumi)]),
  );
  return [...periods.values()].reduce((sum, lumi) => sum + lumi);
}

function plainParts(sums: readonly RegionSum[]): Map<string, string[]> {
  const parts = new Map<string, string[]>();
  for (const { name, regions } of sums)
    parts.set(
      name,
      regions.flatMap((region) => parts.get(region) ?? region),
    );
  return parts;
}

/** A sample gives way to a data-driven estimate only in the eras for which that estimate was run. */
function isReplaced({ sample }: SampleResults, all: readonly SampleResults[]): boolean {
  const { replacedBy } = sample.dataset ?? {};
  const covers = ({ sample: other }: SampleResults): boolean =>
    other.dataset?.estimateSign === 1 &&
    groupOf(other) === replacedBy &&
    (sample.fields.year === undefined || other.fields.year === undefined || eraOf(other) === eraOf(sample));
  return replacedBy !== undefined && all.some(covers);
}

/** Scales each sample to its cross-section and adds the samples of each group; of one era only, if that is given. */
export function combineSamples(results: RunResults, config: Config, logger: Logger, era?: string): Combination {
  const inEra = results.samples.filter(({ sample }) => era === undefined || eraOf(sample) === era);
  const warnings = new Set(splitWarnings(inEra));
  const used = inEra.filter((one) => !isReplaced(one, inEra));
  const members = used.map((one) => ({ ...one, ...normalisationOf(one, (message) => warnings.add(message)) }));
  const sumsFor = (sample?: SampleDescription): readonly RegionSum[] =>
    (sample ? config.forSample(sample) : config).read(regionSumSettings).regionSumConfig;
  const groups = [...new Set(used.map(({ sample }) => groupOf(sample)))].flatMap((name): Group[] => {
    const inGroup = members.filter(({ sample }) => groupOf(sample) === name);
    const samples = inGroup.map(({ sample }) => sample).filter(({ dataset }) => !dataset?.alternativeTo);
    const present = new Set(samples.map(({ dataset }) => dataset?.name));
    const usable = inGroup.filter(({ sample }) => {
      const missing = sample.dataset?.alternativeTo?.find((nominal) => !present.has(nominal));
      if (missing)
        warnings.add(`The alternative sample ${sample.name} is left out of the sums, because ${missing} was not run.`);
      return !missing;
    });
    if (samples.length === 0) return [];
    const dataDriven = samples[0].dataset?.estimateSign !== undefined;
    const entries = withRegionSums(sumGroup(name, usable), sumsFor(samples[0]));
    return [{ name, isData: !dataDriven && samples[0].dtype === 'data', dataDriven, samples, entries }];
  });
  for (const warning of warnings) logger.warn(warning);
  return {
    groups,
    lumi: lumiOf(inEra.map(({ sample }) => sample)),
    regionParts: plainParts(sumsFor()),
    normalisations: new Map(
      members.map(({ sample, factor, sumOfWeights, origin }) => [sample.name, { factor, sumOfWeights, origin }]),
    ),
    warnings: [...warnings],
  };
}
