import type { Slot } from '../../expr/compile/kernel.js';
import type { EventTable } from '../../io/event-table.js';

/** Small enough for a definition's values to stay in the processor's cache, large enough to call a model on. */
export const BATCH_SIZE = 16384;

const NOTHING = new Int32Array(0);

export function emptySlot(): Slot {
  return { values: NOTHING, starts: NOTHING, ends: NOTHING, size: 0, failures: undefined };
}

/** Buffers of one kind. The last one given back is the first taken, while it is still in the cache. */
export class Pool<Buffer> {
  private readonly spare: Buffer[] = [];

  constructor(private readonly create: () => Buffer) {}

  take(): Buffer {
    return this.spare.pop() ?? this.create();
  }

  give(buffer: Buffer): void {
    this.spare.push(buffer);
  }
}

/** The batch at hand, and the memory that the nodes of one graph share. */
export class Workspace {
  table!: EventTable;
  start = 0;
  size = 0;
  /** For a list of events that is used at once. */
  readonly scratch = new Int32Array(BATCH_SIZE);
  readonly flags = new Pool<Uint8Array>(() => new Uint8Array(BATCH_SIZE));
  readonly bounds = new Pool<Int32Array>(() => new Int32Array(BATCH_SIZE));
  private readonly pools = new Map<string, Pool<Slot['values']>>();

  /** With `seconds`, the time of each labelled piece of work is added up in it. */
  constructor(readonly seconds?: Map<string, number>) {}

  poolOf(name: string, create: () => Slot['values']): Pool<Slot['values']> {
    let pool = this.pools.get(name);
    if (!pool) this.pools.set(name, (pool = new Pool(create)));
    return pool;
  }

  now(): number {
    return this.seconds ? performance.now() : 0;
  }

  charge(label: string, began: number): void {
    this.seconds?.set(label, (this.seconds.get(label) ?? 0) + (performance.now() - began) / 1000);
  }
}
