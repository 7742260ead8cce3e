// A set has a bit for each row of a block, in four vectors. In a vector, row 16 * b + n is bit b of byte n.

export const BLOCK_ROWS: usize = 512;
export const SET_BYTES: usize = BLOCK_ROWS / 8;

/** Adding 2 ** 52 leaves the nearest integer in the low half of a double. `pmax` takes NaN to 0. */
@inline function bucketsOf(values: v128, lowest: v128, scale: v128, last: v128): v128 {
  const position = f64x2.pmax(f64x2.splat(0), f64x2.mul(f64x2.sub(values, lowest), scale));
  return f64x2.add(f64x2.pmin(position, last), f64x2.splat(4503599627370496));
}

@inline function mark(byte: usize, bit: i32): void {
  store<u8>(byte, load<u8>(byte) | bit);
}

/** Finds the bin of each row, and then adds to each edge's set the rows of the bins above it. */
export function sortIntoSets(
  values: usize,
  rows: usize,
  lowest: f64,
  scale: f64,
  buckets: usize,
  lastBucket: i32,
  firstStep: usize,
  edges: usize,
  edgeCount: usize,
  sets: usize,
  includesMissing: bool,
): void {
  memory.fill(sets, 0, (edgeCount + 1) * SET_BYTES);
  const offset = f64x2.splat(lowest), factor = f64x2.splat(scale), last = f64x2.splat(lastBucket);
  // Four rows side by side, so that none waits for its own loads.
  for (let row: usize = 0; row < rows; row += 4, values += 32) {
    const ab = bucketsOf(v128.load(values), offset, factor, last);
    const cd = bucketsOf(v128.load(values, 16), offset, factor, last);
    let a = load<usize>(buckets + 4 * i32x4.extract_lane(ab, 0));
    let b = load<usize>(buckets + 4 * i32x4.extract_lane(ab, 2));
    let c = load<usize>(buckets + 4 * i32x4.extract_lane(cd, 0));
    let d = load<usize>(buckets + 4 * i32x4.extract_lane(cd, 2));
    for (let step = firstStep; step > 0; step >>= 1) {
      const ahead = edges + 8 * step;
      a += step * <usize>(load<f64>(values) >= load<f64>(ahead + 8 * a));
      b += step * <usize>(load<f64>(values, 8) >= load<f64>(ahead + 8 * b));
      c += step * <usize>(load<f64>(values, 16) >= load<f64>(ahead + 8 * c));
      d += step * <usize>(load<f64>(values, 24) >= load<f64>(ahead + 8 * d));
    }
    const byte = sets + ((row >> 7) << 4) + (row & 15);
    const bit = 1 << ((<i32>row >> 4) & 7);
    mark(byte + a * SET_BYTES, bit);
    mark(byte + b * SET_BYTES + 1, bit);
    mark(byte + c * SET_BYTES + 2, bit);
    mark(byte + d * SET_BYTES + 3, bit);
  }

  const missing = i32x4.splat(includesMissing ? -1 : 0);
  let a = v128.and(missing, v128.load(sets)), b = v128.and(missing, v128.load(sets, 16));
  let c = v128.and(missing, v128.load(sets, 32)), d = v128.and(missing, v128.load(sets, 48));
  for (let set = sets + edgeCount * SET_BYTES; set > sets; set -= SET_BYTES) {
    v128.store(set, (a = v128.or(a, v128.load(set))));
    v128.store(set, (b = v128.or(b, v128.load(set, 16))), 16);
    v128.store(set, (c = v128.or(c, v128.load(set, 32))), 32);
    v128.store(set, (d = v128.or(d, v128.load(set, 48))), 48);
  }
}

/** Runs steps `[target, a, b]`: target = a xor b. */
export function combine(steps: usize, stepsEnd: usize): void {
  for (let step = steps; step < stepsEnd; step += 12) {
    const target = load<usize>(step);
    const a = load<usize>(step, 4);
    const b = load<usize>(step, 8);
    v128.store(target, v128.xor(v128.load(a), v128.load(b)));
    v128.store(target, v128.xor(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(target, v128.xor(v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(target, v128.xor(v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** Runs steps `[target, goesRight, from, beyond]`: target = beyond or (from and goesRight). */
export function descend(steps: usize, stepsEnd: usize, rows: usize): void {
  for (let step = steps; step < stepsEnd; step += 16) {
    const target = load<usize>(step);
    const right = load<usize>(step, 4);
    const from = load<usize>(step, 8);
    const beyond = load<usize>(step, 12);
    v128.store(target, v128.or(v128.load(beyond), v128.and(v128.load(from), v128.load(right))));
    v128.store(target, v128.or(v128.load(beyond, 16), v128.and(v128.load(from, 16), v128.load(right, 16))), 16);
    if (rows <= 256) continue;
    v128.store(target, v128.or(v128.load(beyond, 32), v128.and(v128.load(from, 32), v128.load(right, 32))), 32);
    if (rows <= 384) continue;
    v128.store(target, v128.or(v128.load(beyond, 48), v128.and(v128.load(from, 48), v128.load(right, 48))), 48);
  }
}
