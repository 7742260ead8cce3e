import type { Site } from '../site.js';

/** Counted through definitions and function calls. */
const MOST_DEPTH = 600;
const MOST_STEPS = 500_000;

let depth = 0;
let steps = 0;

/** Stops a function that calls itself, or an expression that unfolds without measure. */
export function withinBudget<Result>(site: Site, step: () => Result): Result {
  if (depth === 0) steps = 0;
  if (depth >= MOST_DEPTH || ++steps > MOST_STEPS) {
    throw site.error('The expression is too deep or too large', 'A function may not call itself.');
  }
  depth++;
  try {
    return step();
  } finally {
    depth--;
  }
}
