import { BASE64 } from './compiled.js';

/** What index.as exports. Sets, steps, slices and arrays are given by their addresses in `memory`. */
export interface Kernels {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  /** The most rows in a call. A set has a bit for each. */
  readonly BLOCK_ROWS: { readonly value: number };
  readonly FIRST_FREE_ADDRESS: { readonly value: number };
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

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

let compiled: object | undefined;

/** The code is the same for every model; the memory is the caller's own. */
export function createKernels(): Kernels {
  compiled ??= new WebAssembly.Module(Buffer.from(BASE64, 'base64'));
  return new WebAssembly.Instance(compiled).exports;
}
