import type { Config } from '../config/config.js';
import type { SampleDescription } from '../datasets/sample.js';
import { ConfigError, EventloomError } from '../errors.js';
import { sizeOf } from '../io/sources/open-source.js';
import type { Task } from './job.js';
import type { SampleInputs } from './sample-inputs.js';
import { runSettings } from './settings.js';

export const DEFAULT_TASK_BYTES = 16e6;
const SIZES_AT_ONCE = 16;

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

/** A file that can't be reached counts as empty here; its one task then says what is wrong with it. */
async function sizesOf(files: readonly string[], inputs: SampleInputs): Promise<number[]> {
  const sizes: number[] = [];
  const size = (file: string): Promise<number> =>
    sizeOf(file).catch((error: Error) => (inputs.maySkip(error, file) ? 0 : Promise.reject(error)));
  for (let done = 0; done < files.length; done += SIZES_AT_ONCE) {
    sizes.push(...(await Promise.all(files.slice(done, done + SIZES_AT_ONCE).map(size))));
  }
  return sizes;
}

interface ChainedFile {
  readonly location: string;
  readonly firstInChain?: number;
}

/** Opens files only if an entry range or a friend needs their lengths, and leaves out those outside the range. */
async function chainOf(sample: SampleDescription, inputs: SampleInputs, range?: EntryRange): Promise<ChainedFile[]> {
  const byPosition = sample.friends.find(({ indexBranches }) => indexBranches.length === 0);
  if (!range && !byPosition) return sample.files.map((location) => ({ location }));
  const { first, last } = range ?? { first: 0, last: Infinity };
  const chain: ChainedFile[] = [];
  const lengths: number[] = [];
  let total = 0;
  for (const location of sample.files) {
    if (total >= last && !byPosition) break;
    const table = await inputs.open(sample, location).catch((error: Error) => {
      if (!inputs.maySkip(error, location)) throw error;
      if (!byPosition) return undefined;
      const hint = `It can't be skipped: without its length, the friend ${byPosition.alias} can't be matched by position.`;
      throw new EventloomError(error.reason, { place: error.place, hint });
    });
    const entries = table?.entries ?? 0;
    if (total < last && (total + entries > first || entries === 0)) chain.push({ location, firstInChain: total });
    lengths.push(entries);
    total += entries;
  }
  if (byPosition) await (await inputs.friendsOf(sample)).checkLengths(lengths);
  return chain;
}

export async function planTasks(
  samples: readonly SampleDescription[],
  config: Config,
  inputs: SampleInputs,
): Promise<Task[]> {
  const megabytes = config.get('taskSize', runSettings.taskSize);
  const taskBytes = megabytes === undefined ? DEFAULT_TASK_BYTES : megabytes * 1e6;
  const tasks: Task[] = [];
  for (const [index, sample] of samples.entries()) {
    const chain = await chainOf(sample, inputs, entryRangeOf(config));
    const sizes = await sizesOf(
      chain.map(({ location }) => location),
      inputs,
    );
    chain.forEach((file, position) => {
      const parts = Math.max(Math.round(sizes[position] / taskBytes), 1);
      for (let part = 0; part < parts; part++)
        tasks.push({ ...file, sample: index, part, parts, bytes: sizes[position] / parts });
    });
  }
  return tasks;
}
