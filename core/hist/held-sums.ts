// A histogram's sums while a task fills them. They stay in the heap, where the library adds to them in place.
import { heap, type Block } from '../wasm/heap.js';
import { library } from '../wasm/library.js';
import { cellCount, type Axis } from './histogram.js';
import { momentLayout, type MomentLayout } from './moments.js';
import { reserve, sparseRow, type Sums } from './sums.js';

/** Values that have been lined up. All but `count` and `spacing` are addresses. */
export interface Fills {
  readonly count: number;
  /** Doubles, with those of each further axis `spacing` bytes on. */
  readonly values: number;
  readonly spacing: number;
  /** For each value, which of the packed weights are its own. 0 if all have the first. */
  readonly owners: number;
  readonly weights: number;
}

/** It is used at once, so a thread needs one. */
let found: Block | undefined;

/** `block`, or a larger one in its place, with zeros from the byte `used` up to `wanted`. */
function extended(block: Block | undefined, used: number, wanted: number): Block {
  const larger = heap().reserve(block, wanted, used);
  library().clear(larger.address + used, wanted - used);
  return larger;
}

/** What all variations of a histogram have in common. */
export class Binning {
  readonly cells: number;
  readonly layout: MomentLayout | undefined;

  /** `edgesAt` gives the address of an axis's edges. */
  constructor(
    readonly axes: readonly Axis[],
    readonly edgesAt: (axis: number) => number,
  ) {
    this.cells = cellCount(axes);
    this.layout = momentLayout(axes);
  }
}

export class HeldSums {
  private rows: Block | undefined = undefined;
  private rowCount = 0;
  /** Only if the rows do not have them. */
  private moments: Block | undefined = undefined;

  constructor(private readonly binning: Binning) {}

  get bytes(): number {
    return (this.rows?.bytes ?? 0) + (this.moments?.bytes ?? 0);
  }

  addCount(count: number, sums: Sums): void {
    reserve(sums, 1);
    sums.entries += count;
    sums.values[0] = sums.values[1] = sums.entries;
  }

  /** For a histogram without axes. */
  addAll(weights: number, count: number, sums: Sums): void {
    if (sums.rowOfCell) sparseRow(sums.rowOfCell, 0);
    library().addAll(weights, count, sums.width, this.reserveRows(1, sums));
    sums.entries += count;
  }

  add(fills: Fills, sums: Sums): void {
    const { count, values, spacing, owners, weights } = fills;
    const { axes, cells, edgesAt, layout } = this.binning;
    const routines = library();
    // The bins of each axis, and then the rows.
    const { address: bins } = (found = heap().reserve(found, spacing * (axes.length + 1)));
    for (let axis = 0; axis < axes.length; axis++) {
      const find = axes[axis].edges ? routines.findUnevenBins : routines.findEvenBins;
      find(values + axis * spacing, count, edgesAt(axis), axes[axis].bins, bins + axis * spacing);
    }
    const spare = bins + axes.length * spacing;
    const rows = sums.rowOfCell
      ? this.sparseRows(bins, fills, sums.rowOfCell, spare)
      : this.denseRows(bins, fills, spare);
    const target = this.reserveRows(sums.rowOfCell?.size ?? cells, sums);
    const skipped = this.hasMomentsInRows(sums)
      ? routines.addToRowsWithMoments(rows, owners, count, weights, sums.width, target, values)
      : routines.addToRows(rows, owners, count, weights, sums.width, target);
    sums.entries += count - skipped;
    sums.skipped += skipped;
    if (layout && !this.hasMomentsInRows(sums)) this.addMoments(layout, bins, fills, sums.width);
  }

