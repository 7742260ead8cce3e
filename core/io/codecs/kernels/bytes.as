// Moves and turns bytes where they lie.

export function copyBytes(target: usize, source: usize, length: usize): void {
  memory.copy(target, source, length);
}

const lastVector = memory.data(16, 16);

/** Turns numbers of 2, 4 or 8 bytes into the other byte order. */
export function swapBytes(start: usize, length: usize, width: u32): void {
  const order = v128.xor(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>(width - 1)));
  const end = start + (length & ~15);
  for (let at = start; at < end; at += 16) v128.store(at, i8x16.swizzle(v128.load(at), order));
  v128.store(lastVector, i8x16.swizzle(v128.load(end), order));
  for (let byte: usize = 0; byte < (length & 15); byte++) store<u8>(end + byte, load<u8>(lastVector + byte));
}
