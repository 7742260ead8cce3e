// The functions that turn angles into momenta. A table gives the nearest node, and a short series the rest, without
// the branches that make the standard ones several times slower.
import { add, multiply } from './double-double';

@external('Math', 'sin') declare function anySin(x: f64): f64;
@external('Math', 'cos') declare function anyCos(x: f64): f64;
@external('Math', 'sinh') declare function anySinh(x: f64): f64;
@external('Math', 'cosh') declare function anyCosh(x: f64): f64;

/** Steps in a quarter of a turn. */
const QUARTER = 128;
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

/** The function's value in two parts, and its slope less 1. Both keep a result near 0 exact. */
const NODE_BYTES = 24;
/** From -π/2 to π/2. Each further half turn changes the sign. */
const sines = memory.data(NODE_BYTES * (2 * QUARTER + 1), 8);
const hyperbolic = memory.data(NODE_BYTES * (2 * MIDDLE + 1), 8);

function setNode(node: usize, value: v128, slope: v128): void {
  v128.store(node, value);
  store<f64>(node, f64x2.extract_lane(add(slope, f64x2(-1, 0)), 0), 16);
}

/** Each node comes from the one before, by the rule for the sum of two arguments. */
function fillTables(): void {
  const stepSine = f64x2(0.012271538285719925, 6.919790764028317e-19);
  const stepCosine = f64x2(0.9999247018391445, 3.793108251266801e-17);
  let odd = f64x2(0, 0);
  let even = f64x2(1, 0);
  for (let step = 0; step <= QUARTER; step++) {
    setNode(sines + NODE_BYTES * (QUARTER - step), f64x2.neg(odd), even);
    setNode(sines + NODE_BYTES * (QUARTER + step), odd, even);
    const next = add(multiply(odd, stepCosine), multiply(even, stepSine));
    even = add(multiply(even, stepCosine), f64x2.neg(multiply(odd, stepSine)));
    odd = next;
  }
  const stepSinh = f64x2(0.01562563579063867, -6.827222988919166e-19);
  const stepCosh = f64x2(1.0001220727960471, -6.899243057696979e-17);
  odd = f64x2(0, 0);
  even = f64x2(1, 0);
  for (let step = 0; step <= MIDDLE; step++) {
    setNode(hyperbolic + NODE_BYTES * (MIDDLE - step), f64x2.neg(odd), even);
    setNode(hyperbolic + NODE_BYTES * (MIDDLE + step), odd, even);
    const next = add(multiply(odd, stepCosh), multiply(even, stepSinh));
    even = add(multiply(even, stepCosh), multiply(odd, stepSinh));
    odd = next;
  }
}
fillTables();

/** At `r` from a node. `oddRest` is the odd function of `r` less `r`, and `evenRest` the even one less 1. */
@inline function near(node: usize, r: f64, oddRest: f64, evenRest: f64): f64 {
  const value = load<f64>(node);
  return value + (r + (load<f64>(node, 8) + oddRest + load<f64>(node, 16) * (r + oddRest) + value * evenRest));
}

@inline function shiftedSine(angle: f64, shift: i32): f64 {
  const rounded = angle * STEPS_PER_RADIAN + ROUNDER;
  const steps = rounded - ROUNDER;
  const step = reinterpret<i64>(rounded) + shift + QUARTER;
  const node = sines + NODE_BYTES * (<i32>step & (2 * QUARTER - 1));
  const r = angle - steps * STEP_HIGH - steps * STEP_MIDDLE - steps * STEP_LOW;
  const r2 = r * r;
  const sine = near(node, r, r * r2 * (r2 * (1.0 / 120) - 1.0 / 6), r2 * (r2 * (1.0 / 24 - r2 * (1.0 / 720)) - 0.5));
  return reinterpret<f64>(reinterpret<i64>(sine) ^ ((step / (2 * QUARTER)) << 63));
}

export function sin(angle: f64): f64 {
  if (angle == 0) return angle;
  return abs(angle) < LARGEST_ANGLE ? shiftedSine(angle, 0) : anySin(angle);
}

export function cos(angle: f64): f64 {
  return abs(angle) < LARGEST_ANGLE ? shiftedSine(angle, QUARTER) : anyCos(angle);
}

@inline function hyperbolicAt(eta: f64, isOdd: bool): f64 {
  const rounded = eta * STEPS_PER_UNIT + ROUNDER;
  const node = hyperbolic + NODE_BYTES * (<i32>reinterpret<i64>(rounded) + MIDDLE);
  const r = eta - (rounded - ROUNDER) * (1 / STEPS_PER_UNIT);
  const r2 = r * r;
  const oddRest = r * r2 * (r2 * (1.0 / 120) + 1.0 / 6);
  const evenRest = r2 * (0.5 + r2 * (1.0 / 24 + r2 * (1.0 / 720)));
  if (isOdd) return near(node, r, oddRest, evenRest);
  const aboveOne = load<f64>(node, 16);
  return 1 + (aboveOne + (evenRest + aboveOne * evenRest + load<f64>(node) * (r + oddRest)));
}

export function sinh(eta: f64): f64 {
  if (eta == 0) return eta;
  return abs(eta) < LARGEST_ETA ? hyperbolicAt(eta, true) : anySinh(eta);
}

export function cosh(eta: f64): f64 {
  return abs(eta) < LARGEST_ETA ? hyperbolicAt(eta, false) : anyCosh(eta);
}
