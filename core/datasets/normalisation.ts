import { ConfigError, formatPlace } from '../errors.js';
import type { Histogram } from '../hist/histogram.js';
import type { SampleResults } from '../output/run-results.js';
import type { DatasetFacts, RunsTotals } from './sample.js';

/** Float32 weights that are summed in another order agree far better than this. */
const TOLERANCE = 1e-4;
/** Scale factors move the typical event weight by much less than this. */
const SUSPICIOUS_RATIO = 10;

type Warn = (message: string) => void;

export interface Normalisation {
  readonly factor: number;
  readonly sumOfWeights?: number;
  /** Where that sum is from. */
  readonly origin?: string;
}

const shown = (value: number): string => String(Number(value.toPrecision(7)));

export function histogramAt({ entries }: SampleResults, path: string): Histogram | undefined {
  const object = entries.find((entry) => entry.path === path && entry.variation === undefined)?.object;
  return object?.kind === 'histogram' ? object : undefined;
}

function isCutByRange({ events }: SampleResults, { entryRange }: DatasetFacts): boolean {
  return entryRange !== undefined && (entryRange.first > 0 || events >= (entryRange.last ?? Infinity));
}

/** Why less than the whole dataset was read, if so. */
function shortfallOf(results: SampleResults, facts: DatasetFacts): string | undefined {
  if (isCutByRange(results, facts)) return 'only a range of its entries was read';
  const { fileCount = results.sample.files.length } = facts;
  const read = filesRead(results).length;
  return read < fileCount ? `only ${read} of its ${fileCount} files ${read === 1 ? 'was' : 'were'} read` : undefined;
}

function filesRead({ sample, skippedFiles }: SampleResults): string[] {
  const skipped = new Set(skippedFiles);
  return sample.files.filter((file) => !skipped.has(file));
}

function runsTotal(results: SampleResults, { runs }: DatasetFacts, what: keyof RunsTotals): number | undefined {
  const values = filesRead(results).map((file) => runs?.byFile[file]?.[what]);
  return values.every((value) => value !== undefined) ? values.reduce((sum, value) => sum + value, 0) : undefined;
}

function notCounted({ name, place, countedWeight }: DatasetFacts): ConfigError {
  return new ConfigError(`The sum of ${countedWeight} is not counted for ${name}.`, {
    place,
    hint: 'Leave the counters on, or give the dataset sum_weights.',
  });
}

/** Refuses a sample that will need a counted sum of weights and has no counter. */
export function checkCounted(results: SampleResults): void {
  const { name, dtype, fields, dataset: facts } = results.sample;
  if (dtype === 'data' || !facts?.isNormalized || facts.countedWeight === undefined) return;
  if (fields.sum_weights !== undefined || fields.sum_weights_branch !== undefined) return;
  if (!histogramAt(results, `counter_weightSum_${name}`)) throw notCounted(facts);
}

function countedSum(results: SampleResults, facts: DatasetFacts, warn: Warn): Required<Omit<Normalisation, 'factor'>> {
  const counter = histogramAt(results, `counter_weightSum_${results.sample.name}`);
  if (!counter && facts.countedWeight !== undefined) throw notCounted(facts);
  const sumOfWeights = counter?.sumw[1] ?? results.events;
  const isOfGenWeight = facts.countedWeight === 'genWeight';
  const [counted, generated] = isOfGenWeight
    ? [sumOfWeights, runsTotal(results, facts, 'sumOfWeights')]
    : [results.events, runsTotal(results, facts, 'events')];
  if (
    generated !== undefined &&
    !isCutByRange(results, facts) &&
    Math.abs(generated - counted) > TOLERANCE * Math.abs(generated)
  ) {
    warn(
      `${facts.name} is normalised to its counted ${isOfGenWeight ? 'sum of weights' : 'events'}, ${shown(counted)}, but its Runs tree says ${shown(generated)}. ` +
        'If the files are skimmed, the yields are too high: set sumWeightsBranch=genEventSumw, or give sum_weights.',
    );
  }
  return { sumOfWeights, origin: counter ? `counted ${facts.countedWeight ?? 'weights'}` : 'counted events' };
}

