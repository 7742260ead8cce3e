// The sums of a histogram and its variations as one run of doubles, which is far quicker to load than many objects.
import type { Sums } from './sums.js';

/** For each: its width, entries and skipped values, and the lengths of its values, moments and cells, or -1. */
const HEADING = 6;

export function flatten(all: readonly Sums[]): Float64Array {
  const parts = all.flatMap(({ width, entries, skipped, values, moments, rowOfCell }) => [
    [width, entries, skipped, values.length, moments?.length ?? -1, rowOfCell?.size ?? -1],
    values,
    moments ?? [],
    // Cells are in the order of their rows.
    [...(rowOfCell?.keys() ?? [])],
  ]);
  const flat = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let next = 0;
  for (const part of parts) {
    flat.set(part, next);
    next += part.length;
  }
  return flat;
}

export function unflatten(flat: Float64Array): Sums[] {
  const all: Sums[] = [];
  for (let next = 0; next < flat.length;) {
    const at = next;
    const take = (length: number): Float64Array | undefined =>
      length < 0 ? undefined : flat.subarray(next, (next += length));
    next += HEADING;
    const [values, moments, cells] = [take(flat[at + 3])!, take(flat[at + 4]), take(flat[at + 5])];
    const rowOfCell = cells && new Map(Array.from(cells, (cell, row) => [cell, row]));
    all.push({ width: flat[at], values, rowOfCell, moments, entries: flat[at + 1], skipped: flat[at + 2] });
  }
  return all;
}
