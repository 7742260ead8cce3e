// What the config and the methods have in common. Every argument is an array with one value for each jet.
import { expr, type Expression } from '../../core/index.js';

/** Generator jets further than this many resolutions from the jet's pt do not match. */
export const MATCH_RESOLUTIONS = 3;
/** Jets above this corrected pt change the missing momentum. */
export const MET_THRESHOLD = 15;
const LEAST_ENERGY = 0.01;

interface SmearingInputs {
  readonly pt: Expression;
  readonly eta: Expression;
  readonly resolution: Expression;
  /** 0 for a jet without a match. */
  readonly genPt: Expression;
  readonly gaussian: Expression;
}

/** The hybrid method: a matched jet is moved away from its generator jet, any other gets extra noise. */
export function smearingFactor(
  { pt, eta, resolution, genPt, gaussian }: SmearingInputs,
  scaleFactor: Expression,
): Expression {
  const scaled = expr`(${scaleFactor} - 1) * (${pt} - ${genPt}) / ${pt}`;
  const noise = expr`${gaussian} * ${resolution} * sqrt(max(${scaleFactor} * ${scaleFactor} - 1, 0))`;
  // A factor below zero would turn the jet around.
  const least = expr`${LEAST_ENERGY} / (${pt} * cosh(${eta}))`;
  return expr`Where(${pt} > 0, max(1 + Where(${genPt} > 0, ${scaled}, ${noise}), ${least}), 1)`;
}
