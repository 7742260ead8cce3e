// Sorts rows of positions by their keys: ascending, stable, and with NaN last.

const MOST_FOR_INSERTION = 32;

@inline function isBefore(a: f64, b: f64): bool {
  return a < b || (b != b && a == a);
}

@inline function insertionSort(keys: usize, count: i32, rows: usize): void {
  for (let next = 1; next < count; next++) {
    const key = load<f64>(keys + 8 * next);
    const row = load<i32>(rows + 4 * next);
    let hole = next;
    for (; hole > 0 && isBefore(key, load<f64>(keys + 8 * hole - 8)); hole--) {
      store<f64>(keys + 8 * hole, load<f64>(keys + 8 * hole - 8));
      store<i32>(rows + 4 * hole, load<i32>(rows + 4 * hole - 4));
    }
    store<f64>(keys + 8 * hole, key);
    store<i32>(rows + 4 * hole, row);
  }
}

/** Merges each two runs of row numbers in `from` into one in `to`. */
function mergeRuns(keys: usize, count: i32, run: i32, from: usize, to: usize): void {
  for (let start = 0; start < count; start += 2 * run) {
    const middle = min(start + run, count);
    const end = min(middle + run, count);
    for (let left = start, right = middle, next = start; next < end; next++) {
      const takesRight =
        left == middle ||
        (right < end &&
          isBefore(load<f64>(keys + 8 * load<i32>(from + 4 * right)), load<f64>(keys + 8 * load<i32>(from + 4 * left))));
      store<i32>(to + 4 * next, load<i32>(from + 4 * (takesRight ? right++ : left++)));
    }
  }
}

/** After the keys there must be room for `2 + width` more words for each row. */
export function sortRows(keys: usize, count: i32, rows: usize, width: i32): void {
  if (width == 1 && count <= MOST_FOR_INSERTION) {
    insertionSort(keys, count, rows);
    return;
  }
  let order = keys + 8 * count;
  let spare = order + 4 * count;
  const unsorted = spare + 4 * count;
  for (let row = 0; row < count; row++) store<i32>(order + 4 * row, row);
  for (let run = 1; run < count; run *= 2) {
    mergeRuns(keys, count, run, order, spare);
    const merged = spare;
    spare = order;
    order = merged;
  }
  const bytes = 4 * width;
  memory.copy(unsorted, rows, bytes * count);
  for (let row = 0; row < count; row++) {
    memory.copy(rows + bytes * row, unsorted + bytes * load<i32>(order + 4 * row), bytes);
  }
}

/**
 * Takes pairs of positions in turn, unless one of their two is taken. `partners` gets, for each of the `ours` positions
 * and then for each of the `theirs`, the one that it is paired with, or -1.
 */
export function pairOff(pairs: usize, length: i32, partners: usize, ours: i32, theirs: i32): void {
  memory.fill(partners, 255, 4 * (ours + theirs));
  for (const end = pairs + 4 * length; pairs < end; pairs += 8) {
    const first = load<i32>(pairs);
    const second = load<i32>(pairs, 4);
    if ((load<i32>(partners + 4 * first) & load<i32>(partners + 4 * (ours + second))) >= 0) continue;
    store<i32>(partners + 4 * first, second);
    store<i32>(partners + 4 * (ours + second), first);
  }
}
