import type { Slot } from '../../expr/compile/kernel.js';
import { ensureAll, type Node, type Pending, type Selected } from './node.js';
import type { Pool, Workspace } from './workspace.js';

/** A slot whose arrays are borrowed for the time that they are needed, so that memory does not grow with variations. */
export interface Loan {
  readonly slot: Slot;
  readonly pool: Pool<Slot['values']>;
  readonly isList: boolean;
}

/** A node that is computed at most once per event, however many regions and variations ask for that event. */
export abstract class ComputedNode implements Node {
  private first: Selected | undefined = undefined;
  private latest: Selected | undefined = undefined;
  /** By event. Kept only once a second, unrelated selection has asked. */
  private done: Uint8Array | undefined = undefined;

  protected constructor(
    protected readonly workspace: Workspace,
    readonly inputs: readonly Node[],
    private readonly loans: readonly Loan[],
  ) {}

  protected abstract compute(events: Int32Array, count: number): Pending;

  ensure(selected: Selected): Pending {
    if (this.first && this.hasAll(selected, this.first)) return undefined;
    const pending = ensureAll(this.inputs, selected);
    if (pending) return pending;

    const { events, count } = selected;
    const { done } = this;
    this.latest = selected;
    if (!done) {
      this.first = selected;
      this.borrow();
      return this.compute(events, count);
    }
    const missing = this.workspace.scratch;
    let length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      missing[length] = event;
      length += 1 - done[event];
      done[event] = 1;
    }
    return this.compute(missing, length);
  }

  release(): void {
    if (!this.first) return;
    const { flags, bounds } = this.workspace;
    if (this.done) flags.give(this.done);
    this.first = this.latest = this.done = undefined;
    for (const { slot, pool, isList } of this.loans) {
      pool.give(slot.values);
      if (!isList) continue;
      bounds.give(slot.starts);
      bounds.give(slot.ends);
    }
  }

  private hasAll(selected: Selected, first: Selected): boolean {
    if (selected.isWithin(this.latest!) || selected.isWithin(first)) return true;
    let { done } = this;
    if (!done) {
      this.done = done = this.workspace.flags.take().fill(0);
      for (let k = 0; k < first.count; k++) done[first.events[k]] = 1;
    }
    const { events, count } = selected;
    for (let k = 0; k < count; k++) if (done[events[k]] === 0) return false;
    this.latest = selected;
    return true;
  }

  private borrow(): void {
    const { bounds } = this.workspace;
    for (const { slot, pool, isList } of this.loans) {
      slot.values = pool.take();
      slot.size = 0;
      slot.failures = undefined;
      if (!isList) continue;
      slot.starts = bounds.take();
      slot.ends = bounds.take();
    }
  }
}
