// The weights of a selection's events, on their way to and from a task's memory.
import { BATCH_SIZE, type Slot } from '../../expr/compile/slot.js';
import type { Source } from '../../expr/ir/term.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { Memorable } from './memory.js';
import type { EventList, Node, Pending, Recipe } from './node.js';
import type { Workspace } from './workspace.js';

/** It is used at once, so a thread needs one. */
let linedUp: Block | undefined;
const lineUpSpace = (): number => (linedUp ??= heap().allocate(8 * BATCH_SIZE)).address;

/** A weight of the events of one selection. */
export class SelectedWeight implements Source, Memorable {
  readonly label = 'weights';

  constructor(
    readonly selection: EventList,
    readonly recipe: Recipe,
  ) {}

  fingerprint(): undefined {
    return undefined;
  }

  /** They last until the next call. */
  valuesIn({ failures, values, storage }: Slot): Float64Array | undefined {
    if (failures) return undefined;
    const { events, count } = this.selection;
    const address = lineUpSpace();
    library().lineUp(values, storage === 'float32', events, count, address);
    return heap().view(Float64Array, address, count);
  }
}

export class RecalledNode implements Node {
  readonly inputs = [];
  private isReady = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly weight: SelectedWeight,
    private readonly slot: Slot,
  ) {}

  ensure(): Pending {
    if (this.isReady) return undefined;
    const { workspace, weight, slot } = this;
    slot.open();
    const [{ events, count }, address] = [weight.selection, lineUpSpace()];
    heap().doubles.set(workspace.memory!.weights.recall(weight)![workspace.batch], address / 8);
    library().spread(address, events, count, slot.values);
    this.isReady = true;
    return undefined;
  }

  release(): void {
    this.isReady = false;
    this.slot.release();
  }
}
