import type { Graph } from '../plan/graph.js';
import type { Node } from '../plan/node.js';
import type { Selection } from '../plan/selection.js';

/** What a result does with each batch, for one variation or for several that select the same events. */
export interface Step<State> {
  readonly variation: string | undefined;
  readonly selection: Selection;
  /** Ensured for the selection before `run`. */
  readonly needs: readonly Node[];
  /** Called if any event is selected. */
  run(state: State): void;
}

/** A booked result. Each task fills a state of its own, which is plain data; the states are merged in order. */
export interface Tally<State = unknown> {
  /** For profiles. */
  readonly label: string;
  readonly lenient: boolean;
  /** Whether `merge` writes a part out, instead of adding it up. */
  readonly streams: boolean;
  steps(graph: Graph): Step<State>[];
  create(): State;
  seal?(state: State): Promise<void>;
  merge(total: State, part: State): void | Promise<void>;
}
