import type { Constant } from '../ir/term.js';
import { hashBig, hashNumber, hashToGaussian, hashToUniform } from './random.js';
import { quickCos, quickSin, quickSinh } from './trigonometry.js';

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

/** How many edges are not above `x`, or -1 for NaN. It has no branch to mispredict. */
function searchBin(edges: Float64Array, x: number): number {
  if (Number.isNaN(x)) return -1;
  let last = 0;
  for (let left = edges.length; left > 1;) {
    const half = left >> 1;
    last += half & -(edges[last + half] <= x);
    left -= half;
  }
  return last + +(edges[last] <= x);
}

/** `position` is `x` in bins from the first edge. It decides, unless it is so near an edge that rounding could. */
function uniformBin(edges: Float64Array, x: number, position: number, bins: number): number {
  if (!(position > 0 && position < bins)) return position > bins + 1 ? bins + 1 : searchBin(edges, x);
  const below = position | 0;
  const fraction = position - below;
  if (fraction > 1e-4 && fraction < 1 - 1e-4) return below + 1;
  return below + +(x >= edges[below]) + +(x >= edges[below + 1]);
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
  quickCos,
  quickSin,
  quickSinh,
  raise,
  searchBin,
  signedRoot,
  sortRows,
  uniformBin,
  wrapAngle,
};
