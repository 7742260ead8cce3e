/** Of `count` ascending numbers, the position of the last one that is not above `value`; 0 if there is none. */
export function lastAtOrBelow(value: number, count: number, numberAt: (position: number) => number): number {
  let low = 0;
  for (let high = count; high - low > 1;) {
    const middle = (low + high) >>> 1;
    if (numberAt(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}
