// A histogram as a step sees it: the columns that fill it, and what they say about single events.
import type { Slot } from '../../expr/compile/slot.js';
import type { Binning } from '../../hist/binning.js';
import type { Sums } from '../../hist/sums.js';
import type { Stored } from '../plan/node.js';

export interface FillTarget {
  /** For profiles. */
  readonly label: string;
  readonly binning: Binning;
  /** One for each axis. All are single values, or all are lists of one length. */
  readonly coordinates: readonly Stored[];
  /** A list beside those, which replaces the event's weight. */
  readonly elementWeights?: Stored;
  /** False where a whole array is missing, which counts as one skipped value. */
  readonly present?: Stored;
  /** Those of the task at hand. */
  readonly sums: () => Sums;
}

export function needsOf({ coordinates, elementWeights, present }: FillTarget): Stored[] {
  return [...coordinates, elementWeights, present].filter((need) => need !== undefined);
}

/** Whether the event has a value that goes into some cell. */
export function isFilledBy({ coordinates }: FillTarget, event: number): boolean {
  const valuesOf = (slot: Slot): Float64Array => {
    const [from, to] = slot.isList ? slot.bounds().map((bounds) => bounds[event]) : [event, event + 1];
    return slot.view().subarray(from, to) as Float64Array;
  };
  const axes = coordinates.map(({ slot }) => valuesOf(slot));
  return axes.length === 0 || axes[0].some((_, index) => axes.every((values) => !Number.isNaN(values[index])));
}
