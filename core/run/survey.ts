// Looks at each of a sample's files before any event is read: which file it is, and whether the analysis fits it.
import { factsOf, type FileFacts } from '../datasets/file-facts.js';
import type { SampleDescription } from '../datasets/sample.js';
import { BadFileError } from '../errors.js';
import type { EventTable } from '../io/event-table.js';
import { withInput } from '../io/open-input.js';
import { isRemote } from '../io/sources/location.js';
import type { ChainedFile } from './plan-tasks.js';
import type { SampleInputs } from './sample-inputs.js';

const FILES_AT_ONCE = 16;
/** Opening a tree costs far more than opening its file, so a run does it for this many, and leaves the rest to its tasks. */
export const TREES_OPENED_BY_RUN = 16;

export async function mapSome<T, R>(items: readonly T[], action: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let done = 0; done < items.length; done += FILES_AT_ONCE) {
    // All must have ended before a failure is passed on, and it is that of the first file.
    const outcomes = await Promise.allSettled(
      items.slice(done, done + FILES_AT_ONCE).map((item, i) => action(item, done + i)),
    );
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected') throw outcome.reason;
      results.push(outcome.value);
    }
  }
  return results;
}

/** `most` positions of `count`, evenly spread from the first to the last. */
function spread(count: number, most: number): Set<number> {
  const length = Math.min(count, most);
  return new Set(Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(length - 1, 1))));
}

interface SurveyOptions {
  readonly inputs: SampleInputs;
  readonly mostTrees: number;
  /** Gets the trees that are opened of files to be read. */
  readonly inspect: (table: EventTable, file: ChainedFile) => void;
}

/** One for each of the chain's files, and then for each that `maxFilesPerSample` leaves out. */
export function surveyFiles(
  sample: SampleDescription,
  chain: readonly ChainedFile[],
  { inputs, mostTrees, inspect }: SurveyOptions,
): Promise<FileFacts[]> {
  const all = [...chain, ...(sample.furtherFiles ?? []).map((location): ChainedFile => ({ location, isRead: false }))];
  const read = all.filter(({ isRead }) => isRead);
  const opened = new Set([...spread(read.length, mostTrees)].map((position) => read[position]));
  // The others are only counted, for the books, and only where that is quick.
  const countsOthers = all.length - read.length <= TREES_OPENED_BY_RUN;
  return mapSome(all, async (file) => {
    const { location, isRead } = file;
    const known = { location, entries: file.entries };
    if (!isRead && (known.entries !== undefined || !countsOthers || isRemote(location))) return known;
    try {
      return await withInput(location, async (input) => {
        const tree = inputs.treeOf(sample);
        const table = opened.has(file) || !isRead ? await input.openTable(tree) : undefined;
        if (!isRead) return { location, entries: table?.entries };
        if (table?.entries) inspect(table, file);
        return { ...(await factsOf(input, location, sample, tree)), entries: table?.entries ?? known.entries };
      });
    } catch (error) {
      if (isRead ? inputs.maySkip(error, location) : error instanceof BadFileError) return known;
      throw error;
    }
  });
}
