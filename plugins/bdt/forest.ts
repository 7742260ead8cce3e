import { EventloomError } from '../../core/index.js';

/** What every format is read into. The libraries' differing comparisons all become the `edges` of a split. */
export interface Forest {
  readonly featureCount: number;
  readonly featureNames?: readonly string[];
  readonly trees: readonly Tree[];
  /** What each sum of leaves starts from: one for each class or target. */
  readonly baseMargins: readonly number[];
  /** The precision in which the library adds leaves up. */
  readonly precision: 'float32' | 'float64';
  readonly link: Link;
  /** A number that stands for a missing value, as NaN does. It is compared as a float. */
  readonly missingMarker?: number;
  readonly warnings: readonly string[];
  readonly notes?: readonly string[];
}

export interface Tree {
  /** The margin that its leaves add to. */
  readonly margin: number;
  /** Node 0 is the root. Only nodes that can be reached are asked for, and a leaf is its value. */
  node(index: number): Split | number;
  readonly size: number;
}

export interface Split {
  readonly feature: number;
  /** Ascending. A value goes right when it is at or above an odd number of them. */
  readonly edges: readonly number[];
  readonly missingGoesRight: boolean;
  readonly left: number;
  readonly right: number;
}

/** From margins to scores: each by itself, as probabilities of classes, or the number of the best class. */
export type Link = ((margin: number) => number) | 'softmax' | 'argmax';

/** Works in place. */
export function applyLink(link: Link, margins: Float64Array[]): Float64Array[] {
  const rows = margins[0].length;
  if (typeof link === 'function') {
    for (const margin of margins) for (let row = 0; row < rows; row++) margin[row] = link(margin[row]);
    return margins;
  }
  for (let row = 0; row < rows; row++) {
    let best = 0;
    for (let index = 1; index < margins.length; index++) if (margins[index][row] > margins[best][row]) best = index;
    if (link === 'argmax') {
      margins[0][row] = best;
      continue;
    }
    const highest = margins[best][row];
    let total = 0;
    for (const margin of margins) total += margin[row] = Math.exp(margin[row] - highest);
    for (const margin of margins) margin[row] /= total;
  }
  return link === 'argmax' ? [margins[0]] : margins;
}

export const identity = (margin: number): number => margin;

export const sigmoid = (margin: number): number => 1 / (1 + Math.exp(-margin));

/** With each step rounded as in C++ on floats, which decides where a score becomes exactly 1. */
export const sigmoid32 = (margin: number): number => 1 / Math.fround(1 + Math.fround(Math.exp(-margin)));

export const MOST_LEAVES_PER_TREE = 65_536;
export const MOST_NODES = 5_000_000;
export const MOST_FEATURES = 100_000;
export const MOST_MARGINS = 1000;

/** Refuses a count that is none, or that is past its limit, before anything of that size is made. */
export function checkCount(count: number, most: number, what: string): number {
  if (Number.isInteger(count) && count >= 1 && count <= most) return count;
  throw new EventloomError(`it has ${count} ${what}, and from 1 to ${most} are supported`);
}
