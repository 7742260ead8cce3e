// The functions that turn angles into momenta. A table gives the nearest node, and a short series the rest, without
// the branches that make the standard ones several times slower.

const STEPS_PER_TURN = 512;
const QUARTER = STEPS_PER_TURN / 4;
const STEPS_PER_RADIAN: f64 = 256 / NativeMath.PI;
/** The step in three parts, so that a multiple of the first two is exact. */
const STEP_HIGH: f64 = 1.5707963267341256 / 128;
const STEP_MIDDLE: f64 = 6.077100506303966e-11 / 128;
const STEP_LOW: f64 = 2.0222662487959506e-21 / 128;
const LARGEST_ANGLE: f64 = 100;
/** Adding this rounds to a whole number, and leaves that in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;

const STEPS_PER_UNIT: f64 = 64;
const LARGEST_ETA: f64 = 8;
const MIDDLE = 512;

const sines = memory.data(8 * STEPS_PER_TURN, 8);
/** The sinh and the cosh of each node. */
const hyperbolic = memory.data(16 * (2 * MIDDLE + 1), 16);

for (let step = 0; step <= QUARTER; step++) {
  const angle = step * STEP_HIGH;
  const sine = NativeMath.sin(angle) + step * STEP_MIDDLE * NativeMath.cos(angle);
  store<f64>(sines + 8 * ((STEPS_PER_TURN - step) % STEPS_PER_TURN), -sine);
  store<f64>(sines + 8 * (2 * QUARTER + step), -sine);
  store<f64>(sines + 8 * (2 * QUARTER - step), sine);
  store<f64>(sines + 8 * step, sine);
}

for (let node = 0; node <= 2 * MIDDLE; node++) {
  store<f64>(hyperbolic + 16 * node, NativeMath.sinh((node - MIDDLE) / STEPS_PER_UNIT));
  store<f64>(hyperbolic + 16 * node, NativeMath.cosh((node - MIDDLE) / STEPS_PER_UNIT), 8);
}

@inline function shiftedSine(angle: f64, shift: i32): f64 {
  const rounded = angle * STEPS_PER_RADIAN + ROUNDER;
  const steps = rounded - ROUNDER;
  const step = <i32>reinterpret<i64>(rounded) + shift;
  const r = angle - steps * STEP_HIGH - steps * STEP_MIDDLE - steps * STEP_LOW;
  const r2 = r * r;
  const sine = load<f64>(8 * (step & (STEPS_PER_TURN - 1)), sines);
  const cosine = load<f64>(8 * ((step + QUARTER) & (STEPS_PER_TURN - 1)), sines);
  return sine + (cosine * (r + r * r2 * (r2 * (1.0 / 120) - 1.0 / 6)) + sine * r2 * (r2 * (1.0 / 24) - 0.5));
}

export function sin(angle: f64): f64 {
  return abs(angle) < LARGEST_ANGLE && angle != 0 ? shiftedSine(angle, 0) : NativeMath.sin(angle);
}

export function cos(angle: f64): f64 {
  return abs(angle) < LARGEST_ANGLE ? shiftedSine(angle, QUARTER) : NativeMath.cos(angle);
}

export function sinh(eta: f64): f64 {
  if (!(abs(eta) < LARGEST_ETA && eta != 0)) return NativeMath.sinh(eta);
  const rounded = eta * STEPS_PER_UNIT + ROUNDER;
  const node = 16 * (<i32>reinterpret<i64>(rounded) + MIDDLE);
  const r = eta - (rounded - ROUNDER) * (1 / STEPS_PER_UNIT);
  const r2 = r * r;
  const odd = load<f64>(node, hyperbolic);
  const even = load<f64>(node, hyperbolic + 8);
  const series = r + r * r2 * (r2 * (1.0 / 120) + 1.0 / 6);
  return odd + (even * series + odd * r2 * (0.5 + r2 * (1.0 / 24 + r2 * (1.0 / 720))));
}
