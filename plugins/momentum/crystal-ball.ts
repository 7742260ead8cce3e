// The distribution that muons are smeared by.
import { erf, inverseErf } from '../support/erf.js';

/** The quantile of a Gaussian of unit width with power-law tails beyond ±alpha on both sides. */
export function crystalBallQuantile(u: number, alpha: number, n: number): number {
  const tail = ((n / alpha) * Math.exp(-0.5 * alpha * alpha)) / (n - 1);
  const total = 2 * tail + Math.sqrt(2 * Math.PI) * erf(alpha / Math.SQRT2);
  const beyond = Math.min(u, 1 - u) * total;
  if (beyond >= tail) return Math.SQRT2 * inverseErf(((u - 0.5) * total) / Math.sqrt(Math.PI / 2));
  return Math.sign(u - 0.5) * (alpha + (n / alpha) * ((beyond / tail) ** (1 / (1 - n)) - 1));
}
