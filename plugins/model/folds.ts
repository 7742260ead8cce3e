import { EventloomError, type Column } from '../../core/index.js';
import { asDoubles } from './match-features.js';
import type { Scorer } from './model.js';

function takeRows({ values, offsets }: Column, rows: readonly number[]): Column {
  // The elements are only moved, so 64-bit integers can pass for doubles.
  const source = values as Float64Array;
  const Like = source.constructor as Float64ArrayConstructor;
  if (!offsets) {
    const taken = new Like(rows.length);
    for (let index = 0; index < rows.length; index++) taken[index] = source[rows[index]];
    return { values: taken };
  }
  const ends = new Int32Array(rows.length + 1);
  rows.forEach((row, index) => (ends[index + 1] = ends[index] + offsets[row + 1] - offsets[row]));
  const taken = new Like(ends[rows.length]);
  let next = 0;
  for (const row of rows) for (let at = offsets[row]; at < offsets[row + 1]; at++) taken[next++] = source[at];
  return { values: taken, offsets: ends };
}

/** Sends each row to the scorer that the batch's last column names. */
export function byFold(scorers: readonly Scorer[]): Scorer {
  return async ({ size, columns }) => {
    const folds = asDoubles(columns[columns.length - 1].values);
    const rowsOfFold = scorers.map((): number[] => []);
    for (let row = 0; row < size; row++) {
      const rows = rowsOfFold[folds[row]];
      if (!rows) {
        const value = Number.isNaN(folds[row]) ? 'missing' : folds[row];
        throw new EventloomError(`fold is ${value} for an event, but the files are 0 to ${scorers.length - 1}`);
      }
      rows.push(row);
    }
    const scores: Float64Array[] = [];
    for (const [fold, rows] of rowsOfFold.entries()) {
      if (rows.length === 0) continue;
      const taken = columns.slice(0, -1).map((column) => takeRows(column, rows));
      (await scorers[fold]({ size: rows.length, columns: taken })).forEach((part, element) => {
        const whole = (scores[element] ??= new Float64Array(size));
        for (let index = 0; index < rows.length; index++) whole[rows[index]] = part[index];
      });
    }
    return scores;
  };
}
