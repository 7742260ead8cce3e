// What is it multiplied by? From a sample's fields, its coverage and its counters to a factor, with its reasons.
import type { DatasetFacts } from '../datasets/sample.js';
import { ConfigError, formatPlace } from '../errors.js';
import { filesRead, lacksOrigins, shortfallOf } from './coverage.js';
import { nominalWithRole } from './entry.js';
import { keptRates } from './kept-rates.js';
import type { SampleResults, Warn } from './results.js';
import { chooseSum, differ, generatedTotal, shown, type SumOfWeights } from './sum-of-weights.js';

/** Scale factors move the typical event weight by much less than this. */
const SUSPICIOUS_RATIO = 10;

export interface Normalisation extends Partial<SumOfWeights> {
  readonly factor: number;
  /** A further factor for each variation that keeps the rate. */
  readonly rates: ReadonlyMap<string, number>;
}

/**
 * What an event weighs in the sum, at the least and at the most. Negative weights pull the mean of all events
 * towards zero, but not their root mean square.
 */
function summedWeightRange({ entries, coverage }: SampleResults, { isCounted }: SumOfWeights): number[] {
  const [sum, events] = [generatedTotal(coverage, 'sumOfWeights'), generatedTotal(coverage, 'events')];
  if (!isCounted && sum !== undefined && events) {
    const squares = generatedTotal(coverage, 'sumOfSquares') ?? 0;
    return [sum / events, Math.max(sum / events, Math.sqrt(squares / events))];
  }
  const counter = nominalWithRole(entries, 'sumOfWeights');
  if (!counter) return isCounted ? [1, 1] : [];
  const counted = Math.sqrt(counter.sumw2[1] / coverage.events);
  return [counted, counted];
}

/** The commonest wrong normalisation: the generator weight is in the sum but not in the event weight, or the reverse. */
function checkWeightScale(results: SampleResults, name: string, sum: SumOfWeights, warn: Warn): void {
  if (results.coverage.events === 0 || results.sample.weight) return;
  const [summed, most] = summedWeightRange(results, sum);
  const audit = nominalWithRole(results.entries, 'eventWeightAudit');
  const applied = audit ? Math.max(Math.abs(audit.sumw[3]), Math.abs(audit.sumw[4])) : 1;
  // With no event selected there is no weight to compare.
  if (!(applied > 0 && applied < Infinity) || !summed) return;
  const isUnweighted = !audit && differ(summed, 1);
  const mean = audit ? Math.abs(audit.sumw[2]) : 1;
  if (!isUnweighted && applied * SUSPICIOUS_RATIO > summed && mean < most * SUSPICIOUS_RATIO) return;
  warn(
    `The events of ${name} weigh about ${Number(mean.toPrecision(2))} in histograms, but about ${Number(summed.toPrecision(2))} in the sum of weights` +
      ` (${sum.origin}). The generator weight belongs in both weightConfig and counterWeightBranch.`,
  );
}

function checkLuminosity({ coverage }: SampleResults, name: string, warn: Warn): void {
  const cause = lacksOrigins(filesRead(coverage)) ? 'its skims were made from part of a file' : undefined;
  const shortfall = shortfallOf(coverage) ?? cause;
  if (shortfall) warn(`The dataset ${name} has less luminosity than simulation is scaled to, because ${shortfall}.`);
}

function refuseSum({ coverage }: SampleResults, facts: DatasetFacts, { sumOfWeights, origin }: SumOfWeights): never {
  throw new ConfigError(
    `The sum of weights of ${facts.name} is ${sumOfWeights === 0 ? 'zero' : shown(sumOfWeights)} (${origin}), so it cannot be scaled to its cross-section.`,
    {
      place: facts.place,
      hint:
        coverage.events === 0 && origin.startsWith('counted')
          ? 'It has no events. Give it sum_weights, or take it out.'
          : 'Check counterWeightBranch, or give the dataset sum_weights.',
    },
  );
}

/** `isRehearsal` says that no event has been read yet, so that nothing has been counted. */
export function normalisationOf(results: SampleResults, warnAnywhere: Warn, isRehearsal = false): Normalisation {
  const { sample, coverage } = results;
  const { dtype, fields, dataset: facts } = sample;
  const warn: Warn = (message) => warnAnywhere(facts ? `${formatPlace(facts.place)}: ${message}` : message);
  const sign = facts?.estimateSign ?? 1;
  if (dtype === 'data' || !facts?.isNormalized) {
    if (facts?.isNormalized) checkLuminosity(results, facts.name, warn);
    return { factor: sign, rates: keptRates(results, undefined, warn) };
  }
  const sum = chooseSum(results, facts, warn);
  const rates = keptRates(results, isRehearsal ? undefined : sum, warn);
  if (!(sum.sumOfWeights > 0 && sum.sumOfWeights < Infinity)) {
    if (isRehearsal && sum.isCounted && coverage.files.some(({ entries }) => entries !== 0))
      return { factor: sign, rates };
    // A part may well be empty. It must still be stored, to be merged with the rest.
    if (shortfallOf(coverage) === undefined || Number.isNaN(sum.sumOfWeights)) refuseSum(results, facts, sum);
    warn(`The part of ${facts.name} that was read has no positive sum of weights, and so is left out of the sums.`);
    return { ...sum, factor: 0, rates };
  }
  checkWeightScale(results, facts.name, sum, warn);
  const factors = [fields.lumi, fields.xsec, fields.filter_efficiency, fields.kfac, fields.extra_scale];
  const expected = factors.reduce<number>((product, factor) => product * Number(factor ?? 1), sign);
  return { ...sum, factor: expected / sum.sumOfWeights, rates };
}
