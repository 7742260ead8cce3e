// Numbers of twice the precision, as a double and what that leaves out (Dekker, Numerische Mathematik 18, 1971).

@inline function high(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

@inline function low(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

@inline function normalised(large: f64, small: f64): v128 {
  const sum = large + small;
  return f64x2.replace_lane(f64x2.splat(sum), 1, small - (sum - large));
}

export function add(a: v128, b: v128): v128 {
  const sum = high(a) + high(b);
  const fromB = sum - high(a);
  return normalised(sum, high(a) - (sum - fromB) + (high(b) - fromB) + low(a) + low(b));
}

/** The first 26 bits, of which products are exact. */
@inline function head(x: f64): f64 {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

export function multiply(a: v128, b: v128): v128 {
  const x = head(high(a));
  const y = head(high(b));
  const product = high(a) * high(b);
  const lost = x * y - product + x * (high(b) - y) + (high(a) - x) * y + (high(a) - x) * (high(b) - y);
  return normalised(product, lost + high(a) * low(b) + low(a) * high(b));
}
