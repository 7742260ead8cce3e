const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The least double above `value`. */
export function nextDouble(value: number): number {
  if (value === Infinity) return value;
  if (value === 0) return Number.MIN_VALUE;
  double[0] = value;
  doubleBits[0] += value > 0 ? 1n : -1n;
  return double[0];
}

/** The least double that, rounded to float32, is at least `threshold` rounded to float32. */
export function float32Edge(threshold: number): number {
  const rounded = Math.fround(threshold);
  if (rounded === -Infinity) return rounded;
  single[0] = rounded === 0 ? -0 : rounded;
  singleBits[0] += rounded > 0 ? -1 : 1;
  // Rounding overflows half way to 2 ** 128, as if that were the next float.
  const halfWay = (Math.max(single[0], -(2 ** 128)) + Math.min(rounded, 2 ** 128)) / 2;
  return Math.fround(halfWay) === rounded ? halfWay : nextDouble(halfWay);
}

/** The least double that, rounded to float32, is above `threshold` rounded to float32. */
export function edgeAboveFloat32(threshold: number): number {
  return nextDouble(-float32Edge(-threshold));
}

/** The edges of a decision that can change only at the given values. */
export function edgesOf(candidates: readonly number[], goesRight: (value: number) => boolean): number[] {
  const edges: number[] = [];
  for (const value of Float64Array.from([-Infinity, ...candidates]).sort()) {
    if (goesRight(value) !== (edges.length % 2 === 1)) edges.push(value);
  }
  return edges;
}
