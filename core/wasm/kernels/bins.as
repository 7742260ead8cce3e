// Finds the bins of values that have been lined up: from 0 for underflow, or -1 for NaN.

/** Adding this rounds to a whole number, and leaves that in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;

/** Arithmetic finds the nearest edge, and that edge decides. */
function findEvenBins(values: usize, count: i32, edges: usize, bins: i32, target: usize): void {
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

function findUnevenBins(values: usize, count: i32, edges: usize, bins: i32, target: usize): void {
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

export function findBins(values: usize, count: i32, edges: usize, bins: i32, isEven: bool, target: usize): void {
  if (isEven) findEvenBins(values, count, edges, bins, target);
  else findUnevenBins(values, count, edges, bins, target);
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

/** Turns the bins of an axis into 0 where they are within range, and -1 elsewhere. */
export function markWithinRange(found: usize, count: i32, bins: i32): void {
  for (let at = 0; at < 4 * count; at += 16) {
    v128.store(found + at, i32x4.ge_u(i32x4.sub(v128.load(found + at), i32x4.splat(1)), i32x4.splat(bins)));
  }
}
