/**
 * The sums of one binning under `width` weights. Row `r` holds, for each weight, the sum and then the sum of squares.
 * A dense one has a row for each cell. A sparse one has rows in the order in which their cells were first filled.
 */
export interface Sums {
  readonly width: number;
  values: Float64Array;
  readonly rowOfCell?: Map<number, number>;
  /** For each weight in turn. NaN once a part came without them, as those that release 0.1 stored do. */
  moments?: Float64Array;
  entries: number;
  skipped: number;
}

export const OTHER_BOOKINGS = 'Another thread or job booked other results. A manager must do the same in each.';

/** With more numbers than this, only the cells that are filled are kept. */
const MOST_DENSE_VALUES = 2 ** 19;

export function isDense(cells: number, width: number): boolean {
  return cells * width * 2 <= MOST_DENSE_VALUES;
}

/** A sparse one counts as the largest dense one. */
export function denseBytesOf(cells: number, width: number): number {
  return 8 * Math.min(cells * width * 2, MOST_DENSE_VALUES);
}

/** No memory is taken until `reserve` is called, since most tasks leave many histograms empty. */
export function emptySums(cells: number, width: number): Sums {
  const rowOfCell = isDense(cells, width) ? undefined : new Map<number, number>();
  return { width, values: NO_VALUES, rowOfCell, entries: 0, skipped: 0 };
}

export function emptyLike({ width, rowOfCell }: Sums): Sums {
  return { width, values: NO_VALUES, rowOfCell: rowOfCell && new Map(), entries: 0, skipped: 0 };
}

const NO_VALUES = new Float64Array(0);

export function reserve(sums: Sums, rows: number): void {
  const needed = rows * sums.width * 2;
  if (sums.values.length >= needed) return;
  const larger = new Float64Array(sums.rowOfCell ? needed * 2 : needed);
  larger.set(sums.values);
  sums.values = larger;
}

export function sparseRow(rowOfCell: Map<number, number>, cell: number): number {
  let row = rowOfCell.get(cell);
  if (row === undefined) rowOfCell.set(cell, (row = rowOfCell.size));
  return row;
}

export function addInto(total: Float64Array, part: Float64Array): void {
  for (let at = 0; at < part.length; at++) total[at] += part[at];
}

function addMoments(total: Sums, { moments, entries }: Sums): void {
  if (moments) total.moments ??= new Float64Array(moments.length).fill(total.entries > 0 ? NaN : 0);
  const sums = total.moments;
  if (!sums || entries === 0) return;
  for (let at = 0; at < sums.length; at++) sums[at] += moments?.[at] ?? NaN;
}

export function addSums(total: Sums, part: Sums): void {
  if (part.width !== total.width) throw new Error(OTHER_BOOKINGS);
  const { values, rowOfCell } = part;
  const length = part.width * 2;
  addMoments(total, part);
  total.entries += part.entries;
  total.skipped += part.skipped;
  if (!rowOfCell) {
    reserve(total, values.length / length);
    addInto(total.values, values);
    return;
  }
  for (const [cell, row] of rowOfCell) {
    const target = sparseRow(total.rowOfCell!, cell);
    reserve(total, target + 1);
    for (let at = 0; at < length; at++) total.values[target * length + at] += values[row * length + at];
  }
}

/** The contents under one of the weights. */
export function contentsOf(
  { values, width, rowOfCell }: Sums,
  weight: number,
  cellCount: number,
): { sumw: Float64Array; sumw2: Float64Array; cells?: Float64Array } {
  const cells = rowOfCell && Float64Array.from(rowOfCell.keys()).sort();
  const length = cells?.length ?? cellCount;
  const [sumw, sumw2] = [new Float64Array(length), new Float64Array(length)];
  for (let index = 0; index < length && values.length > 0; index++) {
    const at = ((cells ? rowOfCell.get(cells[index])! : index) * width + weight) * 2;
    sumw[index] = values[at];
    sumw2[index] = values[at + 1];
  }
  return cells ? { sumw, sumw2, cells } : { sumw, sumw2 };
}
