// The means and efficiencies in bins, with their intervals.
import type { Histogram } from '../../core/hist/histogram.js';
import { TAIL } from './uncertainty.js';
import type { Quantity } from './view.js';

/** From so many successes and failures on, the normal approximation is good to a hundredth of the error. */
const LARGE_COUNT = 1e5;

/** NaN in an empty bin. */
export interface Estimates {
  readonly values: readonly number[];
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** Stirling's series, from an argument that is large enough for it. */
function logGamma(x: number): number {
  if (x < 12) return logGamma(x + 1) - Math.log(x);
  return (
    (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5)
  );
}

/** The regularised incomplete beta function, by its hypergeometric series (DLMF 8.17.8) on the side where that is short. */
function betaProbability(x: number, a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - betaProbability(1 - x, b, a);
  let sum = 1;
  for (let n = 0, term = 1; term > 1e-13 * sum; n++) sum += term *= ((a + b + n) / (a + 1 + n)) * x;
  return (Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) * sum) / a;
}

function betaQuantile(probability: number, a: number, b: number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (betaProbability(middle, a, b) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Of one bin: Σw and Σw², and then Σwy and Σwy² for a mean, or Σw and Σw² of what passed. */
type Sums = readonly [total: number, squares: number, first: number, second: number];
type Estimate = [value: number, low: number, high: number];

/** Clopper and Pearson's central 68 % interval. Weighted events count as the number of plain ones with their variance. */
export function efficiencyOf([total, squares, passed, passedSquares]: Sums): Estimate {
  const value = passed / total;
  const variance = Math.abs((1 - 2 * value) * passedSquares + value * value * squares) / total ** 2;
  const trials = value > 0 && value < 1 ? (value * (1 - value)) / variance : total ** 2 / squares;
  const [successes, failures] = [value * trials, (1 - value) * trials];
  // Negative weights can take it outside 0 to 1.
  if (!(successes >= 0 && failures >= 0) || Math.min(successes, failures) > LARGE_COUNT)
    return [value, value - Math.sqrt(variance), value + Math.sqrt(variance)];
  return [
    value,
    successes === 0 ? 0 : betaQuantile(TAIL, successes, failures + 1),
    failures === 0 ? 1 : betaQuantile(1 - TAIL, successes + 1, failures),
  ];
}

/** The error of the mean, as a TProfile has it. */
export function meanOf([total, squares, sum, sumOfSquares]: Sums): Estimate {
  const value = sum / total;
  const error = Math.sqrt((Math.abs(sumOfSquares / total - value * value) * squares) / total ** 2);
  return [value, value - error, value + error];
}

/** `merge` gives the bins that are shown, from the cells. */
export function estimatesOf(
  quantity: Quantity,
  { sumw, sumw2, profile }: Histogram,
  merge: (cells: Float64Array) => number[],
): Estimates {
  const [totals, squares, first, second] = [sumw, sumw2, profile!.sumwy, profile!.sumwy2].map(merge);
  const all = totals.map((total, bin): Estimate =>
    total
      ? (quantity === 'mean' ? meanOf : efficiencyOf)([total, squares[bin], first[bin], second[bin]])
      : [NaN, NaN, NaN],
  );
  const [values, low, high] = [0, 1, 2].map((part) => all.map((estimate) => estimate[part]));
  return { values, low, high };
}

/** The values alone, which is far quicker. */
export function valuesOf({ sumw, profile }: Histogram, merge: (cells: Float64Array) => number[]): number[] {
  const totals = merge(sumw);
  return merge(profile!.sumwy).map((sum, bin) => (totals[bin] ? sum / totals[bin] : NaN));
}
