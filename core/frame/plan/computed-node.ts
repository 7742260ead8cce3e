// Remembers which events of a batch a node has done.
import { BATCH_SIZE, type Slot } from '../../expr/compile/slot.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import { ensureAll, type EventList, type Node, type Pending, type Selected } from './node.js';
import { newEventList, type Workspace } from './workspace.js';

/** A node that is computed at most once per event, however many regions and variations ask for that event. */
export abstract class ComputedNode implements Node {
  private first: Selected | undefined = undefined;
  private latest: Selected | undefined = undefined;
  /** A flag for each event, and a list of those to do now. Kept only once a second, unrelated selection has asked. */
  private done: Block | undefined = undefined;
  private missing: Block | undefined = undefined;

  protected constructor(
    protected readonly workspace: Workspace,
    readonly inputs: readonly Node[],
    private readonly outputs: readonly Slot[],
  ) {}

  protected abstract compute(list: EventList): Pending;

  ensure(selected: Selected): Pending {
    const { first } = this;
    if (first && (selected.isWithin(this.latest!) || selected.isWithin(first))) return undefined;
    const list = first ? this.notDoneAmong(selected, first) : selected;
    const pending = list.count > 0 ? ensureAll(this.inputs, selected) : undefined;
    if (pending) return pending;

    this.latest = selected;
    if (list.count === 0) return undefined;
    if (first) {
      library().flag(list.events, list.count, this.done!.address);
    } else {
      this.first = selected;
      for (const slot of this.outputs) slot.open();
    }
    return this.compute(list);
  }

  release(): void {
    if (!this.first) return;
    heap().free(this.done);
    heap().free(this.missing);
    this.first = this.latest = this.done = this.missing = undefined;
    for (const slot of this.outputs) slot.release();
  }

  private notDoneAmong({ events, count }: EventList, first: EventList): EventList {
    if (!this.done) {
      [this.done, this.missing] = [heap().allocate(BATCH_SIZE), newEventList()];
      library().clear(this.done.address, this.workspace.size);
      library().flag(first.events, first.count, this.done.address);
    }
    const { address } = this.missing!;
    return { events: address, count: library().keepFlagged(events, count, this.done.address, false, address) };
  }
}
