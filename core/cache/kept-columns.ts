// A table whose batches of columns come from the cache if they can, as kernels read them, and else go into it.
import { deserialize, serialize } from 'node:v8';
import { ARRAY_OF_TYPE, type Column, type ScalarType, type Values } from '../column.js';
import { asBuffer } from '../io/codecs/codec.js';
import type { ColumnInfo, EventTable } from '../io/event-table.js';
import { addTime, ioTimes } from '../io/io-times.js';
import { Scratch } from '../io/scratch.js';
import { SharedOffsets } from './shared-offsets.js';
import type { Shelf } from './shelf.js';

/** An item is the names of its offsets and inner offsets, and then its values, which kernels need aligned. */
const NAME_BYTES = 24;
const HEADING_BYTES = 2 * NAME_BYTES;

function valuesIn(bytes: Uint8Array, type: ScalarType): Values {
  if (type === 'string') return deserialize(bytes) as string[];
  const Type = ARRAY_OF_TYPE[type] as Float64ArrayConstructor;
  return new Type(bytes.buffer, bytes.byteOffset, bytes.length / Type.BYTES_PER_ELEMENT);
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
  private readonly offsets: SharedOffsets;

  /** `keyOf` gives nothing for a column that is not to be kept. */
  constructor(
    private readonly table: EventTable,
    private readonly shelf: Shelf,
    private readonly keyOf: (column: string) => string | undefined,
  ) {
    this.offsets = new SharedOffsets(shelf);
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
    const { shelf, offsets: shared } = this;
    const batch = `${start}-${stop}`;
    shared.turnTo(batch);
    const item = shelf.read(`${batch} ${key}`, (length) => this.scratchOf(column).bytes(length));
    const kept = item && this.decode(item, this.describe(column)!);
    if (kept) {
      this.bytes.reused += item.length;
      addTime(ioTimes.reading, began, item.length);
      return kept;
    }
    const read = await this.table.read(column, start, stop);
    const names = [read.offsets, read.innerOffsets].map((part) => (part ? shared.add(part) : '').padEnd(NAME_BYTES));
    const values = asBuffer(Array.isArray(read.values) ? serialize(read.values) : read.values);
    this.bytes.read += HEADING_BYTES + values.length;
    shelf.add(`${batch} ${key}`, [Buffer.from(names.join('')), values]);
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
    this.offsets.release();
  }

  private decode(item: Uint8Array, { type, depth }: ColumnInfo): Column | undefined {
    const nameAt = (level: number): string =>
      asBuffer(item)
        .toString('latin1', level * NAME_BYTES, (level + 1) * NAME_BYTES)
        .trim();
    const levels = Array.from({ length: depth }, (_, level) => this.offsets.read(nameAt(level)));
    if (levels.includes(undefined)) return undefined;
    return { offsets: levels[0], innerOffsets: levels[1], values: valuesIn(item.subarray(HEADING_BYTES), type) };
  }

  private scratchOf(column: string): Scratch {
    if (!this.scratches.has(column)) this.scratches.set(column, new Scratch(true));
    return this.scratches.get(column)!;
  }
}
