// What earlier runs have worked out of one task, as an event loop sees it.
import { BATCH_SIZE, type Slot } from '../../expr/compile/slot.js';
import type { Source } from '../../expr/ir/term.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { EventList, Node, Pending, Recipe } from './node.js';
import type { Workspace } from './workspace.js';

/** Something that has a list of numbers for each batch. */
export interface Memorable {
  readonly recipe: Recipe;
}

export interface Recollections<List> {
  /** By batch. */
  recall(what: Memorable): readonly List[] | undefined;
  /** Called for every batch or for none. `list` gives nothing if an event failed, and then none of the batches is kept. */
  note(what: Memorable, batch: number, list: () => ArrayLike<number> | undefined): void;
}

export interface TaskMemory {
  /** The numbers of the events that pass. */
  readonly selections: Recollections<Uint16Array>;
  /** Those of the events of one selection. */
  readonly weights: Recollections<Float64Array>;
}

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
