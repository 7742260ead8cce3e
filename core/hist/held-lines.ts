// The sums of dense histograms with one axis or none, while a task fills them. Those are most, and are many, so a single
// call of the library fills all that take the same events and weights.
import type { Slot } from '../expr/compile/slot.js';
import { heap, type Block } from '../wasm/heap.js';
import { library } from '../wasm/library.js';
import type { Binning } from './binning.js';
import { addInto, isDense, type Sums } from './sums.js';

export interface Line {
  readonly binning: Binning;
  /** Unset without an axis. */
  readonly values: Slot | undefined;
  readonly sums: () => Sums;
}

/** The record of a line, as in core/wasm/kernels/lines.as: its words, and its doubles. */
const RECORD_BYTES = 48;
const WORD = { values: 0, isSingle: 1, starts: 2, ends: 3, edges: 4, bins: 5, isEven: 6, rows: 7 };
const DOUBLE = { entries: 4, skipped: 5 };
const ROW_BYTES_PER_WEIGHT = 16;
const MOMENTS_PER_WEIGHT = 3;

export function isLine({ axes, cells }: Binning, width: number): boolean {
  return axes.length <= 1 && isDense(cells, width);
}

export class HeldLines {
  private readonly lines: Line[] = [];
  private readonly slots: (Slot | undefined)[] = [];
  private cells = 0;
  /** The records, and then the rows. */
  private block: Block | undefined = undefined;

  constructor(private readonly width: number) {}

  get length(): number {
    return this.lines.length;
  }

  /** Once it is in use. */
  get bytesNeeded(): number {
    return RECORD_BYTES * this.length + ROW_BYTES_PER_WEIGHT * this.width * (this.cells + this.length);
  }

  add(line: Line): void {
    this.lines.push(line);
    this.slots.push(line.values);
    this.cells += line.binning.cells;
  }

  /** Notes where the values are in this batch. */
  locate(): void {
    const { slots } = this;
    const { address } = (this.block ??= this.open());
    const { words } = heap();
    for (let index = 0, at = address / 4; index < slots.length; index++, at += RECORD_BYTES / 4) {
      const slot = slots[index];
      if (!slot) continue;
      words[at + WORD.values] = slot.values;
      words[at + WORD.isSingle] = Number(slot.storage === 'float32');
      words[at + WORD.starts] = slot.starts;
      words[at + WORD.ends] = slot.ends;
    }
  }

  /** Fills the lines from `first` up to `end`. Each event's packed weights are `stride` bytes after the last one's. */
  fill(first: number, end: number, events: number, count: number, weights: number, stride: number): void {
    library().fillLines(
      this.block!.address + RECORD_BYTES * first,
      end - first,
      events,
      count,
      weights,
      this.width,
      stride,
    );
  }

  /** Adds all to the task's states, and gives the memory back. */
  drain(): void {
    const { block, lines, width } = this;
    if (!block) return;
    const summary = heap().allocate(8 * width * (2 * this.cells + MOMENTS_PER_WEIGHT * lines.length));
    let length = 0;
    const starts = lines.map(({ binning }, index) => {
      const start = length;
      library().summariseLine(block.address + RECORD_BYTES * index, width, summary.address + 8 * start);
      length += width * (2 * binning.cells + MOMENTS_PER_WEIGHT);
      return start;
    });
    // The states are views of one copy, since making an array costs more than filling it.
    const all = new Float64Array(heap().view(Float64Array, summary.address, length));
    const { doubles } = heap();
    lines.forEach(({ binning, sums: sumsOfTask }, index) => {
      const [sums, record] = [sumsOfTask(), (block.address + RECORD_BYTES * index) / 8];
      const middle = starts[index] + 2 * width * binning.cells;
      sums.values = joined(sums.values, all.subarray(starts[index], middle));
      if (binning.layout)
        sums.moments = joined(sums.moments, all.subarray(middle, middle + MOMENTS_PER_WEIGHT * width));
      sums.entries += doubles[record + DOUBLE.entries];
      sums.skipped += doubles[record + DOUBLE.skipped];
    });
    heap().free(summary);
    heap().free(block);
    this.block = undefined;
  }

  private open(): Block {
    const block = heap().allocate(this.bytesNeeded);
    library().clear(block.address, this.bytesNeeded);
    let rows = block.address + RECORD_BYTES * this.length;
    this.lines.forEach(({ binning: { axes, cells, edgesAt } }, index) => {
      const edges = axes.length > 0 ? edgesAt(0) : 0;
      const [{ words }, at] = [heap(), (block.address + RECORD_BYTES * index) / 4];
      words[at + WORD.edges] = edges;
      words[at + WORD.bins] = axes[0]?.bins ?? 0;
      words[at + WORD.isEven] = Number(!axes[0]?.edges);
      words[at + WORD.rows] = rows;
      rows += ROW_BYTES_PER_WEIGHT * this.width * (cells + 1);
    });
    return block;
  }
}

function joined(earlier: Float64Array | undefined, later: Float64Array): Float64Array {
  if (earlier) addInto(later, earlier);
  return later;
}
