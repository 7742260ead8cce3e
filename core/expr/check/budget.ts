import { messageOf } from '../../errors.js';
import { TooDeepError } from '../ir/term.js';
import type { Site } from '../site.js';

/** Counted through definitions and function calls. */
const MOST_DEPTH = 600;
const MOST_STEPS = 500_000;

let depth = 0;
let steps = 0;

function tooDeep(site: Site): Error {
  const hint = 'A function may not call itself. For many alternatives, write [1, 2, 3].includes(x).';
  return site.error('The expression is too deep or too large', hint);
}

/** Stops a function that calls itself, or an expression that unfolds without measure. */
export function withinBudget<Result>(site: Site, step: () => Result): Result {
  if (depth === 0) steps = 0;
  if (depth >= MOST_DEPTH || ++steps > MOST_STEPS) throw tooDeep(site);
  depth++;
  try {
    return step();
  } catch (error) {
    if (error instanceof TooDeepError) throw site.error(error.reason, error.hint);
    // Fields and elements are worked out lazily, so a long chain of them takes stack that `depth` does not count.
    throw messageOf(error) === 'Maximum call stack size exceeded' ? tooDeep(site) : error;
  } finally {
    depth--;
  }
}
