import type { Forest, Link } from '../forest.js';
import { BLOCK_ROWS, createKernels, SET_BYTES, type Kernels } from './kernels.js';
import { ALL_ROWS, planForest, PLANES_END } from './plan.js';

/** A stretch of the kernels' memory. */
interface Span {
  readonly start: number;
  readonly end: number;
}

/** Hands out memory after the sets, which start at address 0, and keeps what is to be written there. */
class Layout {
  private readonly contents: [number, ArrayBufferView][] = [];

  constructor(public size: number) {}

  reserve(bytes: number): Span {
    const start = Math.ceil(this.size / 16) * 16;
    this.size = start + bytes;
    return { start, end: this.size };
  }

  place(content: ArrayBufferView): Span {
    const span = this.reserve(content.byteLength);
    this.contents.push([span.start, content]);
    return span;
  }

  placeSteps(sets: readonly number[]): Span {
    const addresses = new Int32Array(sets.length);
    for (let index = 0; index < sets.length; index++) addresses[index] = sets[index] * SET_BYTES;
    return this.place(addresses);
  }

  /** The search never looks at the first element, and needs a power of two. */
  placeEdges(edges: Float64Array): Span {
    const padded = new Float64Array(2 ** (32 - Math.clz32(edges.length))).fill(NaN);
    padded.set(edges, 1);
    return this.place(padded);
  }

  write(memory: Uint8Array): void {
    for (const [start, { buffer }] of this.contents) memory.set(new Uint8Array(buffer), start);
  }
}

export class ForestEvaluator {
  /** The number of scores for a row. */
  readonly width: number;

  private readonly kernels: Kernels;
  private readonly bytes: Uint8Array;
  private readonly values: Float64Array;
  private readonly codes: number;
  private readonly sums: (Float32Array | Float64Array)[];
  private readonly combineSteps: Span;
  private readonly features: { index: number; edges: Span; sets: Span }[];
  private readonly trees: { margin: number; steps: Span; planes: number; leaves: number }[];
  private readonly forest: Pick<Forest, 'baseMargins' | 'precision' | 'link' | 'scoreIfMissing'>;

  constructor(forest: Forest) {
    const { baseMargins, precision, link, scoreIfMissing } = forest;
    this.forest = { baseMargins, precision, link, scoreIfMissing };
    this.width = link === 'argmax' ? 1 : baseMargins.length;

    const plan = planForest(forest);
    const Floats = precision === 'float32' ? Float32Array : Float64Array;
    const layout = new Layout(plan.setCount * SET_BYTES);
    const values = layout.reserve(8 * BLOCK_ROWS);
    const sums = baseMargins.map(() => layout.reserve(Floats.BYTES_PER_ELEMENT * BLOCK_ROWS));
    this.codes = layout.reserve(2 * BLOCK_ROWS).start;
    this.combineSteps = layout.placeSteps(plan.combineSteps);
    this.features = plan.features.map(({ index, edges, firstSet }) => ({
      index,
      edges: layout.placeEdges(edges),
      sets: { start: firstSet * SET_BYTES, end: (firstSet + 1 + edges.length) * SET_BYTES },
    }));
    this.trees = plan.trees.map(({ margin, steps, planeCount, leaves }) => ({
      margin,
      steps: layout.placeSteps(steps),
      planes: (PLANES_END - planeCount) * SET_BYTES,
      leaves: layout.place(precision === 'float32' ? new Float32Array(leaves) : leaves).start,
    }));

    this.kernels = createKernels(layout.size);
    const { buffer } = this.kernels.memory;
    this.bytes = new Uint8Array(buffer).fill(0xff, ALL_ROWS * SET_BYTES, (ALL_ROWS + 1) * SET_BYTES);
    this.values = new Float64Array(buffer, values.start, BLOCK_ROWS);
    this.sums = sums.map(({ start }) => new Floats(buffer, start, BLOCK_ROWS));
    layout.write(this.bytes);
  }

  /** Takes a column for each feature, and gives one for each score. */
  evaluate(features: readonly Float64Array[], rows: number): Float64Array[] {
    const { baseMargins, link, scoreIfMissing } = this.forest;
    const margins = baseMargins.map(() => new Float64Array(rows));
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rows - first);
      this.sumBlock(features, first, count);
      margins.forEach((margin, index) => margin.set(this.sums[index].subarray(0, count), first));
    }
    const scores = applyLink(link, margins);
    if (scoreIfMissing !== undefined) {
      for (const values of features) {
        for (let row = 0; row < rows; row++) if (Number.isNaN(values[row])) scores[0][row] = scoreIfMissing;
      }
    }
    return scores;
  }

  private sumBlock(features: readonly Float64Array[], first: number, count: number): void {
    const { kernels, values, codes, sums } = this;
    for (const { index, edges, sets } of this.features) {
      values.set(features[index].subarray(first, first + count));
      this.bytes.fill(0, sets.start, sets.end);
      kernels.bin(values.byteOffset, values.byteOffset + 8 * count, edges.start, edges.end - edges.start, sets.start);
    }
    kernels.combine(this.combineSteps.start, this.combineSteps.end);
    this.forest.baseMargins.forEach((base, margin) => sums[margin].fill(base));
    const addLeaves = kernels[this.forest.precision];
    for (const { margin, steps, planes, leaves } of this.trees) {
      kernels.descend(steps.start, steps.end);
      kernels.transpose(planes, PLANES_END * SET_BYTES, codes);
      addLeaves(codes, codes + 2 * count, leaves, sums[margin].byteOffset);
    }
  }
}

/** Works in place. */
function applyLink(link: Link, margins: Float64Array[]): Float64Array[] {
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
