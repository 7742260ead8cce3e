import { instantiator } from '../../../../core/index.js';
import { BASE64 } from './compiled.js';

/** The most rows in a call, as in sets.as. A set has a bit for each. */
export const BLOCK_ROWS = 512;
export const SET_BYTES = BLOCK_ROWS / 8;
/** The memory below this is the kernels' own. */
export const FIRST_FREE_ADDRESS = 2 ** 14;

/** What index.as exports. Sets, steps, slices and arrays are given by their addresses in the memory. */
export interface Kernels {
  /** Fills the sets of a `PlannedFeature`, with the help of its `BinSearch`. */
  sortIntoSets(
    values: number,
    rows: number,
    lowest: number,
    scale: number,
    buckets: number,
    lastBucket: number,
    firstStep: number,
    edges: number,
    edgeCount: number,
    sets: number,
    includesMissing: boolean,
  ): void;
  combine(steps: number, stepsEnd: number): void;
  /** Adds to each row's sum its leaf in each slice, in single or in double precision. */
  addTrees32(slices: number, slicesEnd: number, rows: number, sums: number): void;
  addTrees64(slices: number, slicesEnd: number, rows: number, sums: number): void;
  /** The same in single precision, for trees of up to 32 leaves whose bytes are laid out as four planes. */
  addSmallTrees(slices: number, slicesEnd: number, rows: number, sums: number): void;
}

export const createKernels = instantiator<Kernels>(BASE64);
