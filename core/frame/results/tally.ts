// What an event loop knows of the results that it fills.
import type { Graph, Request } from '../plan/graph.js';
import type { Recipe } from '../plan/node.js';

/** What is done with each batch, for one variation or for several that select the same events. */
export interface Step extends Request {
  readonly variation: string | undefined;
  /** Whether an event on which a condition can't be evaluated just fails it. */
  readonly lenient: boolean;
  /** Called if any event is selected, once the needs have been computed for those. */
  run(): void;
  /** Called after that, or in its place, to tell the task's memory what later runs may use. */
  remember?(): void;
  /** Called when a task ends, in any way. */
  finish?(): void;
}

/** A booked result. Each task fills a state of its own, which is plain data; the states are merged in order. */
export interface Tally<State = unknown> {
  readonly title: string;
  /** Whether `merge` writes a part out, instead of adding it up. */
  readonly streams: boolean;
  /** Leaves out the steps of earlier tallies that it joins. `state` gives that of the task at hand. */
  steps(graph: Graph, state: () => State): Step[];
  create(): State;
  seal?(state: State): Promise<void>;
  merge(total: State, part: State): void | Promise<void>;
  /** Nothing if its states are not to be kept. */
  recipe(): Recipe | undefined;
  encode(state: State): Uint8Array;
  /** The bytes begin their buffer, and are the state's to keep. */
  decode(bytes: Uint8Array): State;
}
