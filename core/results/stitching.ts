// Samples that overlap in phase space each estimate the same cross-section in a stitching bin. Weighting each by its
// share of the bin's effective events averages those estimates, so nothing counts twice.
import { ConfigError } from '../errors.js';
import { edgesOf, type Histogram } from '../hist/histogram.js';
import type { SampleResults } from './results.js';
import { nominalWithRole } from './entry.js';
import { overlap, periodsAmong, type Period } from '../datasets/periods.js';
import type { DatasetFacts } from '../datasets/sample.js';

interface StitchedGroup {
  readonly name: string;
  readonly edges: readonly number[];
  /** For each sample, the factor in each bin. */
  readonly factors: ReadonlyMap<string, readonly number[]>;
}

interface Counted {
  readonly name: string;
  readonly dataset: DatasetFacts;
  readonly period: Period;
  readonly variation?: string;
  readonly counter: Histogram;
}

function counted(results: SampleResults, dataset: DatasetFacts, period: Period): Counted {
  const { name, fields } = results.sample;
  const counter =
    nominalWithRole(results.entries, 'stitchingSigns') ?? nominalWithRole(results.entries, 'stitchingWeights');
  if (!counter) {
    throw new ConfigError(`The stitching bins of ${name} were not counted.`, {
      hint: 'Set counterIntWeightBranch to the bin of each event, and run again.',
    });
  }
  const [{ bins, lower, upper }] = counter.axes;
  if (counter.sumw2[0] > 0 || counter.sumw2[bins + 1] > 0) {
    throw new ConfigError(`${name} has events outside the stitching bins, which go from ${lower} to ${upper}.`, {
      hint: 'Widen them with counterIntWeightBranchNBins, counterIntWeightBranchMin and counterIntWeightBranchMax.',
    });
  }
  return { name, dataset, period, variation: fields.variation?.toString(), counter };
}

/** The parts of a split dataset have counted the same events. */
function countIn(samples: readonly Counted[], bin: number): number {
  const byDataset = new Map(samples.map(({ dataset, counter }) => [dataset.name, counter.sumw[bin + 1]]));
  return [...byDataset.values()].reduce((sum, count) => sum + count, 0);
}

function factorOf(sample: Counted, group: readonly Counted[], bin: number): number {
  const share = (part: readonly Counted[], whole: readonly Counted[]): number =>
    countIn(whole, bin) === 0 ? 0 : countIn(part, bin) / countIn(whole, bin);
  const peers = group.filter(({ period }) => overlap(period, sample.period));
  const nominal = peers.filter(({ dataset }) => !dataset.alternativeTo);
  const { alternativeTo } = sample.dataset;
  if (!alternativeTo) return share([sample], nominal);
  // Alternative samples divide among them the share of those that they stand in for.
  const replaced = nominal.filter(({ dataset }) => alternativeTo.includes(dataset.name));
  const standIns = peers.filter(
    ({ variation, dataset }) =>
      variation === sample.variation && dataset.alternativeTo?.join() === alternativeTo.join(),
  );
  return share(replaced, nominal) * share([sample], standIns);
}

/** The factors for the simulated samples of each group. Samples of different years or eras do not overlap. */
export function stitchGroups(samples: readonly SampleResults[]): StitchedGroup[] {
  const periodOf = periodsAmong(samples.map(({ sample }) => sample));
  const all = samples.flatMap((results) => {
    const { dtype, dataset } = results.sample;
    return dtype === 'mc' && dataset ? [counted(results, dataset, periodOf(results.sample))] : [];
  });
  if (all.length === 0) {
    throw new ConfigError('There is no simulated dataset to stitch.', { hint: 'Run with a datasetManifest.' });
  }
  return [...new Set(all.map(({ dataset }) => dataset.group))].map((name) => {
    const group = all.filter(({ dataset }) => dataset.group === name);
    const edges = edgesOf(group[0].counter.axes[0]);
    if (group.some(({ counter }) => edgesOf(counter.axes[0]).join() !== edges.join())) {
      throw new ConfigError(`The samples of ${name} were counted in different stitching bins.`, {
        hint: 'Run them with one config.',
      });
    }
    let bins = edges.length - 1;
    while (bins > 1 && group.every(({ counter }) => counter.sumw2[bins] === 0)) bins--;
    const factorsOf = (sample: Counted): number[] => Array.from({ length: bins }, (_, i) => factorOf(sample, group, i));
    return { name, edges: edges.slice(0, bins + 1), factors: new Map(group.map((one) => [one.name, factorsOf(one)])) };
  });
}

/** A correction set in correctionlib's schema 2, with a correction for each group. */
export function stitchingJson(groups: readonly StitchedGroup[]): string {
  const corrections = groups.map(({ name, edges, factors }) => ({
    name,
    description: `Stitching factors of the samples of ${name}`,
    version: 1,
    inputs: [
      { name: 'sample_name', type: 'string' },
      { name: 'stitch_id', type: edges.every((edge, i) => edge === Math.floor(edges[0]) + 0.5 + i) ? 'int' : 'real' },
    ],
    output: { name: 'weight', type: 'real' },
    data: {
      nodetype: 'category',
      input: 'sample_name',
      content: [...factors].map(([key, content]) => ({
        key,
        value: { nodetype: 'binning', input: 'stitch_id', edges, content, flow: 'clamp' },
      })),
    },
  }));
  return `${JSON.stringify({ schema_version: 2, corrections }, undefined, 1)}\n`;
}
