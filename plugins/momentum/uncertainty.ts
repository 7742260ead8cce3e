import { expr, type Expression } from '../../core/index.js';

/** What CMS's uncertainties give outside their range of eta. */
const NO_UNCERTAINTY = -999;

export function relativeShift(uncertainty: Expression): Expression {
  return expr`Where(${uncertainty} == ${NO_UNCERTAINTY}, 0, ${uncertainty})`;
}

type Factors = Readonly<Record<'up' | 'down', Expression>>;

export function oppositeFactors(shift: Expression): Factors {
  return { up: expr`1 + ${shift}`, down: expr`1 - ${shift}` };
}

/**
 * From a correction that gives a value for each direction. Files hold factors near 1, or shifts near 0 whose down value
 * has either the opposite sign or the same.
 */
export function directedFactors(up: Expression, down: Expression): Factors {
  const areFactors = expr`min(${up}, ${down}) > 0.5`;
  return {
    up: expr`Where(${areFactors}, ${up}, 1 + ${up})`,
    down: expr`Where(${areFactors}, ${down}, Where(${up} * ${down} > 0, 1 - ${down}, 1 + ${down}))`,
  };
}
