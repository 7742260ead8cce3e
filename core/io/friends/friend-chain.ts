import type { FriendDescription } from '../../datasets/sample.js';
import type { Column } from '../../column.js';
import { BadFileError, ConfigError, EventloomError } from '../../errors.js';
import type { EventTable } from '../event-table.js';
import { lastAtOrBelow } from '../last-at-or-below.js';
import { type InputFile, openInput } from '../open-input.js';

export interface FriendFile {
  readonly number: number;
  /** Without credentials. */
  readonly location: string;
  /** Counted over all of the friend's files. */
  readonly firstEntry: number;
  readonly entries: number;
}

/** Gets the stamp of each file that is opened. */
export type Stamps = Set<string | undefined>;

const MOST_OPEN_FILES = 8;

/** The files of one friend, as one run of entries. Its first file says which columns there are. */
export class FriendChain {
  readonly files: FriendFile[] = [];
  /** Least recently used first. */
  private readonly opened = new Map<number, { input: InputFile; table: EventTable }>();
  /** One thing at a time, so that no file is closed while it is being read. */
  private queue: Promise<unknown> = Promise.resolve();
  private firstTable!: EventTable;

  private constructor(
    readonly friend: FriendDescription,
    private readonly stamps: Stamps,
  ) {}

  static async open(friend: FriendDescription, stamps: Stamps): Promise<FriendChain> {
    const { alias, files, place } = friend;
    if (files.length === 0) throw new ConfigError(`The friend "${alias}" has no files.`, { place });
    const chain = new FriendChain(friend, stamps);
    try {
      for (let number = 0; number < files.length; number++) {
        const table = await chain.withTable(number, async (opened) => opened);
        if (number === 0) chain.firstTable = table;
        const { location, entries } = table;
        chain.files.push({ number, location, firstEntry: chain.entries, entries });
      }
    } catch (error) {
      await chain.close();
      throw error;
    }
    return chain;
  }

  get entries(): number {
    const last = this.files.at(-1);
    return last ? last.firstEntry + last.entries : 0;
  }

  get schema(): Pick<EventTable, 'columnNames' | 'describe'> {
    return this.firstTable;
  }

  fileOf(entry: number): FriendFile {
    return this.files[lastAtOrBelow(entry, this.files.length, (i) => this.files[i].firstEntry)];
  }

  /** `start` and `stop` count within the file. */
  read(file: FriendFile, column: string, start: number, stop: number): Promise<Column> {
    return this.withTable(file.number, (table) => {
      const [expected, found] = [this.schema.describe(column), table.describe(column)];
      if (found?.type === expected?.type && found?.depth === expected?.depth) return table.read(column, start, stop);
      const difference = found ? `has another type here than in` : 'is missing here, though it is in';
      throw new EventloomError(
        `The column "${column}" of the friend "${this.friend.alias}" ${difference} ${this.files[0].location}.`,
        { place: { file: file.location } },
      );
    });
  }

  prefetch(file: FriendFile, columns: readonly string[], start: number, stop: number): void {
    const announce = async (table: EventTable): Promise<void> => table.prefetch(columns, start, stop);
    // A file that can't be opened is reported when it is read.
    this.withTable(file.number, announce).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.queue;
    for (const { input } of this.opened.values()) await input.close();
    this.opened.clear();
  }

  private withTable<T>(number: number, use: (table: EventTable) => Promise<T>): Promise<T> {
    const result = this.queue
      .then(async () => use(await this.table(number)))
      .catch((error: unknown) => {
        if (!(error instanceof BadFileError)) throw error;
        // No longer a bad file, which a run may skip: the events that it belongs to are in other files.
        const { reason, place, hint } = error;
        throw new EventloomError(`In the friend "${this.friend.alias}": ${reason}`, { place, hint, cause: error });
      });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async table(number: number): Promise<EventTable> {
    let entry = this.opened.get(number);
    this.opened.delete(number);
    if (!entry) {
      for (const [oldest, { input }] of this.opened) {
        if (this.opened.size < MOST_OPEN_FILES) break;
        this.opened.delete(oldest);
        await input.close();
      }
      const input = await openInput(this.friend.files[number]);
      this.stamps.add(input.stamp?.text);
      try {
        entry = { input, table: await input.openTable(this.friend.treeName) };
      } catch (error) {
        await input.close();
        throw error;
      }
    }
    this.opened.set(number, entry);
    return entry.table;
  }
}
