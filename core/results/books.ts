// The books of a run over a manifest: how each sample's yield came about, and how the prediction meets the data.
import { availableIn } from './coverage.js';
import { nominalWithRole, type MetaEntry } from './entry.js';
import type { RunResults } from './results.js';
import type { Combination } from './sum.js';

/** With its statistical uncertainty. */
export interface Yield {
  readonly value: number;
  readonly error: number;
}

/** What is blinded is NaN. */
export interface SampleLine {
  readonly name: string;
  readonly isData: boolean;
  readonly read: number;
  readonly available: number;
  /** Some files were never opened, so there are more. */
  readonly hasMore: boolean;
  readonly sumOfWeights?: number;
  /** Where that sum is from, or why the sample is in no sum. */
  readonly origin?: string;
  /** In pb, with the filter efficiency and the further factors. */
  readonly crossSection?: number;
  readonly lumi?: number;
  readonly factor?: number;
  readonly yield?: Yield;
}

export interface RegionLine {
  readonly name: string;
  readonly data?: number;
  /** Of all backgrounds. */
  readonly prediction?: Yield;
  readonly ratio?: Yield;
}

export interface Books {
  readonly samples: readonly SampleLine[];
  readonly regions: readonly RegionLine[];
}

type Sums = readonly [sumw: number, sumw2: number];

const asYield = ([sumw, sumw2]: Sums, factor = 1): Yield => ({
  value: sumw * factor,
  error: Math.sqrt(sumw2) * Math.abs(factor),
});

/** By region, with the whole selection first. */
function yieldsIn(entries: readonly MetaEntry[]): Map<string, Sums> {
  const yields = nominalWithRole(entries, 'yields');
  return new Map(yields?.axes[0].binLabels?.map((name, i) => [name, [yields.sumw[i + 1], yields.sumw2[i + 1]]]));
}

function regionLines({ groups, regionParts }: Combination, hides: (region?: string) => boolean): RegionLine[] {
  const sides = [
    groups.filter(({ isData }) => isData),
    groups.filter(({ isData, samples }) => !isData && !samples[0].fields.signal),
  ];
  const [data, backgrounds] = sides.map((side) => side.map(({ entries }) => yieldsIn(entries)));
  const names = new Set([...data, ...backgrounds].flatMap((yields) => [...yields.keys()]));
  return [...names, ...(names.size > 0 ? regionParts.keys() : [])].map((name) => {
    const [observed, prediction] = [data, backgrounds].map((side) => {
      const terms = side.flatMap((yields) =>
        (regionParts.get(name) ?? [name]).flatMap((part) => (yields.has(part) ? [yields.get(part)!] : [])),
      );
      return terms.length > 0 ? asYield(terms.reduce((a, b) => [a[0] + b[0], a[1] + b[1]])) : undefined;
    });
    if (!observed) return { name, prediction };
    if (hides(name)) return { name, data: NaN, prediction, ratio: prediction && { value: NaN, error: NaN } };
    if (!prediction?.value) return { name, data: observed.value, prediction };
    const value = observed.value / prediction.value;
    const error = Math.hypot(observed.error, value * prediction.error) / Math.abs(prediction.value);
    return { name, data: observed.value, prediction, ratio: { value, error } };
  });
}

/** Nothing without a manifest. `hides` says whether a region's data are blinded; without a name, the selection's. */
export function booksOf(
  results: RunResults,
  combination: Combination,
  hides: (region?: string) => boolean,
): Books | undefined {
  if (!results.samples.some(({ sample }) => sample.dataset)) return undefined;
  const samples = results.samples.map(({ sample: { name, dtype, fields, dataset }, entries, coverage }): SampleLine => {
    const normalisation = combination.normalisations.get(name);
    const { events, isExact } = availableIn(coverage);
    const [whole] = yieldsIn(entries).values();
    const isData = dtype === 'data' && !dataset?.estimateSign;
    const counts =
      dtype === 'data' && hides() ? { read: NaN, available: NaN } : { read: coverage.events, available: events };
    const factors = [fields.xsec, fields.filter_efficiency, fields.kfac, fields.extra_scale];
    const isScaled = dtype === 'mc' && dataset?.isNormalized;
    return {
      name,
      isData,
      ...counts,
      hasMore: !isExact,
      sumOfWeights: normalisation?.sumOfWeights,
      origin: normalisation ? normalisation.origin : 'in no sum',
      crossSection: isScaled
        ? factors.reduce<number>((product, factor) => product * Number(factor ?? 1), 1)
        : undefined,
      lumi: fields.lumi === undefined ? (isScaled ? 1 : undefined) : Number(fields.lumi),
      factor: normalisation?.factor,
      yield: normalisation && whole && asYield(whole, isData && hides() ? NaN : normalisation.factor),
    };
  });
  return { samples, regions: regionLines(combination, hides) };
}
