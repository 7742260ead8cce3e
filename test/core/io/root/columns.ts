import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { openInput } from '../../../../core/io/open-input.js';

/** Runs a script of this folder, and parses what it prints. */
export function runScript(name, ...args) {
  const options = { encoding: 'utf8', maxBuffer: 1 << 30 };
  return JSON.parse(execFileSync(process.env.EVENTLOOM_PYTHON, ['-B', join(__dirname, name), ...args], options));
}

/** Calls `use` with an open table, and closes its file. */
export async function withTable(path, name, use) {
  const file = await openInput(path);
  try {
    return await use(await file.openTable(name));
  } finally {
    await file.close();
  }
}

export const readableColumns = (table) => table.columnNames.filter((name) => !table.describe(name).unreadable);

const nest = (items, offsets) =>
  offsets ? Array.from({ length: offsets.length - 1 }, (_, i) => items.slice(offsets[i], offsets[i + 1])) : items;

export function toLists({ values, offsets, innerOffsets }) {
  if (offsets?.[0] || innerOffsets?.[0]) throw new Error('The offsets do not start at 0');
  if (((innerOffsets ?? offsets)?.at(-1) ?? values.length) !== values.length) throw new Error('There are stray values');
  return nest(nest(Array.from(values), innerOffsets), offsets);
}

export const readLists = async (table, name) => toLists(await table.read(name, 0, table.entries));

/** As uproot_digests.py makes them. */
export async function readDigests(table, names) {
  const digests = {};
  for (const name of names) {
    const { type, depth } = table.describe(name) ?? {};
    const { values, offsets, innerOffsets } = await table.read(name, 0, table.entries);
    const hash = createHash('md5');
    for (const part of [offsets, innerOffsets, type === 'string' ? values.join('\0') : values])
      if (part) hash.update(part);
    digests[name] = `${type} ${depth} ${hash.digest('hex')}`;
  }
  return digests;
}

/** A function that gives whole numbers below its argument. */
export function seededIntegers(seed) {
  let state = seed;
  return (limit) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
}
