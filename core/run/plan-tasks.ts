// Cuts a sample's files into tasks, by their sizes alone.
import type { Config } from '../config/config.js';
import type { FileFacts } from '../datasets/file-facts.js';
import type { SampleDescription } from '../datasets/sample.js';
import { ConfigError, EventloomError } from '../errors.js';
import type { Task } from './job.js';
import type { SampleInputs } from './sample-inputs.js';
import { runSettings } from './settings.js';

export const DEFAULT_TASK_BYTES = 16e6;

export function taskBytesOf(config: Config): number {
  const megabytes = config.get('taskSize', runSettings.taskSize);
  return megabytes === undefined ? DEFAULT_TASK_BYTES : megabytes * 1e6;
}

export interface EntryRange {
  readonly first: number;
  readonly last: number;
}

export function entryRangeOf(config: Config): EntryRange | undefined {
  const [first, last] = (['firstEntry', 'lastEntry'] as const).map((key) => config.get(key, runSettings[key]));
  if (last !== undefined && last < (first ?? 0)) {
    throw new ConfigError(`lastEntry (${last}) comes before firstEntry (${first}).`, {
      place: config.placeOf('lastEntry'),
    });
  }
  return first || last !== undefined ? { first: first ?? 0, last: last ?? Infinity } : undefined;
}

export interface ChainedFile {
  readonly location: string;
  /** False outside the entry range. */
  readonly isRead: boolean;
  readonly firstInChain?: number;
  readonly entries?: number;
}

/** One for each of the sample's files. They are opened only if an entry range or a friend needs their lengths. */
export async function chainOf(
  sample: SampleDescription,
  inputs: SampleInputs,
  range?: EntryRange,
): Promise<ChainedFile[]> {
  const byPosition = sample.friends.find(({ indexBranches }) => indexBranches.length === 0);
  if (!range && !byPosition) return sample.files.map((location) => ({ location, isRead: true }));
  const { first, last } = range ?? { first: 0, last: Infinity };
  const chain: ChainedFile[] = [];
  let total = 0;
  for (const location of sample.files) {
    if (total > last && !byPosition) {
      chain.push({ location, isRead: false });
      continue;
    }
    const table = await inputs.open(sample, location).catch((error: Error) => {
      if (!inputs.maySkip(error, location)) throw error;
      if (!byPosition) return undefined;
      const hint = `It can't be skipped: without its length, the friend ${byPosition.alias} can't be matched by position.`;
      throw new EventloomError(error.reason, { place: error.place, hint });
    });
    const entries = table?.entries ?? 0;
    // An empty skim has a sum of weights too, so of ranges that meet exactly one must take it: that of the entry before.
    const [from, to] = entries > 0 ? [total, total + entries] : [Math.max(total - 1, 0), Math.max(total, 1)];
    chain.push({
      location,
      isRead: Math.max(from, first) < Math.min(to, last),
      firstInChain: total,
      entries: table?.entries,
    });
    total += entries;
  }
  if (byPosition) await (await inputs.friendsOf(sample)).checkLengths(chain.map(({ entries = 0 }) => entries));
  return chain;
}

/** A file that can't be opened counts as empty here; its one task then says what is wrong with it. */
export function tasksOf(
  sample: number,
  chain: readonly ChainedFile[],
  facts: readonly FileFacts[],
  config: Config,
): Task[] {
  const taskBytes = taskBytesOf(config);
  return chain.flatMap(({ location, isRead, firstInChain }, position) => {
    const { bytes = 0 } = facts[position];
    const parts = isRead ? Math.max(Math.round(bytes / taskBytes), 1) : 0;
    return Array.from({ length: parts }, (_, part) => ({
      location,
      firstInChain,
      sample,
      part,
      parts,
      bytes: bytes / parts,
    }));
  });
}
