import { allocateValues, type Column, isFloat, isInt64, type NumberArray } from '../../column.js';
import type { FriendDescription } from '../../datasets/sample.js';
import { ConfigError, suggestName } from '../../errors.js';
import type { ColumnInfo, EventTable } from '../event-table.js';

export function hasDefaults({ defaults = {} }: FriendDescription): boolean {
  return Object.keys(defaults).length > 0;
}

/** A column of one entry that stands in for an event that the friend lacks, if its defaults provide one. */
export function standIn(friend: FriendDescription, { name, type, depth }: ColumnInfo): Column | undefined {
  const { alias, defaults = {}, place } = friend;
  if (!hasDefaults(friend)) return undefined;
  if (depth > 0)
    return { values: allocateValues(type, 0), offsets: new Int32Array(2), innerOffsets: new Int32Array(1) };
  if (type === 'string') return { values: [''] };
  if (!Object.hasOwn(defaults, name)) return undefined;
  const [value, values] = [defaults[name], allocateValues(type, 1)];
  if (!isInt64(type)) (values as NumberArray)[0] = value;
  else if (Number.isSafeInteger(value)) (values as BigInt64Array)[0] = BigInt(value);
  if (isFloat(type) || (Number(values[0]) === value && (type !== 'bool' || value <= 1))) return { values };
  throw new ConfigError(`The default ${value} does not fit "${alias}.${name}", whose type is ${type}.`, { place });
}

export function checkDefaults(friend: FriendDescription, table: Pick<EventTable, 'columnNames' | 'describe'>): void {
  const { alias, defaults = {}, place } = friend;
  for (const [name, value] of Object.entries(defaults)) {
    const info = table.describe(name);
    if (!info) {
      const hint = suggestName(name, table.columnNames);
      throw new ConfigError(`The friend "${alias}" has a default for "${name}", but no such column.`, { place, hint });
    }
    if ((info.depth > 0 || info.type === 'string') && value !== 0) {
      const reason = `"${alias}.${name}" is not one number, and is empty for an event that the friend lacks.`;
      throw new ConfigError(reason, { place, hint: 'Write 0 as its default, to say so.' });
    }
    standIn(friend, info);
  }
}
