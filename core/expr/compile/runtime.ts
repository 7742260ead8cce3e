import type { Constant } from '../ir/term.js';
import { hashBig, hashNumber, hashToGaussian, hashToUniform } from './random.js';

export type Storage = Uint8Array | Int32Array | Float64Array | (string | bigint)[];

/** Thrown by generated code, which knows the values but not the words. */
export class Problem {
  constructor(readonly values: Constant[]) {}
}

/** The most values that one array expression may hold for a batch of events. */
export const MOST_LIST_VALUES = 2 ** 27;

export class ListTooLong extends Error {}

function grow(values: Storage, needed: number): Storage {
  if (needed > MOST_LIST_VALUES) throw new ListTooLong();
  if (Array.isArray(values)) return values;
  const length = Math.min(Math.max(needed, values.length * 2), MOST_LIST_VALUES);
  const larger = new (values.constructor as typeof Float64Array)(length);
  larger.set(values);
  return larger;
}

const TURN = 2 * Math.PI;

function wrapAngle(angle: number): number {
  if (angle > Math.PI) return angle > 3 * Math.PI ? wrapAngle(angle % TURN) : angle - TURN;
  if (angle < -Math.PI) return angle < -3 * Math.PI ? wrapAngle(angle % TURN) : angle + TURN;
  return angle;
}

/** Negative for a space-like vector, as in ROOT. */
function signedRoot(square: number): number {
  return square >= 0 ? Math.sqrt(square) : -Math.sqrt(-square);
}

/** `table` holds the edges and then the bins per unit. The guess can be off by one through rounding. */
function uniformBin(table: Float64Array, x: number): number {
  const bins = table.length - 2;
  if (x < table[0]) return 0;
  if (!(x < table[bins])) return x >= table[bins] ? bins + 1 : -1;
  const guess = ((x - table[0]) * table[bins + 1]) | 0;
  return x < table[guess] ? guess : x < table[guess + 1] ? guess + 1 : guess + 2;
}

function searchBin(edges: Float64Array, x: number): number {
  if (Number.isNaN(x)) return -1;
  let low = 0;
  let high = edges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (x < edges[middle]) high = middle;
    else low = middle + 1;
  }
  return low;
}

const isBefore = (a: number, b: number): boolean => a < b || (Number.isNaN(b) && !Number.isNaN(a));

/** Stable, with NaN last. The `count` rows of `width` values begin at `start`. */
function sortRows(keys: Float64Array, count: number, rows: Int32Array, start: number, width: number): void {
  if (width === 1 && count <= 32) {
    for (let next = 1; next < count; next++) {
      const key = keys[next];
      const row = rows[start + next];
      let hole = next;
      for (; hole > 0 && isBefore(key, keys[hole - 1]); hole--) {
        keys[hole] = keys[hole - 1];
        rows[start + hole] = rows[start + hole - 1];
      }
      keys[hole] = key;
      rows[start + hole] = row;
    }
    return;
  }
  const order = Array.from({ length: count }, (_, row) => row);
  order.sort((a, b) => Number(isBefore(keys[b], keys[a])) - Number(isBefore(keys[a], keys[b])));
  const unsorted = rows.slice(start, start + count * width);
  order.forEach((row, to) => {
    for (let column = 0; column < width; column++) rows[start + to * width + column] = unsorted[row * width + column];
  });
}

function occurs(value: number, values: Int32Array, start: number, end: number): boolean {
  for (let index = start; index < end; index++) if (values[index] === value) return true;
  return false;
}

function raise(...values: Constant[]): never {
  throw new Problem(values);
}

/** All that generated code can reach, apart from JavaScript's `Math`, `Number` and `BigInt`. */
export const RUNTIME = {
  grow,
  hashBig,
  hashNumber,
  hashToGaussian,
  hashToUniform,
  occurs,
  raise,
  searchBin,
  signedRoot,
  sortRows,
  uniformBin,
  wrapAngle,
};
