// What the parts of a graph know of each other.
import type { Failure, Slot } from '../../expr/compile/slot.js';
import type { Term } from '../../expr/ir/term.js';
import { heap } from '../../wasm/heap.js';

/** Set when a node has begun to wait for something. The caller awaits it and then asks again. */
export type Pending = Promise<void> | undefined;

/** Events of the batch at hand, by their ascending numbers within it. */
export interface EventList {
  /** An address in the heap. */
  readonly events: number;
  readonly count: number;
}

export function numbersOf({ events, count }: EventList): Int32Array {
  return heap().view(Int32Array, events, count);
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

/** Where a stored term's values are, once its node has been ensured. The node is known once the graph is planned. */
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

export function firstFailure(
  { failures }: Slot,
  list: EventList,
  matters: (event: number) => boolean = () => true,
): FailedEvent | undefined {
  const event = failures && numbersOf(list).find((each) => failures.has(each) && matters(each));
  return event === undefined ? undefined : new FailedEvent(event, failures!.get(event)!);
}

/** All that decides something that is worked out from a task, beside its events. */
export interface Recipe {
  readonly data: unknown;
  readonly terms: readonly Term[];
}
