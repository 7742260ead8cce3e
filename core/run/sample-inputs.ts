import type { Config } from '../config/config.js';
import type { SampleDescription } from '../datasets/sample.js';
import { BadFileError } from '../errors.js';
import type { EventTable } from '../io/event-table.js';
import { FriendSet } from '../io/friends/friend-set.js';
import { openForKernels, type InputFile } from '../io/open-input.js';
import { withoutCredentials } from '../io/sources/location.js';
import { withSiblingTrees } from '../io/sibling-trees.js';
import { runSettings } from './settings.js';

/** Opens samples' files with their friends. It holds on to the latest, which the next task is likely to want too. */
export class SampleInputs {
  private file?: { readonly key: string; readonly input: InputFile; readonly table: EventTable };
  private friends?: { readonly sample: SampleDescription; readonly set: FriendSet };
  private joined?: {
    readonly main: EventTable;
    readonly set: FriendSet;
    readonly first: number;
    readonly table: EventTable;
  };
  private readonly trees;
  private readonly skipsBadFiles: boolean;

  constructor(config: Config) {
    this.trees = config.get('treeList', runSettings.treeList);
    this.skipsBadFiles = config.get('skipBadFiles', runSettings.skipBadFiles);
  }

  /** Nothing where each file's default is meant. */
  treeOf(sample: SampleDescription): string | undefined {
    return this.trees?.main ?? sample.treeName;
  }

  /** With the further trees of the same file. */
  treesOf(sample: SampleDescription): (string | undefined)[] {
    return [this.treeOf(sample), ...(this.trees?.friends ?? []).map(({ value }) => value)];
  }

  /** Of the file that is open, and of all that its friends have opened. */
  stamps(): [main: string | undefined, friends: Iterable<string | undefined>] {
    return [this.file?.input.stamp?.text, this.friends?.set.stamps ?? []];
  }

  /** The file's own events, without friends. */
  async open(sample: SampleDescription, location: string): Promise<EventTable> {
    const tree = this.treeOf(sample);
    const key = JSON.stringify([location, tree]);
    if (this.file?.key === key) return this.file.table;
    await this.closeFile();
    const input = await openForKernels(location);
    try {
      const main = await input.openTable(tree);
      const siblings: EventTable[] = [];
      for (const { value } of this.trees?.friends ?? []) siblings.push(await input.openTable(value));
      this.file = { key, input, table: withSiblingTrees(main, siblings) };
      return this.file.table;
    } catch (error) {
      await input.close();
      throw error;
    }
  }

  async openWithFriends(sample: SampleDescription, location: string, first = 0): Promise<EventTable> {
    const main = await this.open(sample, location);
    const set = await this.friendsOf(sample);
    const { joined } = this;
    if (joined?.main === main && joined.set === set && joined.first === first) return joined.table;
    this.joined = { main, set, first, table: await set.join(main, first) };
    return this.joined.table;
  }

  async friendsOf(sample: SampleDescription): Promise<FriendSet> {
    if (this.friends?.sample !== sample) {
      await this.friends?.set.close();
      this.friends = { sample, set: new FriendSet(sample.friends) };
    }
    return this.friends.set;
  }

  /** Whether the error is the file's own fault, and not a friend's, and the run is to go on without the file. */
  maySkip(error: unknown, location: string): error is BadFileError {
    return this.skipsBadFiles && error instanceof BadFileError && error.place?.file === withoutCredentials(location);
  }

  async close(): Promise<void> {
    await this.closeFile();
    await this.friends?.set.close();
    this.friends = undefined;
  }

  private async closeFile(): Promise<void> {
    const { file } = this;
    this.file = this.joined = undefined;
    await file?.input.close();
  }
}
