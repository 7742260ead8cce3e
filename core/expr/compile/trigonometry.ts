// The functions that turn angles into momenta. `Math`'s are calls into a library, and take several times as long as
// these, which are inlined: a table gives the nearest node, and a short series the rest. They are good to two units in
// the last place.

const STEPS_PER_TURN = 512;
const STEPS_PER_RADIAN = STEPS_PER_TURN / (2 * Math.PI);
/** The step in three parts, so that a multiple of the first two is exact. */
const STEP_HIGH = 1.5707963267341256 / (STEPS_PER_TURN / 4);
const STEP_MIDDLE = 6.077100506303966e-11 / (STEPS_PER_TURN / 4);
const STEP_LOW = 2.0222662487959506e-21 / (STEPS_PER_TURN / 4);
const LARGEST_ANGLE = 100;
/** A whole number of turns that makes every step number positive, for rounding by truncation. */
const STEP_OFFSET = 32 * STEPS_PER_TURN;

function sineOfStep(step: number): number {
  const quarter = STEPS_PER_TURN / 4;
  if (step >= 2 * quarter) return -sineOfStep(step - 2 * quarter);
  if (step > quarter) return sineOfStep(2 * quarter - step);
  const [angle, rest] = [step * STEP_HIGH, step * STEP_MIDDLE];
  return Math.sin(angle) + rest * Math.cos(angle);
}

const SINES = Float64Array.from({ length: STEPS_PER_TURN }, (_, step) => sineOfStep(step));

function shiftedSine(angle: number, shift: number): number {
  const step = (((angle * STEPS_PER_RADIAN + (STEP_OFFSET + 0.5)) | 0) - STEP_OFFSET) | 0;
  const r = angle - step * STEP_HIGH - step * STEP_MIDDLE - step * STEP_LOW;
  const r2 = r * r;
  const sine = SINES[(step + shift) & (STEPS_PER_TURN - 1)];
  const cosine = SINES[(step + shift + STEPS_PER_TURN / 4) & (STEPS_PER_TURN - 1)];
  return sine + (cosine * (r + r * r2 * (r2 * (1 / 120) - 1 / 6)) + sine * r2 * (r2 * (1 / 24) - 0.5));
}

export function quickSin(angle: number): number {
  return Math.abs(angle) < LARGEST_ANGLE ? shiftedSine(angle, 0) : Math.sin(angle);
}

export function quickCos(angle: number): number {
  return Math.abs(angle) < LARGEST_ANGLE ? shiftedSine(angle, STEPS_PER_TURN / 4) : Math.cos(angle);
}

const STEPS_PER_UNIT = 64;
const LARGEST_ETA = 8;
const MIDDLE = LARGEST_ETA * STEPS_PER_UNIT;
/** The sinh and the cosh of each node. */
const HYPERBOLIC = Float64Array.from({ length: 4 * MIDDLE + 2 }, (_, at) =>
  (at % 2 === 0 ? Math.sinh : Math.cosh)(((at >> 1) - MIDDLE) / STEPS_PER_UNIT),
);

export function quickSinh(eta: number): number {
  if (!(Math.abs(eta) < LARGEST_ETA)) return Math.sinh(eta);
  const node = (eta * STEPS_PER_UNIT + (MIDDLE + 0.5)) | 0;
  const r = eta - (node - MIDDLE) * (1 / STEPS_PER_UNIT);
  const r2 = r * r;
  const sinh = HYPERBOLIC[node << 1];
  const cosh = HYPERBOLIC[(node << 1) | 1];
  return sinh + (cosh * (r + r * r2 * (r2 * (1 / 120) + 1 / 6)) + sinh * r2 * (0.5 + r2 * (1 / 24 + r2 * (1 / 720))));
}
