import type { Failure, Slot } from '../../expr/compile/kernel.js';

/** Set when a node has begun to wait for something. The caller awaits it and then asks again. */
export type Pending = Promise<void> | undefined;

/** Events of the batch at hand, by their ascending numbers within it. */
export interface EventList {
  readonly events: Int32Array;
  readonly count: number;
}

export interface Selected extends EventList {
  /** Whether every event here is sure to be in `other` too. */
  isWithin(other: Selected): boolean;
}

/** Something that is worked out anew for each batch, and only when it is asked for. */
export interface Node {
  readonly inputs: readonly Node[];
  /** Makes its values ready for these events, of which there is at least one. */
  ensure(selected: Selected): Pending;
  /** Nothing will ask again in this batch. */
  release(): void;
}

/** Where a stored term's values are, once its node has been ensured. */
export interface Stored {
  readonly node: Node;
  readonly slot: Slot;
}

export function ensureAll(nodes: readonly Node[], selected: Selected): Pending {
  for (let index = 0; index < nodes.length; index++) {
    const pending = nodes[index].ensure(selected);
    if (pending) return pending;
  }
  return undefined;
}

/** A failure that a result depends on. Whoever runs the batch knows which event this is, and says so. */
export class FailedEvent {
  constructor(
    readonly event: number,
    readonly failure: Failure,
  ) {}
}

export function firstFailure({ failures }: Slot, { events, count }: EventList): FailedEvent | undefined {
  for (let k = 0; failures && k < count; k++) {
    const failure = failures.get(events[k]);
    if (failure) return new FailedEvent(events[k], failure);
  }
  return undefined;
}
