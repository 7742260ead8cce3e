import type { Slot } from '../../expr/compile/kernel.js';
import { ONE, TRUE, ZERO } from '../../expr/ir/build.js';
import { constantOf, type Term } from '../../expr/ir/term.js';
import { countRows, fill } from '../../hist/fill.js';
import { countLineMoments, fillLineMoments } from '../../hist/line-moments.js';
import type { MomentLayout } from '../../hist/moments.js';
import { reserve, sparseRow, type Sums } from '../../hist/sums.js';
import type { Graph } from '../plan/graph.js';
import { FailedEvent, firstFailure, type Node, type Stored } from '../plan/node.js';
import { NodeGroup } from '../plan/node-group.js';
import type { Selection } from '../plan/selection.js';
import { BATCH_SIZE } from '../plan/workspace.js';
import { fillMoments } from './fill-moments.js';
import { asDoubles } from './fill-terms.js';
import type { Step } from './tally.js';

/** The variations of a histogram that fill the same cells from the same events. The nominal one has no name. */
export interface FillGroup {
  readonly conditions: readonly Term[];
  readonly cell: Term;
  readonly coordinates: readonly Term[];
  readonly present: Term;
  readonly weights: { readonly variation: string | undefined; readonly term: Term }[];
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

// For each fill: its row of the sums, and the positions of its weight and its value.
// They are used at once, so a thread needs one set.
let rows = new Int32Array(BATCH_SIZE);
let sources = new Int32Array(BATCH_SIZE);
let positions = new Int32Array(BATCH_SIZE);
const FIRST_ROW = new Int32Array(BATCH_SIZE);

export class FillStep implements Step<Sums[]> {
  readonly variation: string | undefined;
  readonly selection: Selection;
  readonly needs: readonly Node[];
  /** Unset for a plain sum of weights. */
  private readonly cells?: Stored;
  private readonly present?: Stored;
  private readonly coordinates: readonly Stored[];
  /** Empty if every weight is 1. */
  private readonly weights: readonly Stored[];

  constructor(
    graph: Graph,
    label: string,
    private readonly group: FillGroup,
    private readonly index: number,
    private readonly cellCount: number,
    private readonly layout: MomentLayout | undefined,
  ) {
    const { conditions, cell, present, weights } = group;
    this.variation = weights[0].variation;
    this.selection = graph.select(conditions);
    this.cells = cell === ZERO ? undefined : graph.store(cell, label);
    this.present = present === TRUE ? undefined : graph.store(present, label);
    this.coordinates = group.coordinates.map((term) => graph.store(term, label));
    const terms = weights.map(({ term }) => asDoubles(term));
    const isUnweighted = weights.length === 1 && constantOf(weights[0].term) === constantOf(ONE);
    this.weights = isUnweighted ? [] : terms.map((term) => graph.store(term, 'weights'));
    const nodes = this.weights.map(({ node }) => node);
    const key = `weights ${terms.map(({ id }) => id).join()}`;
    const together = nodes.length > 1 ? [graph.share(key, () => new NodeGroup(graph.workspace, nodes))] : nodes;
    this.needs = [
      ...[...this.coordinates, this.cells, this.present].flatMap((stored) => stored?.node ?? []),
      ...together,
    ];
  }

  run(state: Sums[]): void {
    const sums = state[this.index];
    const { selection, cells, present } = this;
    const { events, count } = selection;
    const weights = this.weights.map(({ slot }) => slot.values as Float64Array);
    this.checkFailures();
    if (!cells) {
      reserve(sums, sums.rowOfCell ? sparseRow(sums.rowOfCell, 0) + 1 : this.cellCount);
      if (weights.length > 0) return fill(sums, { rows: FIRST_ROW, sources: events, count }, weights);
      sums.entries += count;
      sums.values[0] = sums.values[1] = sums.entries;
      return;
    }
    for (let k = 0; present && k < count; k++) if (!present.slot.values[events[k]]) sums.skipped++;
    const { isList } = this.group.cell;
    const bins = this.layout?.measured[0].bins ?? 0;
    const line = bins + 2 === this.cellCount && this.layout && !sums.rowOfCell ? this.coordinates[0].slot : undefined;
    if (this.layout && !line) this.fillAnyMoments(sums, this.layout, cells.slot);
    if (weights.length === 0 && !sums.rowOfCell && this.isWholeSlot(cells.slot, line)) {
      const [all, length] = [cells.slot.values as Int32Array, isList ? cells.slot.size : count];
      if (line) countLineMoments(sums, bins, all, line.values as Float64Array, length);
      reserve(sums, this.cellCount);
      return countRows(sums, all, length);
    }
    const length = isList ? this.listFills(sums, cells.slot, line) : this.singleFills(sums, cells.slot);
    const fills = { rows, sources, count: length };
    reserve(sums, sums.rowOfCell?.size ?? this.cellCount);
    fill(sums, fills, weights);
    if (!line) return;
    const values = line.values as Float64Array;
    fillLineMoments(sums, fills, weights, { bins, values, positions: isList ? positions : sources });
  }

