import { ARRAY_OF_TYPE, type Column, type ScalarType, type Values } from '../../../column.js';
import { copyInto } from '../../codecs/kernels/kernels.js';
import { Damage } from '../../damage.js';
import type { Scratch, Scratches } from '../../scratch.js';
import { viewAs } from './number-format.js';

/** Continues `target` from its element `at` with the lengths that `source` gives from `from` to `to`. */
function appendOffsets(target: Int32Array, at: number, source: Int32Array, from: number, to: number): void {
  const shift = target[at] - source[from];
  for (let index = 1; index <= to - from; index++) target[at + index] = source[from + index] + shift;
}

/** The first of those lengths that `target` does not have already, or -1. */
function firstDifference(target: Int32Array, at: number, source: Int32Array, from: number, to: number): number {
  const shift = target[at] - source[from];
  const bytesOf = ({ buffer, byteOffset }: Int32Array, first: number): Buffer =>
    Buffer.from(buffer, byteOffset + 4 * first, 4 * (to - from + 1));
  if (shift === 0 && bytesOf(target, at).equals(bytesOf(source, from))) return -1;
  for (let index = 1; index <= to - from; index++) {
    if (target[at + index] !== source[from + index] + shift) return index - 1;
  }
  return -1;
}

/** Joins runs of entries from decoded baskets into a column. A batch within one basket shares that basket's values. */
export class BatchBuilder {
  private readonly valueScratch: Scratch;
  private readonly offsetScratch: Scratch;
  private readonly innerScratch: Scratch;
  private readonly canShare: boolean;
  private start = 0;
  private entries = 0;
  private filled = 0;
  private counted = false;
  private values: Values = [];
  private offsets?: Int32Array;
  private innerOffsets?: Int32Array;

  constructor(
    private readonly type: ScalarType,
    private readonly depth: number,
    scratches: Scratches,
  ) {
    [this.valueScratch, this.offsetScratch, this.innerScratch] = [0, 1, 2].map(() => scratches.create());
    // An integer may count arrays, which move on to its next basket while a caller still holds its batch.
    this.canShare = depth > 0 || !type.includes('int');
  }

  /** With the offsets that a counter gives, the arrays' own are only checked against them. */
  begin(start: number, stop: number, counted?: Int32Array): void {
    this.start = start;
    this.entries = stop - start;
    this.filled = 0;
    this.counted = counted !== undefined;
    this.values = this.type === 'string' ? [] : viewAs(this.type, this.valueScratch.bytes(0));
    this.offsets = this.depth > 0 ? this.offsetScratch.int32s(this.entries + 1).fill(0, 0, 1) : undefined;
    if (counted) copyInto(this.offsets!, counted);
    this.innerOffsets = this.depth > 1 ? this.innerScratch.int32s(1).fill(0) : undefined;
  }

  append({ values, offsets, innerOffsets }: Column, firstEntry: number, endEntry: number): void {
    let from = firstEntry;
    let to = endEntry;
    if (this.offsets && offsets) {
      if (this.counted) this.checkLengths(this.offsets, offsets, from, to);
      else appendOffsets(this.offsets, this.filled, offsets, from, to);
      from = offsets[from];
      to = offsets[to];
    }
    if (this.innerOffsets && innerOffsets) {
      const kept = this.innerOffsets.length;
      this.innerOffsets = this.innerScratch.int32s(kept + to - from, kept);
      appendOffsets(this.innerOffsets, kept - 1, innerOffsets, from, to);
      from = innerOffsets[from];
      to = innerOffsets[to];
    }
    const part = Array.isArray(values) ? values.slice(from, to) : values.subarray(from, to);
    this.values = this.canShare && endEntry - firstEntry === this.entries ? part : this.joined(part);
    this.filled += endEntry - firstEntry;
  }

  /** Those of some entries of this batch, if a counter gave them. */
  countedOffsets(firstEntry: number, endEntry: number): Int32Array | undefined {
    const [from, to] = [firstEntry - this.start, endEntry - this.start];
    return this.counted && from >= 0 && to <= this.entries ? this.offsets!.subarray(from, to + 1) : undefined;
  }

  finish(): Column {
    return { values: this.values, offsets: this.offsets, innerOffsets: this.innerOffsets };
  }

  private checkLengths(counted: Int32Array, offsets: Int32Array, from: number, to: number): void {
    const index = firstDifference(counted, this.filled, offsets, from, to);
    if (index < 0) return;
    const length = offsets[from + index + 1] - offsets[from + index];
    const at = this.filled + index;
    throw new Damage(
      `entry ${this.start + at} has ${length} values, and its counter says ${counted[at + 1] - counted[at]}`,
    );
  }

  private joined(part: Values): Values {
    const { type, values } = this;
    if (type === 'string') {
      for (const text of part as string[]) (values as string[]).push(text);
      return values;
    }
    const size = ARRAY_OF_TYPE[type].BYTES_PER_ELEMENT;
    const length = values.length + part.length;
    const joined = viewAs(type, this.valueScratch.bytes(size * length, size * values.length));
    copyInto(joined.subarray(values.length), part as typeof joined);
    return joined;
  }
}
