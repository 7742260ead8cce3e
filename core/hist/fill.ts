import type { Sums } from './sums.js';

/** For each of `count` fills: its row of the sums, and the position of its weights. */
export interface Fills {
  readonly rows: Int32Array;
  readonly sources: Int32Array;
  readonly count: number;
}

/** Adds 1 to each of the first `count` rows. A negative one is a value to skip. */
export function countRows(sums: Sums, rows: Int32Array, count: number): void {
  const { values } = sums;
  let skipped = 0;
  for (let k = 0; k < count; k++) {
    const at = rows[k] << 1;
    if (at < 0) skipped++;
    else values[at | 1] = ++values[at];
  }
  sums.entries += count - skipped;
  sums.skipped += skipped;
}

function addOne({ values, width }: Sums, column: number, weights: Float64Array, { rows, sources, count }: Fills): void {
  for (let k = 0; k < count; k++) {
    const at = (Math.imul(rows[k], width) + column) << 1;
    const weight = weights[sources[k]];
    values[at] += weight;
    values[at | 1] += weight * weight;
  }
}

// Used at once, so a thread needs one of each.
let ends = new Int32Array(0);
let sorted = new Int32Array(0);

/** Leaves the sources in `sorted` row by row, in their order, with each row's end in `ends`. */
function sortByRow({ rows, sources, count }: Fills, rowCount: number): void {
  if (ends.length <= rowCount) ends = new Int32Array(2 * rowCount);
  if (sorted.length < count) sorted = new Int32Array(2 * count);
  const [next, target] = [ends.fill(0, 0, rowCount + 1), sorted];
  for (let k = 0; k < count; k++) next[rows[k] + 1]++;
  for (let row = 1; row < rowCount; row++) next[row] += next[row - 1];
  for (let k = 0; k < count; k++) target[next[rows[k]]++] = sources[k];
}

/** The sums of a row stay in registers, and four weights share each look-up of a source. */
function addFourSorted(
  { values, width }: Sums,
  column: number,
  weights: readonly Float64Array[],
  rowCount: number,
): void {
  const [a, b, c, d] = weights.slice(column, column + 4);
  const [rowEnds, sources] = [ends, sorted];
  for (let row = 0, k = 0; row < rowCount; row++) {
    const end = rowEnds[row];
    if (k === end) continue;
    const at = (Math.imul(row, width) + column) << 1;
    // prettier-ignore
    let a1 = values[at], a2 = values[at + 1], b1 = values[at + 2], b2 = values[at + 3],
      c1 = values[at + 4], c2 = values[at + 5], d1 = values[at + 6], d2 = values[at + 7];
    // prettier-ignore
    for (; k < end; k++) {
      const source = sources[k], wa = a[source], wb = b[source], wc = c[source], wd = d[source];
      a1 += wa; a2 += wa * wa; b1 += wb; b2 += wb * wb;
      c1 += wc; c2 += wc * wc; d1 += wd; d2 += wd * wd;
    }
    // prettier-ignore
    {
      values[at] = a1; values[at + 1] = a2; values[at + 2] = b1; values[at + 3] = b2;
      values[at + 4] = c1; values[at + 5] = c2; values[at + 6] = d1; values[at + 7] = d2;
    }
  }
}

/** `weights` has an array for each weight of the sums; none if all are 1. Each sum is taken in the order of the fills. */
export function fill(sums: Sums, fills: Fills, weights: readonly Float64Array[]): void {
  if (weights.length === 0) return countRows(sums, fills.rows, fills.count);
  const rowCount = sums.values.length / sums.width / 2;
  let column = 0;
  if (weights.length >= 4 && rowCount <= fills.count) {
    sortByRow(fills, rowCount);
    for (; column + 4 <= weights.length; column += 4) addFourSorted(sums, column, weights, rowCount);
  }
  for (; column < weights.length; column++) addOne(sums, column, weights[column], fills);
  sums.entries += fills.count;
}
