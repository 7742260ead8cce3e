// The batch at hand, and what the nodes of one graph share.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { BATCH_SIZE, Texts } from '../../expr/compile/slot.js';
import type { EventTable } from '../../io/event-table.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { TaskMemory } from './memory.js';

/** How long the loop may keep its thread from timers, signals and messages. */
const LONGEST_STRETCH_MS = 20;

let counting: Block | undefined;

/** The address of a list of 0, 1, 2 and so on. It lasts until a longer one is asked for. */
export function countingUpTo(count: number): number {
  if (!counting || counting.bytes < 4 * count) {
    // A shorter one is not freed, since selections of every event go on using it.
    counting = heap().allocate(4 * Math.max(count, BATCH_SIZE));
    library().numberFromZero(counting.address, counting.bytes / 4);
  }
  return counting.address;
}

export const newEventList = (): Block => heap().allocate(4 * BATCH_SIZE);

export class Workspace {
  table!: EventTable;
  memory?: TaskMemory;
  /** Counted from the start of the task. */
  batch = 0;
  start = 0;
  size = 0;
  signal?: Pick<AbortSignal, 'throwIfAborted'>;
  readonly texts = new Texts();
  private rested = performance.now();

  /** With `seconds`, the time of each labelled piece of work is added up in it. */
  constructor(readonly seconds?: Map<string, number>) {}

  isDueForRest(): boolean {
    return performance.now() - this.rested > LONGEST_STRETCH_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.signal?.throwIfAborted();
    this.rested = performance.now();
  }

  now(): number {
    return this.seconds ? performance.now() : 0;
  }

  charge(label: string, began: number): void {
    this.seconds?.set(label, (this.seconds.get(label) ?? 0) + (performance.now() - began) / 1000);
  }
}
