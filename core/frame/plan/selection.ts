import { firstFailure, type FailedEvent, type Node, type Pending, type Selected, type Stored } from './node.js';
import { BATCH_SIZE, type Workspace } from './workspace.js';

const EVERY_EVENT = Int32Array.from({ length: BATCH_SIZE }, (_, event) => event);

let selections = 0;

/**
 * Events of the batch: all of them, those of a parent that pass a condition, or those that are in any of several
 * selections within the parent. Results that begin with the same conditions share those links.
 */
export class Selection implements Node, Selected {
  readonly id = selections++;
  readonly inputs: readonly Node[];
  events: Int32Array = EVERY_EVENT;
  count = 0;
  /** Set if a condition could not be evaluated on an event, which is then left out. */
  failed: FailedEvent | undefined = undefined;
  private isReady = false;
  private readonly depth: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly parent?: Selection,
    private readonly condition?: Stored,
    private readonly members: readonly Selection[] = [],
  ) {
    this.inputs = [...(parent ? [parent] : []), ...(condition ? [condition.node] : members)];
    this.depth = parent ? parent.depth + 1 : 0;
  }

  unionWith(others: readonly Selection[]): Selection {
    const members = [this, ...others];
    const common = this.commonTo(others);
    return members.includes(common) ? common : new Selection(this.workspace, common, undefined, members);
  }

  isWithin(other: Selected): boolean {
    if (this === other) return true;
    return this.depth > (other as Selection).depth && this.parent!.isWithin(other);
  }

  ensure(): Pending {
    if (this.isReady) return undefined;
    const { parent, condition, members } = this;
    if (parent) {
      let pending = parent.ensure() ?? (parent.count > 0 ? condition?.node.ensure(parent) : undefined);
      for (let index = 0; index < members.length; index++) pending ??= members[index].ensure();
      if (pending) return pending;
      if (condition) this.narrow(parent, condition);
      else this.unite(parent);
    } else {
      this.count = this.workspace.size;
    }
    this.isReady = true;
    return undefined;
  }

  release(): void {
    this.isReady = false;
  }

  private commonTo(others: readonly Selection[]): Selection {
    return others.every((other) => other.isWithin(this)) ? this : this.parent!.commonTo(others);
  }

  private narrow(parent: Selection, { slot }: Stored): void {
    const passes = slot.values as Uint8Array;
    this.failed = parent.failed ?? firstFailure(slot, parent);
    if (parent.count > 0) for (const event of slot.failures?.keys() ?? []) passes[event] = 0;
    this.keep(parent, passes);
  }

  private unite(parent: Selection): void {
    const { flags } = this.workspace;
    const passes = flags.take().fill(0);
    for (const { events, count } of this.members) for (let k = 0; k < count; k++) passes[events[k]] = 1;
    this.keep(parent, passes);
    flags.give(passes);
  }

  private keep({ events, count }: Selection, passes: Uint8Array): void {
    if (this.events === EVERY_EVENT || this.events.length < count) {
      this.events = new Int32Array(Math.min(Math.ceil(count * 1.25), BATCH_SIZE));
    }
    const kept = this.events;
    let length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      kept[length] = event;
      // Without a branch, which a cut that half the events pass would mispredict.
      length = (length + (-passes[event] >>> 31)) | 0;
    }
    this.count = length;
  }
}
