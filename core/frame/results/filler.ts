// Lines up the values that some events have for one histogram, and has them added to it.
import type { Slot } from '../../expr/compile/slot.js';
import type { HeldSums } from '../../hist/held-sums.js';
import type { Sums } from '../../hist/sums.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import { firstFailure, type EventList, type Stored } from '../plan/node.js';
import { countingUpTo, type Workspace } from '../plan/workspace.js';

export interface FilledColumns {
  /** One for each axis. All are single values, or all are lists of one length. */
  readonly coordinates: readonly Stored[];
  /** A list beside those, which replaces the event's weight. */
  readonly elementWeights?: Stored;
  /** False where a whole array is missing, which counts as one skipped value. */
  readonly present?: Stored;
}

/** With more than this in the heap, a histogram's sums go to its state after every fill. */
const MOST_HELD_BYTES = 2 ** 28;
/** Lists are lined up eight values at a time. */
const SPARE_VALUES = 8;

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

  /** For a histogram without axes or weights. */
  count(events: number): void {
    this.held.addCount(events, this.sums());
  }

  /** `packed` is the address of these events' weights. */
  fill(list: EventList, packed: number): void {
    const { workspace, held } = this;
    const began = workspace.now();
    workspace.heldBytes -= held.bytes;
    try {
      this.lineUpAndAdd(list, packed);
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

  private lineUpAndAdd({ events, count: eventCount }: EventList, packed: number): void {
    const { coordinates, elementWeights, present } = this.columns;
    const [sums, routines] = [this.sums(), library()];
    if (coordinates.length === 0) return this.held.addAll(packed, eventCount, sums);
    const { isList, starts, ends } = coordinates[0].slot;
    const count = isList ? routines.countElements(starts, ends, events, eventCount) : eventCount;
    const spacing = 8 * (Math.max(count, eventCount) + SPARE_VALUES);
    lineUps = heap().reserve(lineUps, spacing * (1 + coordinates.length + (elementWeights ? 3 : 0)));
    const [owners, values] = [lineUps.address, lineUps.address + spacing];
    const lineUp = (slot: Slot, target: number): void => {
      const isSingle = slot.storage === 'float32';
      if (isList)
        routines.lineUpLists(slot.values, isSingle, slot.starts, slot.ends, events, eventCount, target, owners);
      else routines.lineUp(slot.values, isSingle, events, eventCount, target);
    };

    if (present) sums.skipped += routines.keepFlagged(events, eventCount, present.slot.values, false, owners);
    for (let axis = 0; axis < coordinates.length; axis++) lineUp(coordinates[axis].slot, values + axis * spacing);
    let weights = packed;
    if (elementWeights) {
      const own = values + coordinates.length * spacing;
      lineUp(elementWeights.slot, own);
      routines.packWeights(own, false, countingUpTo(count), count, (weights = own + spacing), 1);
    }
    this.held.add(
      { count, values, spacing, weights, owners: isList && !elementWeights ? owners : countingUpTo(count) },
      sums,
    );
  }
}
