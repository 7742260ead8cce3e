// A table whose batches of columns come from the cache if they can, as kernels read them, and else go into it.
import { deserialize, serialize } from 'node:v8';
import { ARRAY_OF_TYPE, type Column, type NumericType, type Values } from '../column.js';
import type { ColumnInfo, EventTable } from '../io/event-table.js';
import { addTime, ioTimes } from '../io/io-times.js';
import { Scratch } from '../io/scratch.js';
import type { Shelf } from './shelf.js';

/** An item begins with the bytes of its offsets, inner offsets and values. Each part begins at a multiple of this. */
const ALIGNMENT = 16;
const PADDING = new Uint8Array(ALIGNMENT);

const paddingAfter = (length: number): number => -length & (ALIGNMENT - 1);

const bytesOf = (array: ArrayBufferView | undefined): Uint8Array =>
  array ? new Uint8Array(array.buffer, array.byteOffset, array.byteLength) : PADDING.subarray(0, 0);

function encode({ values, offsets, innerOffsets }: Column): Uint8Array[] {
  const parts = [offsets, innerOffsets, Array.isArray(values) ? serialize(values) : values].map(bytesOf);
  const heading = bytesOf(Uint32Array.from(parts, ({ length }) => length));
  const padded = [heading, ...parts.slice(0, 2)].flatMap((part) => [
    part,
    PADDING.subarray(0, paddingAfter(part.length)),
  ]);
  return [Buffer.concat(padded), parts[2]];
}

type ArrayType = {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
};

function decode({ buffer, byteOffset }: Uint8Array, { type }: ColumnInfo): Column {
  const lengths = new Uint32Array(buffer, byteOffset, 3);
  let next = byteOffset + ALIGNMENT;
  const take = (part: number, Type: ArrayType): Values => {
    const array = new Type(buffer, next, lengths[part] / Type.BYTES_PER_ELEMENT);
    next += lengths[part] + paddingAfter(lengths[part]);
    return array;
  };
  const [offsets, innerOffsets] = [0, 1].map((part) =>
    lengths[part] > 0 ? (take(part, Int32Array) as Int32Array) : undefined,
  );
  if (type !== 'string') return { offsets, innerOffsets, values: take(2, ARRAY_OF_TYPE[type as NumericType]) };
  return { offsets, innerOffsets, values: deserialize(Buffer.from(take(2, Uint8Array) as Uint8Array)) as string[] };
}

export class KeptColumns implements EventTable {
  readonly location: string;
  readonly name: string;
  readonly entries: number;
  readonly clusterEdges: readonly number[];
  readonly columnNames: readonly string[];
  /** Once they are decoded. */
  readonly bytes = { reused: 0, read: 0 };
  private readonly scratches = new Map<string, Scratch>();

  /** `keyOf` gives nothing for a column that is not to be kept. */
  constructor(
    private readonly table: EventTable,
    private readonly shelf: Shelf,
    private readonly keyOf: (column: string) => string | undefined,
  ) {
    this.location = table.location;
    this.name = table.name;
    this.entries = table.entries;
    this.clusterEdges = table.clusterEdges;
    this.columnNames = table.columnNames;
  }

  describe(column: string): ColumnInfo | undefined {
    return this.table.describe(column);
  }

  async read(column: string, start: number, stop: number): Promise<Column> {
    const [key, began] = [this.keyOf(column), performance.now()];
    if (key === undefined) return this.table.read(column, start, stop);
    const item = this.shelf.read(`${start}-${stop} ${key}`, (length) => this.scratchOf(column).bytes(length));
    if (item) {
      this.bytes.reused += item.length;
      addTime(ioTimes.reading, began, item.length);
      return decode(item, this.describe(column)!);
    }
    const read = await this.table.read(column, start, stop);
    const parts = encode(read);
    this.bytes.read += parts[0].length + parts[1].length;
    this.shelf.add(`${start}-${stop} ${key}`, parts);
    return read;
  }

  /** An empty item says that a column was announced before. Those of its batches that any event needed are then kept. */
  prefetch(columns: readonly string[], start: number, stop: number): void {
    const isKept = (column: string): boolean => {
      const key = this.keyOf(column);
      if (key === undefined) return false;
      if (this.shelf.has(`${start}-${stop}? ${key}`)) return true;
      this.shelf.add(`${start}-${stop}? ${key}`, []);
      return false;
    };
    this.table.prefetch(
      columns.filter((column) => !isKept(column)),
      start,
      stop,
    );
  }

  /** Ends the life of the columns that were read. */
  release(): void {
    for (const scratch of this.scratches.values()) scratch.release();
  }

  private scratchOf(column: string): Scratch {
    if (!this.scratches.has(column)) this.scratches.set(column, new Scratch(true));
    return this.scratches.get(column)!;
  }
}
