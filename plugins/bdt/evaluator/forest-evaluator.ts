import type { Forest, Link } from '../forest.js';
import { binSearchOf } from './bin-search.js';
import { createKernels, type Kernels } from './kernels/kernels.js';
import { ALL_ROWS, planForest, type PlannedFeature, type Slice } from './plan.js';

const PAGE_BYTES = 2 ** 16;
const SMALL_TREE_LEAVES = 32;

/** A stretch of the kernels' memory. */
type Span = readonly [start: number, end: number];

/** Hands out the kernels' memory, and keeps what is to be written there until its size is known. */
class Layout {
  private readonly contents: [number, ArrayBufferView][] = [];
  private readonly setBytes: number;
  private readonly sets: number;
  private size: number;

  constructor(
    private readonly kernels: Kernels,
    setCount: number,
  ) {
    this.size = kernels.FIRST_FREE_ADDRESS.value;
    this.setBytes = kernels.BLOCK_ROWS.value / 8;
    [this.sets] = this.reserve(setCount * this.setBytes);
    this.contents.push([this.addressOf(ALL_ROWS), new Uint8Array(this.setBytes).fill(0xff)]);
  }

  addressOf(set: number): number {
    return this.sets + set * this.setBytes;
  }

  reserve(bytes: number): Span {
    const start = Math.ceil(this.size / 16) * 16;
    this.size = start + bytes;
    return [start, this.size];
  }

  place(content: ArrayBufferView): Span {
    const span = this.reserve(content.byteLength);
    this.contents.push([span[0], content]);
    return span;
  }

  placeSteps(sets: readonly number[]): Span {
    return this.place(new Int32Array(sets).map((set) => this.addressOf(set)));
  }

  write(): ArrayBuffer {
    const { memory } = this.kernels;
    memory.grow(Math.ceil(this.size / PAGE_BYTES));
    const bytes = new Uint8Array(memory.buffer);
    for (const [start, { buffer }] of this.contents.splice(0)) bytes.set(new Uint8Array(buffer), start);
    return memory.buffer;
  }
}

export class ForestEvaluator {
  /** The number of scores for a row. */
  readonly width: number;

  private readonly kernels = createKernels();
  private readonly values: Float64Array;
  private readonly sums: Float32Array | Float64Array;
  private readonly features: { index: number; sortIntoSets: (rows: number) => void }[];
  private readonly combineSteps: Span;
  private readonly slicesOfMargin: Span[];
  private readonly addTrees: Kernels['addTrees32'];
  private readonly forest: Pick<Forest, 'baseMargins' | 'precision' | 'link' | 'scoreIfMissing'>;

  constructor(forest: Forest) {
    const { baseMargins, precision, link, scoreIfMissing } = forest;
    this.forest = { baseMargins, precision, link, scoreIfMissing };
    this.width = link === 'argmax' ? 1 : baseMargins.length;

    const plan = planForest(forest);
    const Floats = precision === 'float32' ? Float32Array : Float64Array;
    const blockRows = this.kernels.BLOCK_ROWS.value;
    const layout = new Layout(this.kernels, plan.setCount);
    const [values] = layout.reserve(8 * blockRows);
    const [sums] = layout.reserve(8 * blockRows);
    this.features = plan.features.map((feature) => ({
      index: feature.index,
      sortIntoSets: placeFeature(feature, values, layout, this.kernels),
    }));
    this.combineSteps = layout.placeSteps(plan.combineSteps);
    const areSmall = precision === 'float32' && plan.slices.every(({ leaves }) => leaves.length <= SMALL_TREE_LEAVES);
    this.addTrees = this.kernels[areSmall ? 'addSmallTrees' : precision === 'float32' ? 'addTrees32' : 'addTrees64'];
    const placeSlice = ({ steps, firstBoundary, boundaryCount, leaves }: Slice): number[] => [
      ...layout.placeSteps(steps),
      layout.addressOf(firstBoundary),
      layout.addressOf(firstBoundary + boundaryCount),
      layout.place(areSmall ? bytePlanesOf(leaves) : new Floats(leaves))[0],
    ];
    this.slicesOfMargin = baseMargins.map((_, margin) =>
      layout.place(new Int32Array(plan.slices.filter((slice) => slice.margin === margin).flatMap(placeSlice))),
    );

    const buffer = layout.write();
    this.values = new Float64Array(buffer, values, blockRows);
    this.sums = new Floats(buffer, sums, blockRows);
  }

  /** Takes a column for each feature, and gives one for each score. */
  evaluate(features: readonly Float64Array[], rows: number): Float64Array[] {
    const { baseMargins, link, scoreIfMissing } = this.forest;
    const margins = baseMargins.map(() => new Float64Array(rows));
    for (let first = 0; first < rows; first += this.values.length) {
      this.sumBlock(features, first, Math.min(this.values.length, rows - first), margins);
    }
    const scores = applyLink(link, margins);
    if (scoreIfMissing !== undefined) {
      for (const values of features) {
        for (let row = 0; row < rows; row++) if (Number.isNaN(values[row])) scores[0][row] = scoreIfMissing;
      }
    }
    return scores;
  }

  private sumBlock(features: readonly Float64Array[], first: number, rows: number, margins: Float64Array[]): void {
    const { kernels, values, sums, forest } = this;
    for (const { index, sortIntoSets } of this.features) {
      values.set(features[index].subarray(first, first + rows));
      sortIntoSets(rows);
    }
    kernels.combine(...this.combineSteps);
    this.slicesOfMargin.forEach(([slices, slicesEnd], margin) => {
      sums.fill(forest.baseMargins[margin]);
      this.addTrees(slices, slicesEnd, rows, sums.byteOffset);
      margins[margin].set(sums.subarray(0, rows), first);
    });
  }
}

function bytePlanesOf(leaves: Float64Array): Uint8Array {
  const planes = new Uint8Array(4 * SMALL_TREE_LEAVES);
  new Uint8Array(new Float32Array(leaves).buffer).forEach((byte, at) => {
    planes[(at % 4) * SMALL_TREE_LEAVES + (at >> 2)] = byte;
  });
  return planes;
}

function placeFeature(
  { edges, firstSet, includesMissing }: PlannedFeature,
  values: number,
  layout: Layout,
  kernels: Kernels,
): (rows: number) => void {
  const { lowest, scale, buckets, firstStep, paddedEdges } = binSearchOf(edges);
  const [[table], [padded], sets] = [layout.place(buckets), layout.place(paddedEdges), layout.addressOf(firstSet)];
  const [last, count] = [buckets.length - 1, edges.length];
  return (rows) =>
    kernels.sortIntoSets(values, rows, lowest, scale, table, last, firstStep, padded, count, sets, includesMissing);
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
