// JavaScript's `Math`, from AssemblyScript's standard library where that is within two units in the last place.

export function acos(x: f64): f64 { return NativeMath.acos(x); }
export function acosh(x: f64): f64 { return NativeMath.acosh(x); }
export function asin(x: f64): f64 { return NativeMath.asin(x); }
export function asinh(x: f64): f64 { return NativeMath.asinh(x); }
export function atan(x: f64): f64 { return NativeMath.atan(x); }
export function atanh(x: f64): f64 { return NativeMath.atanh(x); }
export function cbrt(x: f64): f64 { return NativeMath.cbrt(x); }
export function clz32(x: f64): f64 { return NativeMath.clz32(x); }
export function exp(x: f64): f64 { return NativeMath.exp(x); }
export function log(x: f64): f64 { return NativeMath.log(x); }
export function log10(x: f64): f64 { return NativeMath.log10(x); }
export function log1p(x: f64): f64 { return NativeMath.log1p(x); }
export function log2(x: f64): f64 { return NativeMath.log2(x); }
export function round(x: f64): f64 { return NativeMath.round(x); }
export function sign(x: f64): f64 { return NativeMath.sign(x); }
export function atan2(a: f64, b: f64): f64 { return NativeMath.atan2(a, b); }
export function imul(a: f64, b: f64): f64 { return NativeMath.imul(a, b); }
export function pow(a: f64, b: f64): f64 { return NativeMath.pow(a, b); }

export function remainder(a: f64, b: f64): f64 {
  const dividend = <u32>a;
  const divisor = <u32>b;
  return a > 0 && b > 0 && <f64>dividend == a && <f64>divisor == b ? <f64>(dividend % divisor) : NativeMath.mod(a, b);
}
