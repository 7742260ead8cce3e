// A hash state is a whole double of 53 bits, so that it passes through a kernel like any number.
// Results depend on these functions bit for bit: changing one changes every user's smearing.
import { cos } from './trigonometry';

@inline function scramble(word: u32): u32 {
  let x = (word ^ (word >>> 16)) * 0x85ebca6b;
  x = (x ^ (x >>> 13)) * 0xc2b2ae35;
  return x ^ (x >>> 16);
}

@inline function absorb(state: f64, bits: i64): f64 {
  const before = <i64>state;
  const a = scramble((<u32>before ^ <u32>bits) + 0x9e3779b9);
  const b = scramble((<u32>(before >>> 32) ^ <u32>(bits >>> 32)) + a);
  const c = scramble(a + b + 0x7f4a7c15);
  return <f64>((<i64>(b >>> 11) << 32) | <i64>c);
}

/** A whole number hashes the same whatever type its branch has. */
export function hashNumber(state: f64, value: f64): f64 {
  if (floor(value) == value && abs(value) <= f64.MAX_SAFE_INTEGER) return absorb(state, <i64>value);
  return absorb(state, value == value ? reinterpret<i64>(value) : 0x7ff8000000000000);
}

export function hashBig(state: f64, low: i64): f64 {
  return absorb(state, low);
}

/** Strictly between 0 and 1. */
export function hashToUniform(state: f64): f64 {
  return (floor(state / 2) + 0.5) / 4503599627370496;
}

export function hashToGaussian(state: f64): f64 {
  const radius = sqrt(-2 * NativeMath.log(hashToUniform(state)));
  return radius * cos(2 * NativeMath.PI * hashToUniform(hashNumber(state, 1)));
}
