// Which sum of weights the events that were read stand for: the manifest's, the files' own, or the counted one.
import type { DatasetFacts } from '../datasets/sample.js';
import { ConfigError, UnknownResultError } from '../errors.js';
import { filesRead, isCutByRange, isPreselected, shareRead, shortfallOf, type Coverage } from './coverage.js';
import { nominalWithRole } from './entry.js';
import type { SampleResults, Warn } from './results.js';

/** Float32 weights that are summed in another order agree far better than this. */
const TOLERANCE = 1e-4;
const SKIM_REMEDY = 'set sumWeightsBranch=genEventSumw, or give sum_weights.';

export interface SumOfWeights {
  readonly sumOfWeights: number;
  /** Where it is from. */
  readonly origin: string;
  readonly isCounted?: boolean;
}

export const shown = (value: number): string => String(Number(value.toPrecision(7)));

export const differ = (a: number, b: number): boolean => Math.abs(a - b) > TOLERANCE * Math.abs(b);

/** Over the files that were read, each by the share of its entries. Nothing unless all of them say. */
export function generatedTotal(
  coverage: Coverage,
  what: 'sumOfWeights' | 'sumOfSquares' | 'events',
): number | undefined {
  let total = 0;
  for (const file of filesRead(coverage)) {
    const [value, share] = [file.generated?.[what], shareRead(file)];
    if (value === undefined || Number.isNaN(share)) return undefined;
    total += value * share;
  }
  return total;
}

function warnIfSkimmed(
  { coverage }: SampleResults,
  { name, countedWeight }: DatasetFacts,
  counted: number,
  warn: Warn,
): void {
  const files = filesRead(coverage);
  if (files.some(isPreselected)) {
    return warn(
      `${name} is normalised to the events that were read, but its files hold only some of those that were generated, as skims do. The yields are too high: ${SKIM_REMEDY}`,
    );
  }
  if (coverage.events === 0 || isCutByRange(coverage)) return;
  const isOfGenWeight = countedWeight === 'genWeight';
  const [ours, theirs] = isOfGenWeight
    ? [counted, generatedTotal(coverage, 'sumOfWeights')]
    : [coverage.events, generatedTotal(coverage, 'events')];
  if (theirs === undefined || !differ(ours, theirs)) return;
  warn(
    `${name} is normalised to its counted ${isOfGenWeight ? 'sum of weights' : 'events'}, ${shown(ours)}, but its Runs tree says ${shown(theirs)}. ` +
      `If the files are skimmed, the yields are too high: ${SKIM_REMEDY}`,
  );
}

function countedSum({ entries, coverage }: SampleResults, { name, place, countedWeight }: DatasetFacts): SumOfWeights {
  const counter = nominalWithRole(entries, 'sumOfWeights');
  if (counter)
    return { sumOfWeights: counter.sumw[1], origin: `counted ${countedWeight ?? 'weights'}`, isCounted: true };
  if (countedWeight === undefined) return { sumOfWeights: coverage.events, origin: 'counted events', isCounted: true };
  throw new UnknownResultError(`The sum of ${countedWeight} is not counted for ${name}.`, {
    place,
    hint: 'Leave the counters on, or give the dataset sum_weights.',
  });
}

/** From the place that `sum_weights_branch` names in each file. */
function storedSum(results: SampleResults, facts: DatasetFacts, source: string, warn: Warn): SumOfWeights | undefined {
  const { coverage, entries } = results;
  const [files, sumOfWeights] = [filesRead(coverage), generatedTotal(coverage, 'sumOfWeights')];
  if (sumOfWeights === undefined) return undefined;
  const origin = files.some(({ generated }) => generated?.isObject) ? source : `Runs tree, ${source}`;
  if (!isCutByRange(coverage)) return { sumOfWeights, origin };
  const isCountable = nominalWithRole(entries, 'sumOfWeights') && files.every((file) => isPreselected(file) === false);
  if (isCountable) return countedSum(results, facts);
  warn(
    `Only a range of the entries of ${facts.name} was read, so its sum of weights is estimated from their share of ${source}.`,
  );
  return { sumOfWeights, origin: `share of ${origin}` };
}

export function chooseSum(results: SampleResults, facts: DatasetFacts, warn: Warn): SumOfWeights {
  const { sum_weights: stated, sum_weights_branch: source } = results.sample.fields;
  const shortfall = shortfallOf(results.coverage);
  if (stated !== undefined && shortfall === undefined) return { sumOfWeights: Number(stated), origin: 'manifest' };
  const unused = `The ${stated === undefined ? 'Runs tree' : 'sum_weights'} of ${facts.name} is not used, because ${shortfall}.`;
  const stored = source === undefined ? undefined : storedSum(results, facts, String(source), warn);
  if (stored) {
    if (stated !== undefined) warn(`${unused} Those files give the sum.`);
    return stored;
  }
  if (source !== undefined && stated === undefined && !isCutByRange(results.coverage)) {
    throw new ConfigError(`${source} could not be read in every file of ${facts.name}.`, {
      place: facts.place,
      hint: 'Run again, or give the dataset sum_weights.',
    });
  }
  const counted = countedSum(results, facts);
  if (stated === undefined && source === undefined) warnIfSkimmed(results, facts, counted.sumOfWeights, warn);
  else
    warn(
      `${unused} The events that were read are scaled to the whole cross-section, which is too much if the files are skimmed.`,
    );
  return counted;
}
