import type { Column } from '../../column.js';
import type { FriendDescription } from '../../datasets/sample.js';
import { ConfigError } from '../../errors.js';
import type { ColumnInfo, EventTable } from '../event-table.js';
import { hasDefaults } from './defaults.js';
import type { Stamps } from './friend-chain.js';
import { Friend, type Match } from './friend.js';

interface FriendColumn {
  readonly friend: Friend;
  readonly match: Match;
  /** Within the friend. */
  readonly name: string;
}

class JoinedTable implements EventTable {
  readonly location: string;
  readonly name: string;
  readonly entries: number;
  readonly clusterEdges: readonly number[];
  readonly columnNames: readonly string[];

  constructor(
    private readonly main: EventTable,
    private readonly added: ReadonlyMap<string, FriendColumn>,
  ) {
    this.location = main.location;
    this.name = main.name;
    this.entries = main.entries;
    this.clusterEdges = main.clusterEdges;
    this.columnNames = [...main.columnNames, ...added.keys()];
  }

  describe(name: string): ColumnInfo | undefined {
    const column = this.added.get(name);
    if (!column) return this.main.describe(name);
    const { friend, schema } = column.friend.chain;
    const info = schema.describe(column.name) as ColumnInfo;
    // The arrays of an event that the friend lacks are empty, whatever a counter's default says.
    if (hasDefaults(friend)) return { ...info, name, counter: undefined, fixedLength: undefined };
    return { ...info, name, counter: info.counter && `${friend.alias}.${info.counter}` };
  }

  read(name: string, start: number, stop: number): Promise<Column> {
    const column = this.added.get(name);
    if (!column) return this.main.read(name, start, stop);
    return column.match.read(column.friend.chain.schema.describe(column.name) as ColumnInfo, start, stop);
  }

  prefetch(names: readonly string[], start: number, stop: number): void {
    const own = new Set<string>();
    const wanted = new Map<Match, string[]>();
    for (const name of names) {
      const column = this.added.get(name);
      if (column) wanted.set(column.match, [...(wanted.get(column.match) ?? []), column.name]);
      for (const needed of column?.friend.chain.friend.indexBranches ?? [name]) own.add(needed);
    }
    this.main.prefetch([...own], start, stop);
    for (const [match, columns] of wanted) match.prefetch?.(columns, start, stop);
  }
}

/** The friends of one sample, on one thread. */
export class FriendSet {
  readonly stamps: Stamps = new Set();
  private readonly opened = new Map<FriendDescription, Promise<Friend>>();

  constructor(private readonly descriptions: readonly FriendDescription[]) {}

  /** Refuses a friend that is matched by position and does not fit the entries of each of the sample's files. */
  async checkLengths(mainEntries: readonly number[]): Promise<void> {
    for (const description of this.descriptions) (await this.open(description)).checkLengths(mainEntries);
  }

  /** The table with the friends' columns added as `alias.branch`. */
  async join(table: EventTable, firstEntryInChain: number): Promise<EventTable> {
    if (this.descriptions.length === 0) return table;
    const added = new Map<string, FriendColumn>();
    for (const description of this.descriptions) {
      const friend = await this.open(description);
      const match = friend.match(table, firstEntryInChain);
      for (const name of friend.chain.schema.columnNames) {
        const joinedName = `${description.alias}.${name}`;
        if (added.has(joinedName) || table.describe(joinedName)) {
          const details = { place: description.place, hint: 'Give the friend another alias.' };
          throw new ConfigError(`There is already a column "${joinedName}".`, details);
        }
        added.set(joinedName, { friend, match, name });
      }
    }
    return new JoinedTable(table, added);
  }

  async close(): Promise<void> {
    const friends = await Promise.allSettled(this.opened.values());
    this.opened.clear();
    for (const friend of friends) if (friend.status === 'fulfilled') await friend.value.chain.close();
  }

  private open(description: FriendDescription): Promise<Friend> {
    const friend = this.opened.get(description) ?? Friend.open(description, this.stamps);
    this.opened.set(description, friend);
    return friend;
  }
}
