import type { Column, Values } from '../../column.js';
import type { FriendDescription } from '../../datasets/sample.js';
import { EventloomError } from '../../errors.js';
import type { ColumnInfo, EventTable } from '../event-table.js';
import { keepingLastRange } from '../last-range.js';
import { buildIndex, formatKey, keyTypes } from './build-index.js';
import { ChunkCache, type Selection } from './chunk-cache.js';
import { checkDefaults, hasDefaults, standIn } from './defaults.js';
import { FriendChain, type Stamps } from './friend-chain.js';
import { gather } from './gather.js';
import { ABSENT, type KeyIndex } from './key-index.js';

/** A friend's columns for the entries of one main table. */
export interface Match {
  read(column: ColumnInfo, start: number, stop: number): Promise<Column>;
  /** Absent where the entries are known only once the keys have been read. */
  prefetch?(columns: readonly string[], start: number, stop: number): void;
}

interface Lookup {
  readonly selection: Selection;
  /** Words for the first event that the friend lacks, if it lacks any. */
  readonly lacking?: string;
}

/** One friend, with what is kept of it from one main file to the next. */
export class Friend {
  private readonly cache: ChunkCache;
  private index: Promise<KeyIndex> | undefined;

  private constructor(readonly chain: FriendChain) {
    this.cache = new ChunkCache(chain);
  }

  static async open(description: FriendDescription, stamps: Stamps): Promise<Friend> {
    const chain = await FriendChain.open(description, stamps);
    try {
      checkDefaults(description, chain.schema);
      keyTypes(description, chain.schema, chain.files[0].location);
    } catch (error) {
      await chain.close();
      throw error;
    }
    return new Friend(chain);
  }

  checkLengths(mainEntries: readonly number[]): void {
    const { friend, files, entries } = this.chain;
    if (friend.indexBranches.length > 0) return;
    const hint =
      'Check that both lists of files are complete and in the same order, or match events with indexBranches.';
    const refuse = (fault: string): EventloomError =>
      new EventloomError(`The friend "${friend.alias}" ${fault}.`, { place: friend.place, hint });
    const total = mainEntries.reduce((sum, count) => sum + count, 0);
    if (entries !== total && !hasDefaults(friend)) throw refuse(`has ${entries} entries, but the sample has ${total}`);

    const filled = (counts: readonly number[]): number[] => counts.filter((count) => count > 0);
    const [own, main] = [filled(files.map((file) => file.entries)), filled(mainEntries)];
    if (own.join() !== main.join() && own.sort().join() === main.sort().join()) {
      throw refuse("has files as long as the sample's, but in another order");
    }
  }

  match(main: EventTable, firstEntryInChain: number): Match {
    return this.chain.friend.indexBranches.length > 0 ? this.byKey(main) : this.byPosition(main, firstEntryInChain);
  }

  private byPosition(main: EventTable, shift: number): Match {
    const { chain } = this;
    const lookUp = keepingLastRange(async (start, stop): Promise<Lookup> => {
      const entries = new Float64Array(stop - start).map((_, i) => shift + start + i);
      const present = Math.max(0, chain.entries - shift - start);
      const lacking = present < entries.length ? `entry ${start + present} of ${main.location}` : undefined;
      return { selection: this.cache.select(entries.fill(ABSENT, present)), lacking };
    });
    return {
      read: async (column, start, stop) => {
        const file = chain.fileOf(shift + start);
        const toFile = shift - file.firstEntry;
        if (stop + toFile <= file.entries) return chain.read(file, column.name, start + toFile, stop + toFile);
        return this.collect(column, await lookUp(start, stop));
      },
      prefetch: (columns, start, stop) => {
        for (const file of chain.files) {
          const toFile = shift - file.firstEntry;
          const [from, to] = [Math.max(0, start + toFile), Math.min(file.entries, stop + toFile)];
          if (from < to) chain.prefetch(file, columns, from, to);
        }
      },
    };
  }

  private byKey(main: EventTable): Match {
    const { indexBranches } = this.chain.friend;
    keyTypes(this.chain.friend, main, main.location);
    const lookUp = keepingLastRange(async (start, stop): Promise<Lookup> => {
      const index = await (this.index ??= buildIndex(this.chain));
      const keys: Values[] = [];
      for (const name of indexBranches) keys.push((await main.read(name, start, stop)).values);
      const entries = index.find(keys, stop - start);
      const [selection, row] = [this.cache.select(entries), entries.indexOf(ABSENT)];
      if (row < 0) return { selection };
      return {
        selection,
        lacking: `${formatKey(indexBranches, keys, row)} (entry ${start + row} of ${main.location})`,
      };
    });
    return { read: async (column, start, stop) => this.collect(column, await lookUp(start, stop)) };
  }

  private async collect(column: ColumnInfo, { selection, lacking }: Lookup): Promise<Column> {
    const { friend } = this.chain;
    const columns = await this.cache.read(column.name, selection.chunks);
    if (lacking !== undefined) {
      const substitute = standIn(friend, column);
      if (!substitute) {
        throw new EventloomError(`The friend "${friend.alias}" has no entry for ${lacking}.`, {
          place: friend.place,
          hint: `If that is expected, give "${column.name}" a value for such events in the friend's defaults.`,
        });
      }
      columns.push(substitute);
    }
    return gather(column, columns, selection);
  }
}
