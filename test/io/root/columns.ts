import { openInput } from '../../../core/io/open-input.js';

/** Calls `use` with an open table, and closes its file. */
export async function withTable(path, name, use) {
  const file = await openInput(path);
  try {
    return await use(await file.openTable(name));
  } finally {
    await file.close();
  }
}

const nest = (items, offsets) =>
  offsets ? Array.from({ length: offsets.length - 1 }, (_, i) => items.slice(offsets[i], offsets[i + 1])) : items;

/** A column as nested lists, read in batches of `step` entries. */
export async function readLists(table, name, step = table.entries) {
  const entries = [];
  for (let start = 0; start < table.entries; start += step) {
    const { values, offsets, innerOffsets } = await table.read(name, start, Math.min(start + step, table.entries));
    if (offsets?.[0] || innerOffsets?.[0]) throw new Error(`The offsets of ${name} do not start at 0`);
    if (((innerOffsets ?? offsets)?.at(-1) ?? values.length) !== values.length)
      throw new Error(`${name} has stray values`);
    for (const entry of nest(nest(Array.from(values), innerOffsets), offsets)) entries.push(entry);
  }
  return entries;
}
