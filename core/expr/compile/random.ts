// A hash state is a whole double of 53 bits, so that it passes through generated code like any number.
// Results depend on these functions bit for bit: changing one changes every user's smearing.

const bits = new DataView(new ArrayBuffer(8));
const HIGH = 2 ** 32;

function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

function absorb(state: number, low: number, high: number): number {
  const a = scramble(((state >>> 0) ^ low) + 0x9e3779b9);
  const b = scramble((((state / HIGH) >>> 0) ^ high) + a);
  const c = scramble(a + b + 0x7f4a7c15);
  return (b >>> 11) * HIGH + (c >>> 0);
}

/** A whole number hashes the same whatever type its branch has. */
export function hashNumber(state: number, value: number): number {
  if (Number.isSafeInteger(value)) return absorb(state, value >>> 0, Math.floor(value / HIGH) | 0);
  bits.setFloat64(0, value);
  return absorb(state, bits.getInt32(4), bits.getInt32(0));
}

export function hashBig(state: number, value: bigint): number {
  bits.setBigInt64(0, value);
  return absorb(state, bits.getInt32(4), bits.getInt32(0));
}

export function hashText(text: string): number {
  return [...text].reduce((state, letter) => hashNumber(state, letter.codePointAt(0) ?? 0), 0);
}

/** Strictly between 0 and 1. */
export function hashToUniform(state: number): number {
  return (Math.floor(state / 2) + 0.5) / 2 ** 52;
}

export function hashToGaussian(state: number): number {
  const radius = Math.sqrt(-2 * Math.log(hashToUniform(state)));
  return radius * Math.cos(2 * Math.PI * hashToUniform(hashNumber(state, 1)));
}
