import { BadFileError, ConfigError, suggestName, type Place } from '../errors.js';
import type { EventTable } from '../io/event-table.js';
import { openInput } from '../io/open-input.js';
import { withoutCredentials } from '../io/sources/location.js';
import type { RunsTotals } from './sample.js';

const RUNS_TREE = 'Runs';
const FILES_AT_ONCE = 8;

/** Some versions of NanoAOD end the names with an underscore. */
function leafNamed(runs: EventTable, name: string): string | undefined {
  return [name, `${name}_`].find((leaf) => runs.describe(leaf)?.depth === 0 && runs.describe(leaf)?.type !== 'string');
}

async function sumOf(runs: EventTable, leaf: string | undefined): Promise<number | undefined> {
  if (leaf === undefined) return undefined;
  let sum = 0;
  if (runs.entries > 0) for (const value of (await runs.read(leaf, 0, runs.entries)).values) sum += Number(value);
  return sum;
}

async function totalsOf(location: string, branch: string | undefined, place: Place): Promise<RunsTotals> {
  const file = await openInput(location);
  try {
    if (!(await file.tables()).some(({ name }) => name === RUNS_TREE)) {
      if (branch === undefined) return {};
      throw new ConfigError(`${withoutCredentials(location)} has no Runs tree to take ${branch} from.`, {
        place,
        hint: 'Give the dataset sum_weights.',
      });
    }
    const runs = await file.openTable(RUNS_TREE);
    const leaf = leafNamed(runs, branch ?? 'genEventSumw');
    if (leaf === undefined && branch !== undefined) {
      throw new ConfigError(`The Runs tree of ${withoutCredentials(location)} has no number "${branch}".`, {
        place,
        hint: suggestName(branch, runs.columnNames),
      });
    }
    return { sumOfWeights: await sumOf(runs, leaf), events: await sumOf(runs, leafNamed(runs, 'genEventCount')) };
  } finally {
    await file.close();
  }
}

/**
 * What each file's `Runs` tree says was generated. Without a `branch`, NanoAOD's is taken if it is there. A damaged
 * file is left out: the run reports or skips it.
 */
export async function readRunsTotals(
  files: readonly string[],
  branch: string | undefined,
  place: Place,
): Promise<Record<string, RunsTotals>> {
  const totals = new Array<RunsTotals | undefined>(files.length);
  const queue = files.entries();
  const work = async (): Promise<void> => {
    for (const [i, file] of queue) {
      totals[i] = await totalsOf(file, branch, place).catch((error: unknown) => {
        if (error instanceof BadFileError) return undefined;
        throw error;
      });
    }
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return Object.fromEntries(files.flatMap((file, i) => (totals[i] ? [[file, totals[i]] as const] : [])));
}
