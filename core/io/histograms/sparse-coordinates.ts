// THnSparse packs the bin numbers of a cell into a string of bits, the first axis and the lowest bit first.
import type { Axis } from '../../hist/histogram.js';

const bitsOf = ({ bins }: Axis): number => 32 - Math.clz32(bins + 2);

export function coordinateSize(axes: readonly Axis[]): number {
  return Math.ceil(axes.reduce((bits, axis) => bits + bitsOf(axis), 0) / 8);
}

export function packCoordinates(axes: readonly Axis[], cells: Float64Array): Uint8Array {
  const size = coordinateSize(axes);
  const packed = new Uint8Array(size * cells.length);
  cells.forEach((cell, k) => {
    let position = 0;
    for (const axis of axes) {
      const bin = cell % (axis.bins + 2);
      cell = (cell - bin) / (axis.bins + 2);
      for (let bit = 0, bits = bitsOf(axis); bit < bits; bit++, position++) {
        packed[k * size + (position >> 3)] |= ((bin >> bit) & 1) << (position & 7);
      }
    }
  });
  return packed;
}

/** The cell number of the `k`th coordinates, or NaN if they lie outside the axes. */
export function unpackCell(axes: readonly Axis[], packed: Uint8Array, size: number, k: number): number {
  let [cell, stride, position] = [0, 1, 0];
  for (const axis of axes) {
    let bin = 0;
    for (let bit = 0, bits = bitsOf(axis); bit < bits; bit++, position++) {
      bin |= ((packed[k * size + (position >> 3)] >> (position & 7)) & 1) << bit;
    }
    if (bin > axis.bins + 1) return NaN;
    cell += bin * stride;
    stride *= axis.bins + 2;
  }
  return cell;
}