  /** Adds all to the task's state, and gives the memory back. */
  drainInto(sums: Sums): void {
    const { rows, moments, rowCount } = this;
    if (!rows) return;
    const { layout } = this.binning;
    const { width } = sums;
    const { doubles } = heap();
    const step = this.hasMomentsInRows(sums) ? 4 : 2;
    reserve(sums, rowCount);
    const { values } = sums;
    for (let pair = 0, from = rows.address / 8; pair < rowCount * width; pair++, from += step) {
      values[2 * pair] += doubles[from];
      values[2 * pair + 1] += doubles[from + 1];
    }
    if (layout) {
      const all = (sums.moments ??= new Float64Array(width * layout.blocks * layout.blockLength));
      if (moments) for (let at = 0; at < all.length; at++) all[at] += doubles[moments.address / 8 + at];
      else addMomentsOfRows(rows.address / 8, width, layout, all);
    }
    heap().free(rows);
    heap().free(moments);
    [this.rows, this.moments, this.rowCount] = [undefined, undefined, 0];
  }

  private hasMomentsInRows({ rowOfCell }: Sums): boolean {
    return !rowOfCell && this.binning.layout?.measured.length === 1;
  }

  private reserveRows(count: number, sums: Sums): number {
    if (count > this.rowCount || !this.rows) {
      const rowBytes = sums.width * (this.hasMomentsInRows(sums) ? 32 : 16);
      this.rows = extended(this.rows, this.rowCount * rowBytes, count * rowBytes);
      this.rowCount = count;
    }
    return this.rows.address;
  }

  private denseRows(bins: number, { count, spacing }: Fills, target: number): number {
    const { axes } = this.binning;
    let rows = bins;
    for (let axis = 1, stride = 1; axis < axes.length; axis++, rows = target) {
      stride *= axes[axis - 1].bins + 2;
      library().addAxis(rows, count, bins + axis * spacing, stride, target);
    }
    return rows;
  }

  private sparseRows(bins: number, { count, spacing }: Fills, rowOfCell: Map<number, number>, target: number): number {
    const { axes } = this.binning;
    const words = heap().view(Int32Array, bins, (target - bins) / 4 + count);
    for (let k = 0; k < count; k++) {
      let cell = 0;
      for (let axis = axes.length - 1; axis >= 0; axis--) {
        const bin = words[(axis * spacing) / 4 + k];
        cell = bin < 0 ? NaN : cell * (axes[axis].bins + 2) + bin;
      }
      words[(target - bins) / 4 + k] = Number.isNaN(cell) ? -1 : sparseRow(rowOfCell, cell);
    }
    return target;
  }

  /** Overwrites the bins. */
  private addMoments({ measured, blocks, blockLength }: MomentLayout, bins: number, fills: Fills, width: number): void {
    const { count, values, spacing, owners, weights } = fills;
    const routines = library();
    let stride = 1;
    this.binning.axes.forEach((axis, index) => {
      if (index < measured.length) routines.markWithinRange(bins + index * spacing, count, axis.bins);
      if (index > 0) routines.addAxis(bins, count, bins + index * spacing, stride, bins);
      if (index >= measured.length) stride *= axis.bins + 2;
    });
    const { address } = (this.moments ??= extended(undefined, 0, 8 * width * blocks * blockLength));
    routines.addMoments(bins, owners, count, weights, width, address, blocks, values, spacing, measured.length);
  }
}

/** Sums those of the bins within range. `first` is where the rows begin among the heap's doubles. */
function addMomentsOfRows(first: number, width: number, layout: MomentLayout, moments: Float64Array): void {
  const { doubles } = heap();
  const { blocks, cellsPerBlock } = layout;
  for (let block = 0; block < blocks; block++) {
    for (let bin = 1; bin < cellsPerBlock - 1; bin++) {
      let from = first + 4 * width * (block * cellsPerBlock + bin);
      for (let column = 0, to = 3 * block; column < width; column++, from += 4, to += 3 * blocks) {
        moments[to] += doubles[from];
        moments[to + 1] += doubles[from + 2];
        moments[to + 2] += doubles[from + 3];
      }
    }
  }
}
