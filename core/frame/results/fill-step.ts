// Fills all histograms that take the same events with the same weights.
import type { Term } from '../../expr/ir/term.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import { FailedEvent, firstFailure, type EventList, type Stored } from '../plan/node.js';
import type { Selection } from '../plan/selection.js';
import type { Workspace } from '../plan/workspace.js';
import type { Filler, PackedWeights } from './filler.js';
import type { Step } from './tally.js';

/** The nominal weight has no name. */
export interface NamedWeight<Value = Term> {
  readonly variation: string | undefined;
  readonly weight: Value;
}

/** A failure that only one of a step's variations has. */
export class FailedVariation extends FailedEvent {
  constructor(
    { event, failure }: FailedEvent,
    readonly variation: string | undefined,
  ) {
    super(event, failure);
  }
}

/** So many are packed at a time, which then stay in the processor's cache for all histograms. */
const WEIGHTS_AT_ONCE = 8192;
const EVENTS_AT_ONCE = { least: 64, most: 2048 };
const PACKED_BYTES = 16;

/** It is used at once, so a thread needs one. */
let packed: Block | undefined;

export class FillStep implements Step {
  readonly variation: string | undefined;
  readonly needs: Stored[];
  private readonly fillers: Filler[] = [];
  private readonly eventsAtOnce: number;

  /** A weight without a column is 1. */
  constructor(
    private readonly workspace: Workspace,
    readonly selection: Selection,
    private readonly weights: readonly NamedWeight<Stored | undefined>[],
    readonly lenient: boolean,
  ) {
    const { least, most } = EVENTS_AT_ONCE;
    this.variation = weights[0].variation;
    this.needs = weights.flatMap(({ weight }) => weight ?? []);
    this.eventsAtOnce = Math.min(Math.max(Math.floor(WEIGHTS_AT_ONCE / weights.length), least), most);
  }

  add(filler: Filler): void {
    this.fillers.push(filler);
    this.needs.push(...filler.needs);
  }

  run(): void {
    const { workspace, fillers, selection, eventsAtOnce } = this;
    if (this.needs.some(({ slot }) => slot.failures)) this.checkFailures();
    for (let from = 0; from < selection.count; from += eventsAtOnce) {
      const some = { events: selection.events + 4 * from, count: Math.min(eventsAtOnce, selection.count - from) };
      const packing = workspace.now();
      const weights = this.pack(some);
      workspace.charge('weights', packing);
      for (const filler of fillers) filler.fill(some, weights);
    }
  }

  finish(): void {
    for (const filler of this.fillers) filler.drain();
  }

  private pack(list: EventList): PackedWeights {
    const { weights } = this;
    const areAllOne = weights.length === 1 && !weights[0].weight;
    const [events, count] = [list.events, areAllOne ? 1 : list.count];
    const { address } = (packed = heap().reserve(packed, PACKED_BYTES * weights.length * count));
    for (let column = 0; column < weights.length; column++) {
      const slot = weights[column].weight?.slot;
      const target = address + PACKED_BYTES * column;
      library().packWeights(slot?.values ?? 0, slot?.storage === 'float32', events, count, target, weights.length);
    }
    return { address, areAllOne };
  }

  /** A weight is needed only where something is filled with it. */
  private checkFailures(): void {
    const { selection, fillers } = this;
    for (const filler of fillers) filler.checkFailures(selection);
    for (const { variation, weight } of this.weights) {
      const used = weight && firstFailure(weight.slot, selection, (event) => fillers.some((each) => each.fills(event)));
      if (used) throw new FailedVariation(used, variation);
    }
  }
}