function chooseSum(results: SampleResults, facts: DatasetFacts, warn: Warn): Required<Omit<Normalisation, 'factor'>> {
  const { sum_weights: stated, sum_weights_branch: branch } = results.sample.fields;
  const shortfall = shortfallOf(results, facts);
  if (stated !== undefined && shortfall === undefined) return { sumOfWeights: Number(stated), origin: 'manifest' };
  const fromRuns =
    branch === undefined || isCutByRange(results, facts) ? undefined : runsTotal(results, facts, 'sumOfWeights');
  if (fromRuns !== undefined) {
    if (stated !== undefined)
      warn(
        `The sum_weights of ${facts.name} is not used, because ${shortfall}. The Runs trees of those files give the sum.`,
      );
    return { sumOfWeights: fromRuns, origin: `Runs tree, ${branch}` };
  }
  if (branch !== undefined && stated === undefined && !isCutByRange(results, facts)) {
    throw new ConfigError(`The Runs tree could not be read in every file of ${facts.name}.`, {
      place: facts.place,
      hint: 'Run again, or give the dataset sum_weights.',
    });
  }
  if (stated !== undefined || branch !== undefined) {
    warn(
      `The ${stated === undefined ? 'Runs tree' : 'sum_weights'} of ${facts.name} is not used, because ${shortfall}. ` +
        'The events that were read are scaled to the whole cross-section, which is too much if the files are skimmed.',
    );
  }
  return countedSum(results, facts, warn);
}

function typicalSummedWeight(results: SampleResults, facts: DatasetFacts, origin: string): number | undefined {
  const counter = histogramAt(results, `counter_weightSum_${results.sample.name}`);
  if (counter) return Math.sqrt(counter.sumw2[1] / results.events);
  if (origin.startsWith('counted')) return 1;
  const [sum, events] = [runsTotal(results, facts, 'sumOfWeights'), runsTotal(results, facts, 'events')];
  return sum !== undefined && events ? sum / events : undefined;
}

/** The commonest wrong normalisation: the generator weight is in the sum but not in the event weight, or the reverse. */
function checkWeightScale(results: SampleResults, facts: DatasetFacts, origin: string, warn: Warn): void {
  if (results.events === 0 || results.sample.weight) return;
  const summed = typicalSummedWeight(results, facts, origin);
  const audit = histogramAt(results, 'weight_audit_weight_nominal');
  const applied = audit ? Math.max(Math.abs(audit.sumw[3]), Math.abs(audit.sumw[4])) : 1;
  // With no event selected there is no weight to compare.
  if (!(applied > 0 && applied < Infinity) || !summed) return;
  const isUnweighted = !audit && Math.abs(summed - 1) > TOLERANCE;
  const mean = audit ? Math.abs(audit.sumw[2]) : 1;
  if (!isUnweighted && applied * SUSPICIOUS_RATIO > summed && mean < summed * SUSPICIOUS_RATIO) return;
  warn(
    `The events of ${facts.name} weigh about ${Number(mean.toPrecision(2))} in histograms, but about ${Number(summed.toPrecision(2))} in the sum of weights` +
      ` (${origin}). The generator weight belongs in both weightConfig and counterWeightBranch.`,
  );
}

/** What a sample's weighted results are multiplied by. */
export function normalisationOf(results: SampleResults, warnAnywhere: Warn): Normalisation {
  const { dtype, fields, dataset: facts } = results.sample;
  if (!facts) return { factor: 1 };
  const warn: Warn = (message) => warnAnywhere(`${formatPlace(facts.place)}: ${message}`);
  const sign = facts.estimateSign ?? 1;
  if (!facts.isNormalized) return { factor: sign };
  if (dtype === 'data') {
    const shortfall = shortfallOf(results, facts);
    if (shortfall)
      warn(`The dataset ${facts.name} has less luminosity than simulation is scaled to, because ${shortfall}.`);
    return { factor: sign };
  }
  const { sumOfWeights, origin } = chooseSum(results, facts, warn);
  if (!(sumOfWeights > 0 && sumOfWeights < Infinity)) {
    throw new ConfigError(
      `The sum of weights of ${facts.name} is ${sumOfWeights === 0 ? 'zero' : shown(sumOfWeights)} (${origin}), so it cannot be scaled to its cross-section.`,
      {
        place: facts.place,
        hint:
          results.events === 0
            ? 'It has no events. Give it sum_weights, or take it out.'
            : 'Check counterWeightBranch, or give the dataset sum_weights.',
      },
    );
  }
  checkWeightScale(results, facts, origin, warn);
  const factors = [fields.lumi, fields.xsec, fields.filter_efficiency, fields.kfac, fields.extra_scale];
  return {
    factor: factors.reduce<number>((product, factor) => product * Number(factor ?? 1), sign) / sumOfWeights,
    sumOfWeights,
    origin,
  };
}
