/** Bin contents with underflow and overflow, by the histogram's path. */
export type Histograms = Record<string, { readonly values: number[]; readonly variances: number[] }>;

export interface Tolerance {
  /** The share of a histogram's content that may differ. */
  readonly share: number;
  /** Entries that may have moved to another bin, beyond that share. */
  readonly entries: number;
}

/** For the same arithmetic in another order: one entry in the wrong bin fails. */
export const EXACT: Tolerance = { share: 1e-11, entries: 0 };
/** For a peer that computes in single precision, which puts a few values on the other side of a cut or an edge. */
export const SINGLE_PRECISION: Tolerance = { share: 2e-4, entries: 3 };
/** A score is a single-precision number in every engine, and its last bit depends on the exponential function. */
export const SCORE: Tolerance = { share: 1e-11, entries: 2 };

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + Math.abs(value), 0);

function distance(ours: readonly number[], theirs: readonly number[]): number {
  return ours.length === theirs.length ? sum(ours.map((value, bin) => value - theirs[bin])) : Infinity;
}

/** What differs between two sets of histograms; nothing if they agree. Two empty results do not agree. */
export function differences(ours: Histograms, theirs: Histograms, toleranceOf: (name: string) => Tolerance): string[] {
  const names = [...new Set([...Object.keys(ours), ...Object.keys(theirs)])];
  if (names.length === 0) return ['there is no histogram'];
  return names.flatMap((name) => {
    if (!(name in ours)) return [`${name} is missing`];
    if (!(name in theirs)) return [`${name} is not expected`];
    if (sum(theirs[name].values) === 0) return [`${name} is empty, so it checks nothing`];
    const { share, entries } = toleranceOf(name);
    return (['values', 'variances'] as const).flatMap((part) => {
      const [found, total] = [distance(ours[name][part], theirs[name][part]), sum(theirs[name][part])];
      // An entry that moves changes two bins, and the benchmark's weights are near 1.
      if (found <= share * total + 2 * entries) return [];
      return [`${name}: the ${part} differ by ${found.toPrecision(3)} in ${total.toPrecision(6)}`];
    });
  });
}
