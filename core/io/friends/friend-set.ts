import type { FriendDescription } from '../../datasets/sample.js';
import type { EventTable } from '../event-table.js';

/** The friends of one sample, on one thread. */
export class FriendSet {
  constructor(private readonly friends: readonly FriendDescription[]) {}

  /** Refuses a friend that is matched by position and has another length than the sample's files together. */
  async checkLengths(mainEntries: number): Promise<void> {
    if (this.friends.length > 0) throw new Error(`Friends of ${mainEntries} entries can't be read yet.`);
  }

  /** The table with the friends' columns added as `alias.branch`. */
  async join(table: EventTable, firstEntryInChain: number): Promise<EventTable> {
    await this.checkLengths(firstEntryInChain);
    return table;
  }

  async close(): Promise<void> {}
}
