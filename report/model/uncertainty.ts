import type { Bins } from './bins.js';
import type { Varied } from './view.js';

/** The probability beyond one standard deviation, on one side. */
export const TAIL = 0.15865525393145707;
/** From this count on, the Wilson-Hilferty approximation is good to a ten-thousandth of the error. */
const LARGE_COUNT = 200;

/** The mean at which a Poisson count is at most `count` with the given probability. */
function meanWhere(count: number, probability: number): number {
  let [low, high] = [0, 2 * count + 10];
  for (let step = 0; step < 50; step++) {
    const mean = (low + high) / 2;
    let term = Math.exp(-mean);
    let sum = term;
    for (let k = 1; k <= count; k++) sum += term *= mean / k;
    if (sum > probability) low = mean;
    else high = mean;
  }
  return low;
}

/** Garwood's central 68 % interval. Weighted events are no Poisson count, and get the root of their variance. */
export function poissonInterval(count: number, variance = count): [low: number, high: number] {
  if (!Number.isInteger(count) || count !== variance) return [count - Math.sqrt(variance), count + Math.sqrt(variance)];
  if (count < LARGE_COUNT) return [count === 0 ? 0 : meanWhere(count - 1, 1 - TAIL), meanWhere(count, TAIL)];
  const quantile = (n: number, sigmas: number): number => n * (1 - 1 / (9 * n) + sigmas / (3 * Math.sqrt(n))) ** 3;
  return [quantile(count, -1), quantile(count + 1, 1)];
}

/** The variations by their source: `jesUp` and `jesDown` under `jes`, and any other name by itself. */
export function sourcesOf(variations: Iterable<string>): Map<string, string[]> {
  const sources = new Map<string, string[]>();
  for (const variation of [...variations].sort().reverse()) {
    const source = variation.replace(/(?<=.)(Up|Down)$/, '');
    sources.set(source, [...(sources.get(source) ?? []), variation]);
  }
  return new Map([...sources].reverse());
}

interface Shifts {
  readonly up: readonly number[];
  readonly down: readonly number[];
}

/** In each bin, the largest rise and the largest fall of each source, added in quadrature over the sources. */
export function systematicShifts({ nominal, variations }: Varied<Bins>): Shifts {
  const sources = [...sourcesOf(variations.keys()).values()].map((names) =>
    names.map((name) => (variations.get(name) ?? nominal).values),
  );
  const towards = (sign: number): number[] =>
    nominal.values.map((value, bin) =>
      Math.hypot(...sources.map((sides) => Math.max(0, ...sides.map((side) => sign * (side[bin] - value))))),
    );
  return { up: towards(1), down: towards(-1) };
}
