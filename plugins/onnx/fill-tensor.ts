import { EventloomError, type Column } from '../../core/index.js';
import { asDoubles } from '../model/match-features.js';
import { COLUMNS_AT_ONCE, FloatRows } from './float-rows.js';
import type { InputLayout, RowTensor, Slots } from './input-layout.js';
import { sizeOf, TENSOR_ARRAYS, type TensorData } from './tensors.js';

/** Numbers and 64-bit integers are moved by the same code, and each is only ever put into an array of its kind. */
type Cells = Float64Array;

/** Turns the rows of a batch into the content of one input tensor. */
export class TensorFiller {
  private readonly size: number;
  private data?: TensorData;
  private floatRows?: FloatRows;

  constructor(
    private readonly tensor: RowTensor,
    private readonly layout: InputLayout,
    /** The expression of each column. */
    private readonly texts: readonly string[],
  ) {
    this.size = sizeOf(tensor.shape);
  }

  /**
   * Gives the content for the rows from `first` to `end`, in an array that the next call uses again. It is `length`
   * rows long: a model of fixed batch size gets copies of the first row after them.
   */
  prepare(columns: readonly Column[]): (first: number, end: number, length: number) => TensorData {
    const { layout, size } = this;
    const used = 'slots' in layout ? layout.slots.map(({ column }) => column) : layout.joined;
    const converted: Cells[] = [];
    for (const column of used) converted[column] = this.convert(columns[column].values, column);
    const areSingles = used.length === size && used.every((column) => !columns[column].offsets);
    const singles = areSingles ? used.map((column) => converted[column]) : undefined;
    const areFloatRows = areSingles && this.tensor.type === 'float32' && size >= COLUMNS_AT_ONCE;
    return (first, end, length) => {
      if (!this.data || this.data.length < length * size) {
        this.floatRows = areFloatRows ? new FloatRows(2 * length, size) : undefined;
        this.data = this.floatRows?.data ?? new TENSOR_ARRAYS[this.tensor.type](length * size);
      }
      const data = this.data.subarray(0, length * size) as Cells;
      const part = { data, first, end };
      if (singles && this.floatRows) this.floatRows.fill(singles, first, end);
      else if (singles) interleave(part, singles);
      else if ('joined' in layout) this.join(part, columns, converted, layout);
      else for (const slots of layout.slots) this.place(part, columns, converted[slots.column], slots, layout.objects);
      for (let row = end - first; row < length; row++) data.copyWithin(row * size, 0, size);
      return data as TensorData;
    };
  }

  private place(
    { data, first, end }: Part,
    columns: readonly Column[],
    values: Cells,
    slots: Slots,
    objects?: number,
  ): void {
    const { size } = this;
    const { stride, count } = slots;
    const own = columns[slots.column].offsets;
    const offsets = objects === undefined ? own : columns[objects].offsets;
    const padding = this.cell(slots.padding);
    for (let row = first; row < end; row++) {
      const length = offsets ? offsets[row + 1] - offsets[row] : 1;
      if (own && own[row + 1] - own[row] !== length) {
        const other = `${this.texts[slots.column]} has ${own[row + 1] - own[row]}`;
        throw new EventloomError(`in one event, ${this.texts[objects!]} has ${length} elements and ${other}`);
      }
      for (let k = 0, at = (row - first) * size + slots.first; k < count; k++, at += stride) {
        data[at] = k >= length ? padding : values[own ? own[row] + k : row];
      }
    }
  }

  private join(
    { data, first, end }: Part,
    columns: readonly Column[],
    converted: readonly Cells[],
    { joined, padding }: Extract<InputLayout, { joined: unknown }>,
  ): void {
    const { size } = this;
    for (let row = first, start = 0; row < end; row++, start += size) {
      let length = 0;
      for (const column of joined) {
        const { offsets } = columns[column];
        const stop = offsets ? offsets[row + 1] : row + 1;
        for (let at = offsets ? offsets[row] : row; at < stop; at++) data[start + length++] = converted[column][at];
      }
      if (length > size || (length < size && padding === undefined)) {
        throw new EventloomError(`its input "${this.tensor.name}" takes ${size} values, but an event has ${length}`, {
          hint: 'Set paddingSize to the length that each array is to be padded or cut to.',
        });
      }
      data.fill(this.cell(padding ?? 0), start + length, start + size);
    }
  }

  private cell(value: number): number {
    return this.tensor.type.startsWith('float') ? value : this.convert(Float64Array.of(value))[0];
  }

  /** An integer or a boolean cannot be missing, and is never rounded or wrapped around. */
  private convert(values: Column['values'], column?: number): Cells {
    const { name, type } = this.tensor;
    if (type.startsWith('float')) return asDoubles(values);
    const isWide = type.endsWith('64');
    const source = isWide ? (values as Cells) : asDoubles(values);
    const converted = new TENSOR_ARRAYS[type](source.length) as Cells;
    for (let index = 0; index < source.length; index++) {
      const value = source[index];
      const isWhole = typeof value === 'bigint' || Number.isInteger(value);
      const wanted = isWide && isWhole ? (BigInt(value) as unknown as number) : value;
      if (isWhole) converted[index] = wanted;
      if (!isWhole || converted[index] !== wanted || (type === 'bool' && value > 1)) {
        const what = column === undefined ? 'paddingValue' : this.texts[column];
        const isMissing = Number.isNaN(value);
        throw new EventloomError(`its input "${name}" takes ${type}, but ${what} is ${isMissing ? 'missing' : value}`, {
          hint: isMissing ? 'Replace the missing value with ??, or leave such events out with runVar.' : undefined,
        });
      }
    }
    return converted;
  }
}

interface Part {
  /** Starts with the row `first`. */
  readonly data: Cells;
  readonly first: number;
  readonly end: number;
}

function interleave({ data, first, end }: Part, columns: readonly Cells[]): void {
  columns.forEach((values, column) => {
    for (let row = first, at = column; row < end; row++, at += columns.length) data[at] = values[row];
  });
}
