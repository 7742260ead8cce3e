// Fills histograms of any axes, from rows that have been found already. An `owner` says which packed weights to add.

/** A row of `sums` has (Σw, Σw²) for each weight. Gives how many values had no row. */
export function addToRows(rows: usize, owners: usize, count: i32, weights: usize, width: i32, sums: usize): i32 {
  let skipped = 0;
  for (let k = 0; k < count; k++) {
    const row = load<i32>(rows + 4 * k);
    if (row < 0) {
      skipped++;
      continue;
    }
    const from = weights + 16 * width * load<i32>(owners + 4 * k);
    const to = sums + 16 * width * row;
    for (let at = 0; at < 16 * width; at += 16) v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(from + at)));
  }
  return skipped;
}

const monomials = memory.data(8 * 10, 16);

/**
 * For each weight, `moments` has a block for each label: Σw, then for each axis Σwx, Σwx², and its products with the
 * axes before it. `blocks` says which a value counts in, or is -1. The values of each axis are `spacing` bytes apart.
 */
export function addMoments(
  blocks: usize,
  owners: usize,
  count: i32,
  weights: usize,
  width: i32,
  moments: usize,
  blockCount: i32,
  values: usize,
  spacing: usize,
  axes: i32,
): void {
  const blockBytes = 4 * (axes + 1) * (axes + 2);
  store<f64>(monomials, 1);
  for (let k = 0; k < count; k++) {
    const block = load<i32>(blocks + 4 * k);
    if (block < 0) continue;
    for (let axis = 0, next = monomials + 8; axis < axes; axis++) {
      const x = load<f64>(values + spacing * axis + 8 * k);
      store<f64>(next, x);
      store<f64>(next, x * x, 8);
      next += 16;
      for (let other = 0; other < axis; other++, next += 8) store<f64>(next, x * load<f64>(values + spacing * other + 8 * k));
    }
    let from = weights + 16 * width * load<i32>(owners + 4 * k);
    let to = moments + blockBytes * block;
    for (const end = from + 16 * width; from < end; from += 16, to += blockBytes * blockCount) {
      const weight = load<f64>(from);
      for (let at = 0; at < blockBytes; at += 8) store<f64>(to + at, load<f64>(to + at) + weight * load<f64>(monomials + at));
    }
  }
}
