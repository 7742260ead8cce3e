// Up to 32 leaves in single precision fit in eight vectors, from which sixteen rows pick their bytes at once.

@inline function pick(low: v128, high: v128, codes: v128, highCodes: v128): v128 {
  return v128.or(i8x16.swizzle(low, codes), i8x16.swizzle(high, highCodes));
}

@inline function addEight(sums: usize, lowHalves: v128, highHalves: v128): void {
  const first = v128.shuffle<u16>(lowHalves, highHalves, 0, 8, 1, 9, 2, 10, 3, 11);
  const second = v128.shuffle<u16>(lowHalves, highHalves, 4, 12, 5, 13, 6, 14, 7, 15);
  v128.store(sums, f32x4.add(v128.load(sums), first));
  v128.store(sums, f32x4.add(v128.load(sums, 16), second), 16);
}

@inline function lowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

@inline function highBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** `leaves` has the first byte of each of 32 leaves, then the second, and so on. The codes are at address 0. */
export function addSmallLeaves(leaves: usize, rows: usize, sums: usize): void {
  const low0 = v128.load(leaves), high0 = v128.load(leaves, 16);
  const low1 = v128.load(leaves, 32), high1 = v128.load(leaves, 48);
  const low2 = v128.load(leaves, 64), high2 = v128.load(leaves, 80);
  const low3 = v128.load(leaves, 96), high3 = v128.load(leaves, 112);
  const sixteen = i8x16.splat(16);
  for (let row: usize = 0; row < rows; row += 16, sums += 64) {
    const codes = v128.load(row);
    const highCodes = v128.xor(codes, sixteen);
    const byte0 = pick(low0, high0, codes, highCodes);
    const byte1 = pick(low1, high1, codes, highCodes);
    const byte2 = pick(low2, high2, codes, highCodes);
    const byte3 = pick(low3, high3, codes, highCodes);
    addEight(sums, lowBytes(byte0, byte1), lowBytes(byte2, byte3));
    addEight(sums + 32, highBytes(byte0, byte1), highBytes(byte2, byte3));
  }
}
