// Fills histograms in three steps: values are lined up as doubles, their bins are found, and their weights are added.
// A packed weight is the pair (w, w²). The `owner` of a value says which of the packed weights are its own.

@inline function valueAt(values: usize, isSingle: bool, index: i32): f64 {
  return isSingle ? <f64>load<f32>(values + 4 * index) : load<f64>(values + 8 * index);
}

export function lineUp(values: usize, isSingle: bool, events: usize, count: i32, target: usize): void {
  for (const end = events + 4 * count; events < end; events += 4, target += 8) {
    store<f64>(target, valueAt(values, isSingle, load<i32>(events)));
  }
}

/** For values that lie one after another. */
export function widen(values: usize, count: i32, target: usize): void {
  for (const end = values + 4 * count; values < end; values += 8, target += 16) {
    v128.store(target, f64x2.promote_low_f32x4(v128.load64_zero(values)));
  }
}

export function countElements(starts: usize, ends: usize, events: usize, count: i32): i32 {
  let total = 0;
  for (const end = events + 4 * count; events < end; events += 4) {
    const at = 4 * load<i32>(events);
    total += load<i32>(ends + at) - load<i32>(starts + at);
  }
  return total;
}

/** Eight elements are moved at a time, needed or not, so that most lists take no branch that depends on their length. */
export function lineUpLists(
  values: usize,
  isSingle: bool,
  starts: usize,
  ends: usize,
  events: usize,
  count: i32,
  target: usize,
  owners: usize,
): void {
  for (let k = 0, filled = 0; k < count; k++) {
    const at = 4 * load<i32>(events + 4 * k);
    const end = load<i32>(ends + at);
    const owner = i32x4.splat(k);
    let from = load<i32>(starts + at);
    let to = filled;
    filled += end - from;
    do {
      const place = target + 8 * to;
      if (isSingle) {
        const source = values + 4 * from;
        v128.store(place, f64x2.promote_low_f32x4(v128.load64_zero(source)));
        v128.store(place, f64x2.promote_low_f32x4(v128.load64_zero(source, 8)), 16);
        v128.store(place, f64x2.promote_low_f32x4(v128.load64_zero(source, 16)), 32);
        v128.store(place, f64x2.promote_low_f32x4(v128.load64_zero(source, 24)), 48);
      } else {
        const source = values + 8 * from;
        v128.store(place, v128.load(source));
        v128.store(place, v128.load(source, 16), 16);
        v128.store(place, v128.load(source, 32), 32);
        v128.store(place, v128.load(source, 48), 48);
      }
      v128.store(owners + 4 * to, owner);
      v128.store(owners + 4 * to, owner, 16);
      from += 8;
      to += 8;
    } while (from < end);
  }
}

/** Without `values`, every weight is 1. */
export function packWeights(values: usize, isSingle: bool, events: usize, count: i32, target: usize, width: i32): void {
  for (const end = events + 4 * count; events < end; events += 4, target += 16 * width) {
    const weight = values ? valueAt(values, isSingle, load<i32>(events)) : 1;
    v128.store(target, f64x2.replace_lane(f64x2.splat(weight), 1, weight * weight));
  }
}

/** Adding this rounds to a whole number, and leaves that in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;

/** The bin of each value, from 0 for underflow, or -1 for NaN. Arithmetic finds the nearest edge, and that edge decides. */
export function findEvenBins(values: usize, count: i32, edges: usize, bins: i32, target: usize): void {
  const lower = v128.load64_splat(edges);
  const scale = f64x2.splat(<f64>bins / (load<f64>(edges + 8 * bins) - load<f64>(edges)));
  const last = f64x2.splat(<f64>bins);
  const zero = f64x2.splat(0);
  const rounder = f64x2.splat(ROUNDER);
  for (const end = values + 8 * count; values < end; values += 16, target += 8) {
    const x = v128.load(values);
    const nearest = f64x2.add(f64x2.pmin(last, f64x2.pmax(zero, f64x2.mul(f64x2.sub(x, lower), scale))), rounder);
    const first = v128.load64_zero(edges + 8 * i32x4.extract_lane(nearest, 0));
    const edge = v128.load64_lane(edges + 8 * i32x4.extract_lane(nearest, 2), first, 1);
    const found = v128.or(i32x4.sub(nearest, f64x2.le(edge, x)), f64x2.ne(x, x));
    v128.store64_lane(target, i32x4.shuffle(found, found, 0, 2, 0, 2), 0);
  }
}

