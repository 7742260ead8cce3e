import type { ScalarType, Values } from '../../column.js';
import type { FriendDescription } from '../../datasets/sample.js';
import { ConfigError, EventloomError, suggestName } from '../../errors.js';
import type { EventTable } from '../event-table.js';
import type { FriendChain } from './friend-chain.js';
import { KeyIndex } from './key-index.js';

const ENTRIES_PER_READ = 1 << 16;
const MOST_ENTRIES = 500_000_000;

/** The types of the index branches in the main table or in the friend, which `where` names. */
export function keyTypes(
  { alias, indexBranches, place }: FriendDescription,
  table: Pick<EventTable, 'columnNames' | 'describe'>,
  where: string,
): ScalarType[] {
  return indexBranches.map((name) => {
    const info = table.describe(name);
    const subject = `The index branch "${name}" of the friend "${alias}"`;
    if (!info) {
      throw new ConfigError(`${subject} is not in ${where}.`, { place, hint: suggestName(name, table.columnNames) });
    }
    if (info.unreadable || info.depth > 0 || info.type === 'string') {
      throw new ConfigError(`${subject} is not one number per event in ${where}.`, { place });
    }
    return info.type;
  });
}

export function formatKey(names: readonly string[], columns: readonly Values[], row: number): string {
  return names.map((name, i) => `${name}=${columns[i][row]}`).join(', ');
}

export async function buildIndex(chain: FriendChain): Promise<KeyIndex> {
  const { alias, indexBranches, place } = chain.friend;
  if (chain.entries > MOST_ENTRIES) {
    const reason = `The friend "${alias}" has ${chain.entries} entries, and an index can hold ${MOST_ENTRIES}.`;
    throw new EventloomError(reason, { place, hint: 'Split the sample, or match by position.' });
  }
  const index = new KeyIndex(keyTypes(chain.friend, chain.schema, chain.files[0].location), chain.entries);
  for (const file of chain.files) {
    chain.prefetch(file, indexBranches, 0, file.entries);
    for (let start = 0; start < file.entries; start += ENTRIES_PER_READ) {
      const stop = Math.min(start + ENTRIES_PER_READ, file.entries);
      const columns: Values[] = [];
      for (const name of indexBranches) columns.push((await chain.read(file, name, start, stop)).values);
      const fault = index.add(columns, stop - start);
      if (!fault) continue;
      const subject = `The key ${formatKey(indexBranches, columns, fault.row)} of the friend "${alias}"`;
      const here = `entry ${start + fault.row} of ${file.location}`;
      if (fault.earlier === undefined)
        throw new EventloomError(`${subject} is not whole numbers (${here}).`, { place });
      const other = chain.fileOf(fault.earlier);
      throw new EventloomError(
        `${subject} repeats: it is in entry ${fault.earlier - other.firstEntry} of ${other.location} and in ${here}.`,
        { place, hint: 'Add index branches until they identify one entry, such as run, luminosityBlock and event.' },
      );
    }
  }
  return index;
}
