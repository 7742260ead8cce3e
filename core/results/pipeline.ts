// What run, resume, merge and plot all do with unscaled results: doubt them, normalise them, and sum them.
import type { RunLogger } from '../logger.js';
import { doubtsAbout } from './doubts.js';
import type { RunResults } from './results.js';
import { sumResults, type Combination } from './sum.js';

export function reckon(results: RunResults, { passing }: RunLogger, { isRehearsal = false } = {}): Combination {
  for (const doubt of doubtsAbout(results.samples)) passing.warn(doubt);
  return sumResults(results, (message) => passing.warn(message), { isRehearsal });
}
