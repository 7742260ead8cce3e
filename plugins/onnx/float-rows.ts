import { instantiator } from '../../core/index.js';
import { BASE64 } from './kernels/compiled.js';

interface Kernels {
  interleave(columnBytes: number, target: number, rowBytes: number): void;
}

const instantiate = instantiator<Kernels>(BASE64);

export const COLUMNS_AT_ONCE = 4;

/** The usual input, a row of floats, filled with SIMD: a plain loop takes a fifth of the time of a small network. */
export class FloatRows {
  readonly data: Float32Array<ArrayBuffer>;
  private readonly kernels: Kernels;
  private readonly doubles: Float64Array;

  /** `size`, the length of a row, is at least `COLUMNS_AT_ONCE`. */
  constructor(mostRows: number, size: number) {
    const rows = even(mostRows);
    const { kernels, buffer } = instantiate(rows * (8 * COLUMNS_AT_ONCE + 4 * size));
    this.kernels = kernels;
    this.doubles = new Float64Array(buffer, 0, rows * COLUMNS_AT_ONCE);
    this.data = new Float32Array(buffer, this.doubles.byteLength, rows * size);
  }

  fill(columns: readonly Float64Array[], first: number, end: number): void {
    const rows = even(end - first);
    for (let next = 0; next < columns.length; next += COLUMNS_AT_ONCE) {
      // The last group may overlap the one before it.
      const start = Math.min(next, columns.length - COLUMNS_AT_ONCE);
      for (let k = 0; k < COLUMNS_AT_ONCE; k++) this.doubles.set(columns[start + k].subarray(first, end), k * rows);
      this.kernels.interleave(8 * rows, this.data.byteOffset + 4 * start, 4 * columns.length);
    }
  }
}

/** The kernel takes two rows at a time. */
function even(rows: number): number {
  return rows + (rows % 2);
}
