// Whole numbers of 128 bits in two's complement, which hold both int64 and uint64 and what shifts make of them.

const TWO_TO_64: f64 = 18446744073709551616.0;

@inline function lowOf(a: v128): u64 {
  return <u64>i64x2.extract_lane(a, 0);
}

@inline function highOf(a: v128): i64 {
  return i64x2.extract_lane(a, 1);
}

@inline function join(low: u64, high: i64): v128 {
  return i64x2.replace_lane(i64x2.splat(<i64>low), 1, high);
}

@inline function negateIf(isNegative: bool, a: v128): v128 {
  return isNegative ? join(0 - lowOf(a), ~highOf(a) + <i64>(lowOf(a) == 0)) : a;
}

@inline function magnitudeOf(a: v128): v128 {
  return negateIf(highOf(a) < 0, a);
}

/** For a whole number that fits. */
export function toBig(x: f64): v128 {
  const high = floor(abs(x) / TWO_TO_64);
  return negateIf(x < 0, join(<u64>(abs(x) - high * TWO_TO_64), <i64><u64>high));
}

/** The nearest double. */
export function fromBig(a: v128): f64 {
  if (highOf(a) == 0) return <f64>lowOf(a);
  const size = magnitudeOf(a);
  const extra = 64 - <i32>clz(highOf(size));
  const top = shiftBigRight(size, extra);
  // One bit stands for all that are dropped, so that there is only one rounding.
  const isInexact = v128.any_true(v128.xor(shiftBigLeft(top, extra), size));
  return copysign(NativeMath.scalbn(<f64>(lowOf(top) | <u64>isInexact), extra), <f64>highOf(a));
}

/** Below, at or above 0, as `a` is to `b`. */
export function orderOfBigs(a: v128, b: v128): f64 {
  if (highOf(a) != highOf(b)) return highOf(a) < highOf(b) ? -1 : 1;
  return <f64>(<i32>(lowOf(a) > lowOf(b)) - <i32>(lowOf(a) < lowOf(b)));
}

/** The same against a double, exactly. NaN for NaN. */
export function orderOfBig(a: v128, x: f64): f64 {
  const rounded = fromBig(a);
  if (rounded != x) return rounded - x;
  return x < TWO_TO_64 * TWO_TO_64 / 2 ? orderOfBigs(a, toBig(x)) : -1;
}

/** By 0 to 64 bits. */
export function shiftBigLeft(a: v128, count: i32): v128 {
  if (count == 0) return a;
  if (count == 64) return join(0, <i64>lowOf(a));
  return join(lowOf(a) << count, (highOf(a) << count) | <i64>(lowOf(a) >>> (64 - count)));
}

export function shiftBigRight(a: v128, count: i32): v128 {
  if (count == 0) return a;
  if (count == 64) return join(<u64>highOf(a), highOf(a) >> 63);
  return join((lowOf(a) >>> count) | (<u64>highOf(a) << (64 - count)), highOf(a) >> count);
}

/** With the sign of `a`, and 0 for a divisor of 0. */
export function bigRemainder(a: v128, b: v128): v128 {
  const dividend = magnitudeOf(a);
  const divisor = magnitudeOf(b);
  if (!v128.any_true(b)) return b;
  if ((highOf(dividend) | highOf(divisor)) == 0) return negateIf(highOf(a) < 0, join(lowOf(dividend) % lowOf(divisor), 0));
  let low: u64 = 0;
  let high: u64 = 0;
  for (let bit = 127; bit >= 0; bit--) {
    high = (high << 1) | (low >>> 63);
    low = (low << 1) | (((bit < 64 ? lowOf(dividend) : <u64>highOf(dividend)) >>> bit) & 1);
    if (high < <u64>highOf(divisor) || (high == <u64>highOf(divisor) && low < lowOf(divisor))) continue;
    high -= <u64>highOf(divisor) + <u64>(low < lowOf(divisor));
    low -= lowOf(divisor);
  }
  return negateIf(highOf(a) < 0, join(low, <i64>high));
}

export function bigAdd(a: v128, b: v128): v128 {
  const low = lowOf(a) + lowOf(b);
  return join(low, highOf(a) + highOf(b) + <i64>(low < lowOf(a)));
}

export function bigSubtract(a: v128, b: v128): v128 {
  return bigAdd(a, negateIf(true, b));
}

/** The low 128 bits of the product. */
export function bigMultiply(a: v128, b: v128): v128 {
  const x = lowOf(a);
  const y = lowOf(b);
  const first = (x >>> 32) * <u32>y + ((<u64><u32>x * <u32>y) >>> 32);
  const second = <u64><u32>x * (y >>> 32) + <u32>first;
  const carried = (x >>> 32) * (y >>> 32) + (first >>> 32) + (second >>> 32);
  return join(x * y, <i64>carried + highOf(a) * <i64>y + <i64>x * highOf(b));
}
