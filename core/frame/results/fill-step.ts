// Fills all histograms that take the same events with the same weights.
import type { Slot } from '../../expr/compile/slot.js';
import type { Term } from '../../expr/ir/term.js';
import { HeldLines, isLine } from '../../hist/held-lines.js';
import { HeldSums } from '../../hist/held-sums.js';
import { heap, type Block } from '../../wasm/heap.js';
import { library } from '../../wasm/library.js';
import type { Weight } from '../plan/graph.js';
import { FailedEvent, firstFailure, type EventList, type Stored } from '../plan/node.js';
import type { Selection } from '../plan/selection.js';
import { newEventList, type Workspace } from '../plan/workspace.js';
import { isFilledBy, needsOf, type FillTarget } from './fill-target.js';
import { lineUp, PACKED_BYTES, packWeights } from './line-up.js';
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
const FEWEST_EVENTS_AT_ONCE = 64;
/** The values of all of a step's histograms are in memory at once. */
const MOST_HISTOGRAMS = 64;
const MOST_BYTES_OF_STEP = 2 ** 25;

/** It is used at once, so a thread needs one. */
let packed: Block | undefined;

export class FillStep implements Step {
  readonly variation: string | undefined;
  readonly needs: Stored[];
  private readonly weightSlots: readonly (Slot | undefined)[];
  private readonly targets: FillTarget[] = [];
  private readonly mayBeMissing: FillTarget[] = [];
  private readonly lines: HeldLines;
  private readonly labelsOfLines: string[] = [];
  private readonly others: { readonly target: FillTarget; readonly held: HeldSums }[] = [];
  /** Histograms are added to the selections that have some, seldom to those that are only counted. */
  private hasAxes = false;

  /** A weight without a column is 1. */
  constructor(
    private readonly workspace: Workspace,
    readonly selection: Selection,
    private readonly weights: readonly NamedWeight<Weight | undefined>[],
    readonly lenient: boolean,
    private readonly spills: boolean,
  ) {
    this.variation = weights[0].variation;
    this.needs = weights.flatMap(({ weight }) => weight?.stored ?? []);
    this.weightSlots = weights.map(({ weight }) => weight?.stored.slot);
    this.lines = new HeldLines(weights.length);
  }

  get isFull(): boolean {
    return this.targets.length >= MOST_HISTOGRAMS || this.lines.bytesNeeded > MOST_BYTES_OF_STEP;
  }

  add(target: FillTarget): void {
    const { label, binning, coordinates, elementWeights, present, sums } = target;
    this.targets.push(target);
    this.hasAxes ||= coordinates.length > 0;
    this.needs.push(...needsOf(target));
    if (present) this.mayBeMissing.push(target);
    if (elementWeights || !isLine(binning, this.weights.length))
      return void this.others.push({ target, held: new HeldSums(binning) });
    this.lines.add({ binning, values: coordinates.at(0)?.slot, sums });
    this.labelsOfLines.push(label);
  }

  run(): void {
    const { workspace, selection, weights, lines, others } = this;
    if (this.needs.some(({ slot }) => slot.failures)) this.checkFailures();
    for (const target of this.mayBeMissing) this.countMissing(target);
    lines.locate();
    // Lines need no packed weights where all are 1.
    const isUnweighted = weights.length === 1 && !weights[0].weight && others.length === 0;
    const atOnce = isUnweighted
      ? selection.count
      : Math.max(Math.floor(WEIGHTS_AT_ONCE / weights.length), FEWEST_EVENTS_AT_ONCE);
    for (let from = 0; from < selection.count; from += atOnce) {
      const some = { events: selection.events + 4 * from, count: Math.min(atOnce, selection.count - from) };
      const address = this.pack(some.events, isUnweighted ? 1 : some.count);
      this.fillLines(some, address, isUnweighted ? 0 : PACKED_BYTES * weights.length);
      for (const { target, held } of others) {
        const began = workspace.now();
        held.add(lineUp(target, some, address), target.sums());
        workspace.charge(target.label, began);
      }
    }
    if (this.spills) this.finish();
  }

  remember(): void {
    const { memory, batch } = this.workspace;
    if (!memory || !this.hasAxes) return;
    for (const { weight } of this.weights)
      if (weight) memory.weights.note(weight.selected, batch, () => weight.selected.valuesIn(weight.stored.slot));
  }

  finish(): void {
    this.lines.drain();
    for (const { target, held } of this.others) held.drainInto(target.sums());
  }

  private pack(events: number, count: number): number {
    const { workspace, weights } = this;
    const began = workspace.now();
    const { address } = (packed = heap().reserve(packed, PACKED_BYTES * weights.length * count));
    packWeights(this.weightSlots, { events, count }, address);
    workspace.charge('weights', began);
    return address;
  }

  /** A profile wants the time of each. */
  private fillLines({ events, count }: EventList, weights: number, stride: number): void {
    const { workspace, lines } = this;
    const together = workspace.seconds ? 1 : lines.length;
    for (let first = 0; first < lines.length; first += together) {
      const began = workspace.now();
      lines.fill(first, first + together, events, count, weights, stride);
      workspace.charge(this.labelsOfLines[first], began);
    }
  }

  private countMissing({ present, sums }: FillTarget): void {
    const { events, count } = this.selection;
    const missing = newEventList();
    sums().skipped += library().keepFlagged(events, count, present!.slot.values, false, missing.address);
    heap().free(missing);
  }

  /** A weight is needed only where something is filled with it. */
  private checkFailures(): void {
    const { selection, targets } = this;
    for (const { slot } of targets.flatMap(needsOf)) {
      const failed = firstFailure(slot, selection);
      if (failed) throw failed;
    }
    for (const { variation, weight } of this.weights) {
      const used =
        weight &&
        firstFailure(weight.stored.slot, selection, (event) => targets.some((each) => isFilledBy(each, event)));
      if (used) throw new FailedVariation(used, variation);
    }
  }
}
