const STEPS_PER_UNIT = 16;
const TERMS = 11;
/** From here on erf is 1 in double precision. */
const SATURATION = 6;
const SLOPE_AT_ZERO = 2 / Math.sqrt(Math.PI);

/** The series of erf(x)·exp(x²), whose terms are all positive. Exact, but slow. */
function sumSeries(x: number): number {
  let sum = 0;
  for (let n = 0, term = x; term > sum * 1e-18; n++, term *= (2 * x * x) / (2 * n + 1)) sum += term;
  return SLOPE_AT_ZERO * Math.exp(-x * x) * sum;
}

/** Taylor coefficients around each grid point. The derivatives of erf are Hermite polynomials times a Gaussian. */
function tabulate(): Float64Array {
  const table = new Float64Array((SATURATION * STEPS_PER_UNIT + 1) * TERMS);
  for (let at = 0; at < table.length; at += TERMS) {
    const x = at / TERMS / STEPS_PER_UNIT;
    table[at] = sumSeries(x);
    let [previous, derivative, factorial] = [0, SLOPE_AT_ZERO * Math.exp(-x * x), 1];
    for (let n = 1; n < TERMS; n++) {
      factorial *= n;
      table[at + n] = derivative / factorial;
      [previous, derivative] = [derivative, -2 * (x * derivative + (n - 1) * previous)];
    }
  }
  return table;
}

let coefficients: Float64Array | undefined;

export function erf(x: number): number {
  const size = Math.abs(x);
  if (!(size < SATURATION)) return Math.sign(x);
  const table = (coefficients ??= tabulate());
  const point = (size * STEPS_PER_UNIT + 0.5) | 0;
  const offset = size - point / STEPS_PER_UNIT;
  let sum = 0;
  for (let n = TERMS - 1; n >= 0; n--) sum = sum * offset + table[point * TERMS + n];
  return x < 0 ? -sum : sum;
}

/** For -1 < y < 1. */
export function inverseErf(y: number): number {
  // Winitzki's approximation is good to 2e-3, and each Halley step cubes the error.
  const log = Math.log(1 - y * y);
  const middle = 2 / (Math.PI * 0.147) + log / 2;
  let x = Math.sign(y) * Math.sqrt(Math.sqrt(middle * middle - log / 0.147) - middle);
  for (let i = 0; i < 2; i++) {
    const step = (erf(x) - y) / (SLOPE_AT_ZERO * Math.exp(-x * x));
    x -= step / (1 + x * step);
  }
  return x;
}
