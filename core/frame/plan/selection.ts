// The events of a batch that pass some conditions.
import { BATCH_SIZE } from '../../expr/compile/slot.js';
import type { Term } from '../../expr/ir/term.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import {
  ensureAll,
  firstFailure,
  numbersOf,
  type EventList,
  type FailedEvent,
  type Node,
  type Pending,
  type Recipe,
  type Selected,
  type Stored,
} from './node.js';
import { countingUpTo, type Workspace } from './workspace.js';

let selections = 0;

interface Condition extends Stored {
  readonly term: Term;
}

/**
 * Events of the batch: all of them, those of a parent that pass a condition, or those that are in any of several
 * selections within the parent. Results that begin with the same conditions share those links.
 */
export class Selection implements Node, Selected {
  readonly id = selections++;
  events = 0;
  count = 0;
  /** Set if a condition could not be evaluated on an event, which is then left out. */
  failed: FailedEvent | undefined = undefined;
  private isReady = false;
  private list: Block | undefined = undefined;
  private readonly depth: number;

  constructor(
    private readonly workspace: Workspace,
    readonly parent?: Selection,
    readonly condition?: Condition,
    private readonly members: readonly Selection[] = [],
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get inputs(): readonly Node[] {
    const { parent, condition, members } = this;
    return [...(parent ? [parent] : []), ...(condition ? [condition.node] : members)];
  }

  /** What decides it, if it is no union. */
  get recipe(): Recipe {
    return { data: 'selection', terms: this.condition ? [...this.parent!.recipe.terms, this.condition.term] : [] };
  }

  /** Once it is ready. A result that is less lenient must meet a failure too, so with one it is not kept. */
  remember(): void {
    const { memory, batch } = this.workspace;
    if (this.condition) memory?.selections.note(this, batch, () => (this.failed ? undefined : numbersOf(this)));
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
    const { parent, condition, members, workspace } = this;
    const recalled = condition && workspace.memory?.selections.recall(this)?.[workspace.batch];
    if (recalled) {
      this.adopt(recalled);
    } else if (parent && condition) {
      const pending = parent.ensure() ?? (parent.count > 0 ? condition.node.ensure(parent) : undefined);
      if (pending) return pending;
      this.narrow(parent, condition);
    } else if (parent) {
      const pending = ensureAll(members, parent);
      if (pending) return pending;
      this.unite(parent.isReady ? parent : { events: countingUpTo(workspace.size), count: workspace.size });
    } else {
      this.count = workspace.size;
      this.events = countingUpTo(this.count);
    }
    this.isReady = true;
    return undefined;
  }

  release(): void {
    heap().free(this.list);
    this.list = undefined;
    this.isReady = false;
  }

  private commonTo(others: readonly Selection[]): Selection {
    return others.every((other) => other.isWithin(this)) ? this : this.parent!.commonTo(others);
  }

  private adopt(numbers: Uint16Array): void {
    this.list = heap().allocate(4 * numbers.length);
    [this.events, this.count, this.failed] = [this.list.address, numbers.length, undefined];
    heap().words.set(numbers, this.events / 4);
  }

  private narrow(parent: Selection, { slot }: Stored): void {
    this.failed = parent.failed ?? firstFailure(slot, parent);
    if (slot.failures) for (const event of slot.failures.keys()) heap().bytes[slot.values + event] = 0;
    this.keep(parent, slot.values);
  }

  private unite(candidates: EventList): void {
    const flags = heap().allocate(BATCH_SIZE);
    library().clear(flags.address, this.workspace.size);
    for (const { events, count } of this.members) library().flag(events, count, flags.address);
    this.keep(candidates, flags.address);
    heap().free(flags);
  }

  private keep({ events, count }: EventList, flags: number): void {
    this.list = heap().allocate(4 * count);
    this.events = this.list.address;
    this.count = library().keepFlagged(events, count, flags, true, this.events);
  }
}
