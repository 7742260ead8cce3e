// Lines up the values that some events have for one histogram, and has them added to it.
import type { Slot } from '../../expr/compile/slot.js';
import type { HeldSums } from '../../hist/held-sums.js';
import type { Sums } from '../../hist/sums.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import { firstFailure, type EventList, type Stored } from '../plan/node.js';
import { countingUpTo, type Workspace } from '../plan/workspace.js';
import { lineUp, lineUpRun, runOf, SPARE_VALUES } from './line-up.js';

export interface FilledColumns {
  /** One for each axis. All are single values, or all are lists of one length. */
  readonly coordinates: readonly Stored[];
  /** A list beside those, which replaces the event's weight. */
  readonly elementWeights?: Stored;
  /** False where a whole array is missing, which counts as one skipped value. */
  readonly present?: Stored;
}

/** Those of some events. If all are 1, only the first event's are there. */
export interface PackedWeights {
  readonly address: number;
  readonly areAllOne: boolean;
}

/** With more than this in the heap, a histogram's sums go to its state after every fill. */
const MOST_HELD_BYTES = 2 ** 28;

/** It is used at once, so a thread needs one. */
let lineUps: Block | undefined;

export class Filler {
  readonly needs: readonly Stored[];

  constructor(
    private readonly workspace: Workspace,
    private readonly label: string,
    private readonly columns: FilledColumns,
    private readonly held: HeldSums,
    private readonly sums: () => Sums,
  ) {
    const { coordinates, elementWeights, present } = columns;
    this.needs = [...coordinates, elementWeights, present].filter((need) => need !== undefined);
  }

  fill(list: EventList, weights: PackedWeights): void {
    const { workspace, held } = this;
    const began = workspace.now();
    workspace.heldBytes -= held.bytes;
    try {
      this.lineUpAndAdd(list, weights);
      if (workspace.heldBytes + held.bytes > MOST_HELD_BYTES) held.drainInto(this.sums());
    } finally {
      workspace.heldBytes += held.bytes;
    }
    workspace.charge(this.label, began);
  }

  drain(): void {
    this.workspace.heldBytes -= this.held.bytes;
    this.held.drainInto(this.sums());
  }

  checkFailures(list: EventList): void {
    for (const { slot } of this.needs) {
      const failed = firstFailure(slot, list);
      if (failed) throw failed;
    }
  }

  /** Whether the event has a value that goes into some cell. */
  fills(event: number): boolean {
    const valuesOf = (slot: Slot): Float64Array => {
      const [from, to] = slot.isList ? slot.bounds().map((bounds) => bounds[event]) : [event, event + 1];
      return slot.view().subarray(from, to) as Float64Array;
    };
    const axes = this.columns.coordinates.map(({ slot }) => valuesOf(slot));
    return axes.length === 0 || axes[0].some((_, index) => axes.every((values) => !Number.isNaN(values[index])));
  }

  private lineUpAndAdd(list: EventList, weights: PackedWeights): void {
    const { coordinates, elementWeights, present } = this.columns;
    const sums = this.sums();
    if (coordinates.length === 0 && weights.areAllOne) return this.held.addCount(list.count, sums);
    if (coordinates.length === 0) return this.held.addAll(weights.address, list.count, sums);
    const [{ slot: first }] = coordinates;
    const needsOwners = first.isList && !weights.areAllOne;
    const run = coordinates.length === 1 && !needsOwners ? runOf(first, list) : undefined;
    let count = run ? run[1] - run[0] : list.count;
    if (first.isList && !run) count = library().countElements(first.starts, first.ends, list.events, list.count);
    const spacing = 8 * (Math.max(count, list.count) + SPARE_VALUES);
    lineUps = heap().reserve(lineUps, spacing * (1 + coordinates.length + (elementWeights ? 3 : 0)));
    const [spare, lined] = [lineUps.address, lineUps.address + spacing];
    const fills = { count, values: lined, spacing, weights: weights.address, owners: needsOwners ? spare : 0 };

    if (present) sums.skipped += library().keepFlagged(list.events, list.count, present.slot.values, false, spare);
    if (run) fills.values = lineUpRun(first, run, lined);
    else for (let axis = 0; axis < coordinates.length; axis++) lineUp(coordinates[axis].slot, list, lined + axis * spacing, spare);
    if (elementWeights) {
      const own = lined + coordinates.length * spacing;
      lineUp(elementWeights.slot, list, own, spare);
      library().packWeights(own, false, countingUpTo(count), count, (fills.weights = own + spacing), 1);
    }
    if (elementWeights || !(first.isList || weights.areAllOne)) fills.owners = countingUpTo(count);
    this.held.add(fills, sums);
  }
}
