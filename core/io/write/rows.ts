import type { Column, Values } from '../../column.js';

/** Some consecutive entries of several columns. */
export interface Rows {
  readonly size: number;
  readonly columns: readonly Column[];
}

/** The number of values that the first `size` entries hold. */
export function valueCount({ offsets, innerOffsets }: Column, size: number): number {
  const elements = offsets ? offsets[size] : size;
  return innerOffsets ? innerOffsets[elements] : elements;
}

function copyOffsets(offsets: Int32Array, start: number, stop: number): Int32Array {
  const copy = offsets.slice(start, stop + 1);
  return start === 0 ? copy : copy.map((offset) => offset - offsets[start]);
}

function copyColumn({ values, offsets, innerOffsets }: Column, start: number, stop: number): Column {
  if (!offsets) return { values: values.slice(start, stop) };
  const [first, last] = [offsets[start], offsets[stop]];
  if (!innerOffsets) return { values: values.slice(first, last), offsets: copyOffsets(offsets, start, stop) };
  return {
    values: values.slice(innerOffsets[first], innerOffsets[last]),
    offsets: copyOffsets(offsets, start, stop),
    innerOffsets: copyOffsets(innerOffsets, first, last),
  };
}

/** A copy that owns its arrays, which are exactly as long as they need to be. */
export function copyRows({ size, columns }: Rows, start = 0, stop = size): Rows {
  return { size: stop - start, columns: columns.map((column) => copyColumn(column, start, stop)) };
}

const TYPICAL_STRING_BYTES = 16;

/** About the memory that rows from `copyRows` take. */
export function byteSize({ columns }: Rows): number {
  const sizeOf = (values: Values | undefined): number =>
    Array.isArray(values) ? TYPICAL_STRING_BYTES * values.length : (values?.byteLength ?? 0);
  return columns.reduce((sum, column) => sum + sizeOf(column.values) + sizeOf(column.offsets), 0);
}