export function findUnevenBins(values: usize, count: i32, edges: usize, bins: i32, target: usize): void {
  for (const end = values + 8 * count; values < end; values += 8, target += 4) {
    const x = load<f64>(values);
    let last = 0;
    for (let left = bins + 1; left > 1; ) {
      const half = left >> 1;
      last += half & -(<i32>(load<f64>(edges + 8 * (last + half)) <= x));
      left -= half;
    }
    store<i32>(target, (last + <i32>(load<f64>(edges + 8 * last) <= x)) | -(<i32>(x != x)));
  }
}

/** Adds an axis to the cells that the earlier ones gave. Either being -1 gives -1. */
export function addAxis(cells: usize, count: i32, bins: usize, stride: i32, target: usize): void {
  for (let at = 0; at < 4 * count; at += 16) {
    const cell = v128.load(cells + at);
    const bin = v128.load(bins + at);
    const sum = i32x4.add(cell, i32x4.mul(bin, i32x4.splat(stride)));
    v128.store(target + at, v128.or(sum, i32x4.shr_s(v128.or(cell, bin), 31)));
  }
}

/** Without `owners`, all values have the first weights. */
@inline function ownerOf(owners: usize, k: i32): i32 {
  return owners ? load<i32>(owners + 4 * k) : 0;
}

@inline function addTo(address: usize, addend: v128): void {
  v128.store(address, f64x2.add(v128.load(address), addend));
}

/** For a histogram without axes. */
export function addAll(weights: usize, count: i32, width: i32, sums: usize): void {
  for (let column = 0; column < width; column++, weights += 16, sums += 16) {
    let sum = v128.load(sums);
    for (let at = weights, end = weights + 16 * width * count; at < end; at += 16 * width) sum = f64x2.add(sum, v128.load(at));
    v128.store(sums, sum);
  }
}

/** A row of `sums` has (Σw, Σw²) for each weight. Gives how many values had no row. */
export function addToRows(rows: usize, owners: usize, count: i32, weights: usize, width: i32, sums: usize): i32 {
  let skipped = 0;
  for (let k = 0; k < count; k++) {
    const row = load<i32>(rows + 4 * k);
    if (row < 0) {
      skipped++;
      continue;
    }
    const from = weights + 16 * width * ownerOf(owners, k);
    const to = sums + 16 * width * row;
    for (let at = 0; at < 16 * width; at += 16) addTo(to + at, v128.load(from + at));
  }
  return skipped;
}

@inline function addPoint(to: usize, weight: v128, powers: v128): void {
  v128.store(to, f64x2.add(v128.load(to), weight));
  v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(f64x2.shuffle(weight, weight, 0, 0), powers)), 16);
}

/** The same with (Σw, Σw², Σwx, Σwx²). Moments that are kept by row need no test of the range, nor wait for each other. */
export function addToRowsWithMoments(
  rows: usize,
  owners: usize,
  count: i32,
  weights: usize,
  width: i32,
  sums: usize,
  values: usize,
): i32 {
  let skipped = 0;
  const ones = f64x2.splat(1);
  for (let k = 0; k < count; k++) {
    const row = load<i32>(rows + 4 * k);
    if (row < 0) {
      skipped++;
      continue;
    }
    const x = v128.load64_splat(values + 8 * k);
    const powers = f64x2.mul(x, f64x2.shuffle(ones, x, 0, 2));
    const owner = ownerOf(owners, k);
    if (width == 1) {
      addPoint(sums + 32 * row, v128.load(weights + 16 * owner), powers);
      continue;
    }
    let from = weights + 16 * width * owner;
    let to = sums + 32 * width * row;
    for (const end = from + 16 * width; from < end; from += 16, to += 32) addPoint(to, v128.load(from), powers);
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
    let from = weights + 16 * width * ownerOf(owners, k);
    let to = moments + blockBytes * block;
    for (const end = from + 16 * width; from < end; from += 16, to += blockBytes * blockCount) {
      const weight = load<f64>(from);
      for (let at = 0; at < blockBytes; at += 8) store<f64>(to + at, load<f64>(to + at) + weight * load<f64>(monomials + at));
    }
  }
}

/** Turns the bins of a measured axis into 0 where they are within range, and -1 elsewhere. */
export function markWithinRange(found: usize, count: i32, bins: i32): void {
  for (let at = 0; at < 4 * count; at += 16) {
    v128.store(found + at, i32x4.ge_u(i32x4.sub(v128.load(found + at), i32x4.splat(1)), i32x4.splat(bins)));
  }
}
