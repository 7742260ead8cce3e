import { firstFailure, type FailedEvent, type Node, type Pending, type Selected, type Stored } from './node.js';
import { BATCH_SIZE, type Workspace } from './workspace.js';

const EVERY_EVENT = Int32Array.from({ length: BATCH_SIZE }, (_, event) => event);

/** The events that pass a chain of conditions. Results that begin with the same conditions share those links. */
export class Selection implements Node, Selected {
  readonly inputs: readonly Node[];
  events: Int32Array = EVERY_EVENT;
  count = 0;
  /** Set if a condition could not be evaluated on an event, which is then left out. */
  failed: FailedEvent | undefined = undefined;
  private isReady = false;
  private readonly depth: number;
  private own: Int32Array | undefined = undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly parent?: Selection,
    private readonly condition?: Stored,
  ) {
    this.inputs = parent && condition ? [parent, condition.node] : [];
    this.depth = parent ? parent.depth + 1 : 0;
  }

  isWithin(other: Selected): boolean {
    if (this === other) return true;
    return this.depth > (other as Selection).depth && this.parent!.isWithin(other);
  }

  ensure(): Pending {
    if (this.isReady) return undefined;
    const { parent, condition } = this;
    if (parent && condition) {
      const pending = parent.ensure() ?? (parent.count > 0 ? condition.node.ensure(parent) : undefined);
      if (pending) return pending;
      this.narrow(parent, condition);
    } else {
      this.count = this.workspace.size;
    }
    this.isReady = true;
    return undefined;
  }

  release(): void {
    this.isReady = false;
  }

  private narrow(parent: Selection, { slot }: Stored): void {
    const { events, count } = parent;
    this.failed = parent.failed ?? firstFailure(slot, parent);
    this.count = 0;
    if (count === 0) return;
    const passes = slot.values as Uint8Array;
    for (const event of slot.failures?.keys() ?? []) passes[event] = 0;
    const kept = (this.own ??= new Int32Array(BATCH_SIZE));
    let length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      kept[length] = event;
      // Without a branch, which a cut that half the events pass would mispredict.
      length += -passes[event] >>> 31;
    }
    this.events = kept;
    this.count = length;
  }
}
