import { BLOCK_ROWS, SET_BYTES } from './sets';

/** A slice is `[steps, stepsEnd, boundaries, boundariesEnd, leaves]`. */
export const SLICE_BYTES: usize = 20;
/** The slices whose leaves are added in one pass, while the sums stay in registers. */
export const GROUP_SLICES: usize = 16;

// The memory begins with a byte for each row and slice of a group, and then eight planes.
const PLANES: usize = GROUP_SLICES * BLOCK_ROWS;

/** The bits under `mask` in which `a`, moved down by `shift`, differs from `b`. */
@inline function difference(a: v128, b: v128, shift: i32, mask: v128): v128 {
  return v128.and(v128.xor(i16x8.shr_u(a, shift), b), mask);
}

/** Turns eight planes of 128 rows into a byte for each row, by exchanging blocks of 4, 2 and 1 bits. */
@inline function transpose(at: usize, codes: usize, fours: v128, twos: v128, ones: v128): void {
  let p0 = v128.load(at, PLANES);
  let p1 = v128.load(at, PLANES + SET_BYTES);
  let p2 = v128.load(at, PLANES + 2 * SET_BYTES);
  let p3 = v128.load(at, PLANES + 3 * SET_BYTES);
  let p4 = v128.load(at, PLANES + 4 * SET_BYTES);
  let p5 = v128.load(at, PLANES + 5 * SET_BYTES);
  let p6 = v128.load(at, PLANES + 6 * SET_BYTES);
  let p7 = v128.load(at, PLANES + 7 * SET_BYTES);
  let d: v128;
  d = difference(p0, p4, 4, fours); p4 = v128.xor(p4, d); p0 = v128.xor(p0, i16x8.shl(d, 4));
  d = difference(p1, p5, 4, fours); p5 = v128.xor(p5, d); p1 = v128.xor(p1, i16x8.shl(d, 4));
  d = difference(p2, p6, 4, fours); p6 = v128.xor(p6, d); p2 = v128.xor(p2, i16x8.shl(d, 4));
  d = difference(p3, p7, 4, fours); p7 = v128.xor(p7, d); p3 = v128.xor(p3, i16x8.shl(d, 4));
  transposeFour(p0, p1, p2, p3, codes, twos, ones);
  transposeFour(p4, p5, p6, p7, codes + 64, twos, ones);
}

@inline function transposeFour(p0: v128, p1: v128, p2: v128, p3: v128, codes: usize, twos: v128, ones: v128): void {
  const even = difference(p0, p2, 2, twos);
  const odd = difference(p1, p3, 2, twos);
  transposeTwo(v128.xor(p0, i16x8.shl(even, 2)), v128.xor(p1, i16x8.shl(odd, 2)), codes, ones);
  transposeTwo(v128.xor(p2, even), v128.xor(p3, odd), codes + 32, ones);
}

@inline function transposeTwo(p0: v128, p1: v128, codes: usize, ones: v128): void {
  const d = difference(p0, p1, 1, ones);
  v128.store(codes, v128.xor(p0, i16x8.shl(d, 1)));
  v128.store(codes, v128.xor(p1, d), 16);
}

/** Gives each row the Gray code of the number of boundaries that it is beyond. */
export function encode(boundaries: usize, boundariesEnd: usize, rows: usize, codes: usize): void {
  for (let plane: usize = 0, gap = SET_BYTES; plane < 8 * SET_BYTES; plane += SET_BYTES, gap *= 2) {
    let a = i32x4.splat(0), b = a, c = a, d = a;
    for (let set = boundaries + gap - SET_BYTES; set < boundariesEnd; set += 2 * gap) {
      a = v128.xor(a, v128.load(set));
      b = v128.xor(b, v128.load(set, 16));
      c = v128.xor(c, v128.load(set, 32));
      d = v128.xor(d, v128.load(set, 48));
    }
    v128.store(plane, a, PLANES);
    v128.store(plane, b, PLANES + 16);
    v128.store(plane, c, PLANES + 32);
    v128.store(plane, d, PLANES + 48);
  }
  const fours = i8x16.splat(0x0f), twos = i8x16.splat(0x33), ones = i8x16.splat(0x55);
  for (let row: usize = 0; row < rows; row += 128) transpose(row / 8, codes + row, fours, twos, ones);
}

@inline function leaf<T>(leaves: usize, code: u8): T {
  return load<T>(leaves + <usize>code * sizeof<T>());
}

/** Each row adds the leaves of a group in order, and so rounds as the libraries do. */
export function addLeaves<T extends number>(slices: usize, slicesEnd: usize, rows: usize, sums: usize): void {
  for (let row: usize = 0; row < rows; row += 8, sums += 8 * sizeof<T>()) {
    let s0 = load<T>(sums), s1 = load<T>(sums, sizeof<T>());
    let s2 = load<T>(sums, 2 * sizeof<T>()), s3 = load<T>(sums, 3 * sizeof<T>());
    let s4 = load<T>(sums, 4 * sizeof<T>()), s5 = load<T>(sums, 5 * sizeof<T>());
    let s6 = load<T>(sums, 6 * sizeof<T>()), s7 = load<T>(sums, 7 * sizeof<T>());
    for (let slice = slices, codes = row; slice < slicesEnd; slice += SLICE_BYTES, codes += BLOCK_ROWS) {
      const leaves = load<usize>(slice, 16);
      s0 += leaf<T>(leaves, load<u8>(codes));
      s1 += leaf<T>(leaves, load<u8>(codes, 1));
      s2 += leaf<T>(leaves, load<u8>(codes, 2));
      s3 += leaf<T>(leaves, load<u8>(codes, 3));
      s4 += leaf<T>(leaves, load<u8>(codes, 4));
      s5 += leaf<T>(leaves, load<u8>(codes, 5));
      s6 += leaf<T>(leaves, load<u8>(codes, 6));
      s7 += leaf<T>(leaves, load<u8>(codes, 7));
    }
    store<T>(sums, s0);
    store<T>(sums, s1, sizeof<T>());
    store<T>(sums, s2, 2 * sizeof<T>());
    store<T>(sums, s3, 3 * sizeof<T>());
    store<T>(sums, s4, 4 * sizeof<T>());
    store<T>(sums, s5, 5 * sizeof<T>());
    store<T>(sums, s6, 6 * sizeof<T>());
    store<T>(sums, s7, 7 * sizeof<T>());
  }
}
