import type { Column } from '../../column.js';
import { lastAtOrBelow } from '../last-at-or-below.js';
import { byteSize, copyRows } from '../write/rows.js';
import type { FriendChain, FriendFile } from './friend-chain.js';
import type { Picks } from './gather.js';
import { ABSENT } from './key-index.js';

interface Chunk {
  readonly file: FriendFile;
  readonly start: number;
  readonly stop: number;
}

/** Some entries of a friend, by the chunks that hold them. */
export interface Selection extends Picks {
  /** Ascending. An absent entry's source is the position after the last of them. */
  readonly chunks: readonly number[];
}

const ENTRIES_PER_CHUNK = 1 << 14;
const FIRST_BUDGET = 32 << 20;

/**
 * Keeps the parts of a friend's columns that were read lately. A friend in the events' own order needs few of them.
 * A shuffled one comes back to parts that were dropped, and each time the cache grows to keep them: memory is then
 * bounded by the columns in use, and time never grows with the square of the entries.
 */
export class ChunkCache {
  private readonly chunks: Chunk[] = [];
  private readonly firstEntries: number[] = [];
  /** Least recently used first. */
  private readonly held = new Map<string, { column: Column; bytes: number }>();
  private readonly dropped = new Set<string>();
  private room = FIRST_BUDGET;

  constructor(private readonly chain: FriendChain) {
    for (const file of chain.files) {
      for (let start = 0; start < file.entries; start += ENTRIES_PER_CHUNK) {
        this.chunks.push({ file, start, stop: Math.min(start + ENTRIES_PER_CHUNK, file.entries) });
        this.firstEntries.push(file.firstEntry + start);
      }
    }
  }

  select(entries: ArrayLike<number>): Selection {
    const { firstEntries } = this;
    const firstEntryOf = (chunk: number): number => firstEntries[chunk];
    const [sources, rows] = [new Int32Array(entries.length), new Int32Array(entries.length)];
    const positions = new Int32Array(firstEntries.length + 1);
    for (let i = 0, chunk = 0; i < entries.length; i++) {
      const entry = entries[i];
      if (entry === ABSENT) {
        sources[i] = firstEntries.length;
        continue;
      }
      if (!(entry >= firstEntries[chunk] && entry < firstEntries[chunk + 1])) {
        chunk = lastAtOrBelow(entry, firstEntries.length, firstEntryOf);
      }
      sources[i] = chunk;
      rows[i] = entry - firstEntries[chunk];
      positions[chunk] = 1;
    }
    const chunks: number[] = [];
    for (let chunk = 0; chunk < firstEntries.length; chunk++) {
      if (positions[chunk]) positions[chunk] = chunks.push(chunk) - 1;
    }
    positions[firstEntries.length] = chunks.length;
    for (let i = 0; i < sources.length; i++) sources[i] = positions[sources[i]];
    return { chunks, sources, rows };
  }

  async read(name: string, chunks: readonly number[]): Promise<Column[]> {
    const columns: Column[] = [];
    for (const chunk of chunks) {
      const key = `${chunk} ${name}`;
      const entry = this.held.get(key) ?? (await this.load(name, this.chunks[chunk]));
      if (!this.held.delete(key) && !this.dropped.delete(key)) this.room -= entry.bytes;
      this.held.set(key, entry);
      columns.push(entry.column);
    }
    for (const [key, { bytes }] of this.held) {
      if (this.room >= 0) break;
      this.held.delete(key);
      this.dropped.add(key);
      this.room += bytes;
    }
    return columns;
  }

  private async load(name: string, { file, start, stop }: Chunk): Promise<{ column: Column; bytes: number }> {
    this.chain.prefetch(file, [name], start, stop);
    const rows = copyRows({ size: stop - start, columns: [await this.chain.read(file, name, start, stop)] });
    return { column: rows.columns[0], bytes: byteSize(rows) };
  }
}
