/**
 * Turns a basket's `count` big-endian byte positions, which begin at `first`, into element numbers of 2^shift bytes.
 * False if one falls, is out of range, or is not at an element. It may write up to 16 bytes past `starts`' end.
 */
export function readEntryTable(table: usize, count: i32, first: i32, shift: i32, starts: usize): bool {
  const origin = i32x4.splat(first);
  let before = i32x4.splat(0);
  let signs = before;
  let bits = before;
  // The last position is repeated, so that the final vector is whole.
  const end = table + 4 * count;
  v128.store(end, v128.load32_splat(end - 4));
  for (; table < end; table += 16, starts += 16) {
    const stored = v128.load(table);
    const bytes = i32x4.sub(i8x16.shuffle(stored, stored, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12), origin);
    const previous = i32x4.shuffle(before, bytes, 3, 4, 5, 6);
    signs = v128.or(signs, v128.or(bytes, i32x4.sub(bytes, previous)));
    bits = v128.or(bits, bytes);
    v128.store(starts, i32x4.shr_s(bytes, shift));
    before = bytes;
  }
  return i32x4.bitmask(signs) == 0 && !v128.any_true(v128.and(bits, i32x4.splat((1 << shift) - 1)));
}

/** The reverse, for entries whose elements take `unit` bytes and begin at `starts`. It may write up to 16 bytes too many. */
export function writeEntryTable(starts: usize, count: i32, first: i32, unit: i32, table: usize): void {
  const origin = i32x4.splat(first - unit * load<i32>(starts));
  for (const end = table + 4 * count; table < end; table += 16, starts += 16) {
    const bytes = i32x4.add(origin, i32x4.mul(v128.load(starts), i32x4.splat(unit)));
    v128.store(table, i8x16.shuffle(bytes, bytes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
  }
}