  private fillAnyMoments(sums: Sums, layout: MomentLayout, cells: Slot): void {
    const [coordinates, weights] = [this.coordinates, this.weights].map((all) => all.map(({ slot }) => slot));
    const [isList, isWeightList] = [this.group.cell, this.group.weights[0].term].map((term) => term.isList === true);
    fillMoments(sums, layout, this.selection, { cells, coordinates, isList, weights, isWeightList });
  }

  /**
   * Whether the slot begins with the cells of the selected events and no others, with their values at the same
   * positions, so that one plain loop will do.
   */
  private isWholeSlot({ starts, ends, size }: Slot, line: Slot | undefined): boolean {
    const { events, count } = this.selection;
    if (!this.group.cell.isList) return events[count - 1] === count - 1;
    const valueStarts = line?.starts ?? starts;
    let length = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      if (valueStarts[event] !== starts[event]) return false;
      length += ends[event] - starts[event];
    }
    return length === size;
  }

  private singleFills(sums: Sums, slot: Slot): number {
    const { events, count } = this.selection;
    const { rowOfCell } = sums;
    const cells = slot.values as Int32Array;
    const toRows = rows;
    const toSources = sources;
    let fills = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      const cell = cells[event];
      if (cell < 0) continue;
      toRows[fills] = rowOfCell ? sparseRow(rowOfCell, cell) : cell;
      toSources[fills++] = event;
    }
    sums.skipped += count - fills;
    return fills;
  }

  private listFills(sums: Sums, { values, starts, ends, size }: Slot, line: Slot | undefined): number {
    if (rows.length < size) [rows, sources, positions] = [0, 1, 2].map(() => new Int32Array(size * 2));
    const { events, count } = this.selection;
    const { rowOfCell } = sums;
    const cells = values as Int32Array;
    const weightStarts = this.group.weights[0].term.isList ? this.weights[0].slot.starts : undefined;
    const valueStarts = line?.starts ?? starts;
    const toRows = rows;
    const toSources = sources;
    const toPositions = positions;
    let fills = 0;
    for (let k = 0; k < count; k++) {
      const event = events[k];
      const start = starts[event];
      const end = ends[event];
      const shift = valueStarts[event] - start;
      for (let at = start; at < end; at++) {
        const cell = cells[at];
        if (cell < 0) {
          sums.skipped++;
          continue;
        }
        toRows[fills] = rowOfCell ? sparseRow(rowOfCell, cell) : cell;
        toPositions[fills] = at + shift;
        toSources[fills++] = weightStarts ? weightStarts[event] + at - start : event;
      }
    }
    return fills;
  }

  /** A weight is needed only where something is filled with it. */
  private checkFailures(): void {
    const { selection, cells, present, weights } = this;
    const failed = (cells && firstFailure(cells.slot, selection)) ?? (present && firstFailure(present.slot, selection));
    if (failed) throw failed;
    for (let index = 0; index < weights.length; index++) {
      if (!weights[index].slot.failures) continue;
      const events = selection.events.subarray(0, selection.count).filter((event) => this.fillsAnything(event));
      const used = firstFailure(weights[index].slot, { events, count: events.length });
      if (used) throw new FailedVariation(used, this.group.weights[index].variation);
    }
  }

  private fillsAnything(event: number): boolean {
    if (!this.cells) return true;
    const { values, starts, ends } = this.cells.slot;
    const cells = values as Int32Array;
    return this.group.cell.isList
      ? cells.subarray(starts[event], ends[event]).some((cell) => cell >= 0)
      : cells[event] >= 0;
  }
}
