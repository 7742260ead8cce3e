// The sums of a histogram with any axes, while a task fills them. The library adds to them in place, in the heap.
import { heap, type Block } from '../wasm/heap.js';
import { library } from '../wasm/library.js';
import type { Binning } from './binning.js';
import type { MomentLayout } from './moments.js';
import { addInto, reserve, sparseRow, type Sums } from './sums.js';

/** Values that have been lined up. All but `count` and `spacing` are addresses. */
export interface Fills {
  readonly count: number;
  /** Doubles, with those of each further axis `spacing` bytes on. */
  readonly values: number;
  readonly spacing: number;
  /** For each value, which of the packed weights are its own. */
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

export class HeldSums {
  private rows: Block | undefined = undefined;
  private rowCount = 0;
  private moments: Block | undefined = undefined;

  constructor(private readonly binning: Binning) {}

  add(fills: Fills, sums: Sums): void {
    const { count, values, spacing, owners, weights } = fills;
    const { axes, cells, edgesAt, layout } = this.binning;
    const routines = library();
    // The bins of each axis, and then the rows.
    const { address: bins } = (found = heap().reserve(found, spacing * (axes.length + 1)));
    axes.forEach((axis, index) => {
      routines.findBins(
        values + index * spacing,
        count,
        edgesAt(index),
        axis.bins,
        !axis.edges,
        bins + index * spacing,
      );
    });
    const spare = bins + axes.length * spacing;
    const rows = sums.rowOfCell
      ? this.sparseRows(bins, fills, sums.rowOfCell, spare)
      : this.denseRows(bins, fills, spare);
    const target = this.reserveRows(sums.rowOfCell?.size ?? cells, sums);
    const skipped = routines.addToRows(rows, owners, count, weights, sums.width, target);
    sums.entries += count - skipped;
    sums.skipped += skipped;
    if (layout) this.addMoments(layout, bins, fills, sums.width);
  }

  /** Adds all to the task's state, and gives the memory back. */
  drainInto(sums: Sums): void {
    const { rows, moments, rowCount } = this;
    if (!rows) return;
    reserve(sums, rowCount);
    addInto(sums.values, heap().view(Float64Array, rows.address, 2 * rowCount * sums.width));
    if (moments) {
      const { blocks, blockLength } = this.binning.layout!;
      const length = sums.width * blocks * blockLength;
      addInto((sums.moments ??= new Float64Array(length)), heap().view(Float64Array, moments.address, length));
    }
    heap().free(rows);
    heap().free(moments);
    [this.rows, this.moments, this.rowCount] = [undefined, undefined, 0];
  }

  private reserveRows(count: number, sums: Sums): number {
    if (count > this.rowCount || !this.rows) {
      const rowBytes = 16 * sums.width;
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
