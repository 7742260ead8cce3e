// The moments of a dense histogram with one axis, taken from the same lists that fill it. Its rows are its bins.
import type { Fills } from './fill.js';
import type { Sums } from './sums.js';

export interface Line {
  readonly bins: number;
  readonly values: Float64Array;
  /** For each fill, the position of its value. */
  readonly positions: Int32Array;
}

function add(sums: Sums, column: number, sum: number, first: number, second: number): void {
  const moments = (sums.moments ??= new Float64Array(3 * sums.width));
  moments[3 * column] += sum;
  moments[3 * column + 1] += first;
  moments[3 * column + 2] += second;
}

/** For unweighted values that lie beside their rows. */
export function countLineMoments(
  sums: Sums,
  bins: number,
  rows: Int32Array,
  values: Float64Array,
  count: number,
): void {
  // prettier-ignore
  let sum = 0, first = 0, second = 0;
  for (let k = 0; k < count; k++) {
    if (rows[k] < 1 || rows[k] > bins) continue;
    const x = values[k];
    sum++;
    first += x;
    second += x * x;
  }
  add(sums, 0, sum, first, second);
}

function addOne(sums: Sums, column: number, weights: Float64Array | undefined, fills: Fills, line: Line): void {
  const { rows, sources, count } = fills;
  const { bins, values, positions } = line;
  // prettier-ignore
  let sum = 0, first = 0, second = 0;
  for (let k = 0; k < count; k++) {
    if (rows[k] < 1 || rows[k] > bins) continue;
    const x = values[positions[k]];
    const weight = weights ? weights[sources[k]] : 1;
    sum += weight;
    first += weight * x;
    second += weight * x * x;
  }
  add(sums, column, sum, first, second);
}

/** Three weights share each look-up, and their sums still fit in registers. */
function addThree(sums: Sums, column: number, weights: readonly Float64Array[], fills: Fills, line: Line): void {
  const { rows, sources, count } = fills;
  const { bins, values, positions } = line;
  const [a, b, c] = weights.slice(column, column + 3);
  // prettier-ignore
  let a0 = 0, a1 = 0, a2 = 0, b0 = 0, b1 = 0, b2 = 0, c0 = 0, c1 = 0, c2 = 0;
  // prettier-ignore
  for (let k = 0; k < count; k++) {
    if (rows[k] < 1 || rows[k] > bins) continue;
    const x = values[positions[k]], source = sources[k], wa = a[source], wb = b[source], wc = c[source];
    a0 += wa; a1 += wa * x; a2 += wa * x * x;
    b0 += wb; b1 += wb * x; b2 += wb * x * x;
    c0 += wc; c1 += wc * x; c2 += wc * x * x;
  }
  add(sums, column, a0, a1, a2);
  add(sums, column + 1, b0, b1, b2);
  add(sums, column + 2, c0, c1, c2);
}

export function fillLineMoments(sums: Sums, fills: Fills, weights: readonly Float64Array[], line: Line): void {
  let column = 0;
  for (; column + 3 <= weights.length; column += 3) addThree(sums, column, weights, fills, line);
  for (; column < sums.width; column++) addOne(sums, column, weights[column], fills, line);
}
