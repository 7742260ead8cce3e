// The fast path: a basket that holds nothing but the numbers of one column is decoded where it lies.
import type { Column } from '../../../column.js';
import { Damage } from '../../damage.js';
import type { Scratch, Scratches } from '../../scratch.js';
import { readStarts } from './basket.js';
import { decodeNumbers, type NumberFormat } from './number-format.js';
import type { Basket } from './records.js';
import type { ArrayShape, Shape } from './shape.js';

/** The format of the numbers, if `shape` is only numbers, one after another. */
export function flatFormat(shape: Shape): NumberFormat | undefined {
  if (shape.kind === 'number') return shape.format;
  return shape.kind === 'fixed' || shape.kind === 'rest' ? flatFormat(shape.item) : undefined;
}

function evenOffsets(scratch: Scratch, count: number, step: number): Int32Array {
  const offsets = scratch.int32s(count + 1);
  for (let index = 0; index <= count; index++) offsets[index] = index * step;
  return offsets;
}

export class FlatDecoder {
  private readonly offsets: Scratch;
  private readonly innerOffsets: Scratch;
  /** The numbers in each element of the outermost array. */
  private readonly elementLength: number;

  constructor(
    private readonly format: NumberFormat,
    private readonly arrays: readonly ArrayShape[],
    scratches: Scratches,
  ) {
    [this.offsets, this.innerOffsets] = [scratches.create(), scratches.create()];
    this.elementLength = arrays
      .slice(1)
      .reduce((product, array) => product * (array.kind === 'fixed' ? array.length : 1), 1);
  }

  get elementBytes(): number {
    return this.elementLength * this.format.bytes;
  }

  decode(basket: Basket, counted?: Int32Array): Column {
    const { format, elementLength, elementBytes, arrays } = this;
    const { entries, data, table } = basket;
    const [outer] = arrays;
    const offsets = outer?.kind === 'rest' ? this.offsets.int32s(entries + 1) : undefined;
    if (offsets && table) readStarts(basket, table, elementBytes, offsets);
    else if (offsets && counted) offsets.set(counted);
    else if (offsets) throw new Damage('it lacks its table of entries');
    const elements = offsets ? offsets[entries] : entries * (outer?.kind === 'fixed' ? outer.length : 1);
    if (elements * elementBytes !== data.length) {
      throw new Damage(`its ${entries} entries should take ${elements * elementBytes} bytes, not ${data.length}`);
    }
    return {
      values: decodeNumbers(format, data),
      offsets: outer?.kind === 'fixed' ? evenOffsets(this.offsets, entries, outer.length) : offsets,
      innerOffsets: arrays.length > 1 ? evenOffsets(this.innerOffsets, elements, elementLength) : undefined,
    };
  }
}
