// What earlier runs have worked out of one task, as an event loop sees it.
import type { Recipe } from './node.js';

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
