// What a skim inherits of its run's coverage, so that results from it equal those from the files that it was made of.
import { encodeSkimRecord, RATE_PREFIX, RECORD_PATH, SELECTION_PATH } from '../datasets/skim-record.js';
import { sha256 } from '../sha256.js';
import { availableIn, filesRead, originsOf, shortfallOf } from './coverage.js';
import { rateSumsOf } from './kept-rates.js';
import type { SampleResults } from './results.js';
import { generatedTotal } from './sum-of-weights.js';

export interface SkimNotes {
  /** To store beside the events, by name. */
  readonly texts: Readonly<Record<string, string>>;
  /** What the events that were read stand for, where the inputs' `Runs` trees do not say it. */
  readonly sumOfWeights?: number;
  /** Further leaves for the `Runs` tree. */
  readonly sums: Readonly<Record<string, number>>;
  /** Whether an input is itself a skim, so that its events may not be all that were generated. */
  readonly isOfSkim: boolean;
}

type Covered = Pick<SampleResults, 'sample' | 'entries' | 'coverage'>;

/** Parts get shares by their entries, which add up to the whole. */
function foreignSum({ sample, coverage }: Covered): number | undefined {
  const [stated, files] = [sample.dataset && sample.fields.sum_weights, filesRead(coverage)];
  if (stated && shortfallOf(coverage) === undefined) return Number(stated);
  if (files.some(({ generated }) => generated?.isObject)) return generatedTotal(coverage, 'sumOfWeights');
  if (!stated || generatedTotal(coverage, 'sumOfWeights') !== undefined) return undefined;
  const { events, isExact } = availableIn(coverage);
  return isExact ? (Number(stated) * coverage.events) / events : NaN;
}

export function skimNotesOf(results: Covered, selection: string): SkimNotes {
  const files = filesRead(results.coverage);
  const withCuts = (earlier = ''): string | undefined =>
    selection === '' ? earlier || undefined : sha256(earlier + selection).slice(0, 16);
  const origins = files.flatMap(originsOf).map((origin) => ({ ...origin, cuts: withCuts(origin.cuts) }));
  return {
    texts: { [SELECTION_PATH]: selection, [RECORD_PATH]: encodeSkimRecord(origins) },
    sumOfWeights: foreignSum(results),
    sums: Object.fromEntries([...rateSumsOf(results).sums].map(([path, sum]) => [RATE_PREFIX + path, sum])),
    isOfSkim: files.some(({ isSkim }) => isSkim),
  };
}
