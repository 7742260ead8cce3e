// How a kernel and its caller talk. A kernel is `run(events, from, count)`, and finds all else in records at a fixed
// place in the heap: one for its own state, one for each term that its shape is given, and one for each scratch list.
import { LAYOUT } from '../../wasm/heap.js';

const RECORD_BYTES = 24;

export const MOST_RECORDS = Math.floor((LAYOUT.blocks - LAYOUT.arguments) / RECORD_BYTES) - 1;

export function addressOfRecord(index: number): number {
  return LAYOUT.arguments + RECORD_BYTES * (index + 1);
}

/** Where in the list of events the kernel is, and the number of the site that it last called. */
export const STATE = { position: LAYOUT.arguments, site: LAYOUT.arguments + 4 };

/** The words of a column, a list or a table, as in a `Slot`. */
export const COLUMN = { values: 0, starts: 4, ends: 8, size: 12, capacity: 16 };

/** A number is given both ways. A `big` takes the place of both. */
export const CONSTANT = { double: 0, word: 8 };

/** What a kernel returns. Unless it has stopped between two events, the event at its position is not done. */
export const OUTCOME = {
  stopped: 0,
  failed: 1,
  tooManySteps: 2,
  /** Plus the number of the record whose list needs more room. */
  full: 3,
};

/** A step is one turn of a loop. After so many a kernel stops, so that signals get their turn. */
export const STEPS_PER_RUN = 2 ** 20;
/** Nobody knows how long a user's function takes. */
export const STEPS_PER_CALL = 2 ** 14;
/** For one nest of loops in one event. */
export const MOST_STEPS = 500_000_000;
