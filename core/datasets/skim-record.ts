// What a skim holds beside its events, so that it can stand in for the files that it was made from.
import { EventloomError } from '../errors.js';

export const RUNS_TREE = 'Runs';
/** Begins the names of the leaves of that tree which hold the sums for `keepRate`. */
export const RATE_PREFIX = 'eventloom_';
/** The text of a skim's cuts. Skims of release 0.1 have no other mark. */
export const SELECTION_PATH = 'selection';
export const RECORD_PATH = 'eventloom_skim';
const RECORD_VERSION = 1;

/** The entries from the first up to, but without, the end. */
export type Range = readonly [first: number, end: number];

/** Entries of a file that is no skim, or of one that does not say what it was made from. */
export interface Origin {
  readonly uuid: string;
  readonly tree: string;
  readonly entries: number;
  readonly range: Range;
  /** A digest of the cuts that they have passed since. */
  readonly cuts?: string;
}

export function encodeSkimRecord(origins: readonly Origin[]): string {
  return JSON.stringify({ version: RECORD_VERSION, origins });
}

export function decodeSkimRecord(text: string, file: string): readonly Origin[] {
  try {
    const { version, origins } = JSON.parse(text) as { version: number; origins: Origin[] };
    if (version === RECORD_VERSION && Array.isArray(origins)) return origins;
  } catch {
    // As for another version.
  }
  throw new EventloomError(`${RECORD_PATH} is damaged, or was written by a later version of Eventloom.`, {
    place: { file },
  });
}
