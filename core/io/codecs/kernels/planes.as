// A split page of an RNTuple holds every element's first byte, then every second byte, and so on.

@inline function lowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

@inline function highBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Joins four planes of `count` bytes each into words. It goes up to 15 elements past the end of both. */
export function joinPlanes(planes: usize, count: usize, words: usize): void {
  for (let at = planes; at < planes + count; at += 16, words += 64) {
    const first = v128.load(at);
    const second = v128.load(at + count);
    const third = v128.load(at + 2 * count);
    const fourth = v128.load(at + 3 * count);
    const lowEven = lowBytes(first, third);
    const lowOdd = lowBytes(second, fourth);
    const highEven = highBytes(first, third);
    const highOdd = highBytes(second, fourth);
    v128.store(words, lowBytes(lowEven, lowOdd));
    v128.store(words, highBytes(lowEven, lowOdd), 16);
    v128.store(words, lowBytes(highEven, highOdd), 32);
    v128.store(words, highBytes(highEven, highOdd), 48);
  }
}
