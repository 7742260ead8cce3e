// What earlier runs have worked out of one task, as an event loop sees it.
import type { Slot } from '../../expr/compile/slot.js';
import type { Source } from '../../expr/ir/term.js';
import { numbersOf, type EventList, type Node, type Pending, type Recipe } from './node.js';
import type { Workspace } from './workspace.js';

/** Something that has a list of numbers for each batch. */
export interface Memorable {
  readonly recipe: Recipe;
}

export interface Recollections<List> {
  /** By batch. */
  recall(what: Memorable): readonly List[] | undefined;
  /** Called for every batch or for none. `list` gives nothing if an event failed, and then none of the batches is kept. */
  note(what: Memorable, batch: number, list: () => List | undefined): void;
}

export interface TaskMemory {
  /** The numbers of the events that pass. */
  readonly selections: Recollections<Uint16Array>;
  /** Those of the events of one selection. */
  readonly weights: Recollections<Float64Array>;
}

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

  valuesIn(slot: Slot): Float64Array | undefined {
    if (slot.failures) return undefined;
    const [events, all] = [numbersOf(this.selection), slot.view() as Float64Array];
    const values = new Float64Array(events.length);
    for (let k = 0; k < events.length; k++) values[k] = all[events[k]];
    return values;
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
    const [events, all] = [numbersOf(weight.selection), slot.view() as Float64Array];
    const values = workspace.memory!.weights.recall(weight)![workspace.batch];
    for (let k = 0; k < events.length; k++) all[events[k]] = values[k];
    this.isReady = true;
    return undefined;
  }

  release(): void {
    this.isReady = false;
    this.slot.release();
  }
}
