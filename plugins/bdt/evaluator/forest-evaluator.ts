import { applyLink, type Forest } from '../forest.js';
import { binSearchOf } from './bin-search.js';
import { BLOCK_ROWS, createKernels, type Kernels } from './kernels/kernels.js';
import { addressOf, Layout, type Span } from './layout.js';
import { planForest, type PlannedFeature, type Slice } from './plan.js';

const SMALL_TREE_LEAVES = 32;

interface PlacedFeature {
  readonly index: number;
  sortIntoSets(kernels: Kernels, values: number, rows: number): void;
}

export class ForestEvaluator {
  /** The number of scores for a row. */
  readonly width: number;

  private readonly kernels: Kernels;
  private readonly values: Float64Array;
  private readonly sums: Float32Array | Float64Array;
  private readonly features: PlacedFeature[];
  private readonly combineSteps: Span;
  private readonly slicesOfMargin: Span[];
  private readonly addTrees: Kernels['addTrees32'];
  private readonly forest: Pick<Forest, 'baseMargins' | 'precision' | 'link'>;

  constructor(forest: Forest) {
    const { baseMargins, precision, link } = forest;
    this.forest = { baseMargins, precision, link };
    this.width = link === 'argmax' ? 1 : baseMargins.length;

    const plan = planForest(forest);
    const Floats = precision === 'float32' ? Float32Array : Float64Array;
    const layout = new Layout(plan.setCount);
    const [values] = layout.reserve(8 * BLOCK_ROWS);
    const [sums] = layout.reserve(8 * BLOCK_ROWS);
    this.features = plan.features.map((feature) => placeFeature(feature, layout));
    this.combineSteps = layout.placeSteps(plan.combineSteps);
    const areSmall = precision === 'float32' && plan.slices.every(({ leaves }) => leaves.length <= SMALL_TREE_LEAVES);
    const placeSlice = ({ steps, firstBoundary, boundaryCount, leaves }: Slice): number[] => [
      ...layout.placeSteps(steps),
      addressOf(firstBoundary),
      addressOf(firstBoundary + boundaryCount),
      layout.place(areSmall ? bytePlanesOf(leaves) : new Floats(leaves))[0],
    ];
    this.slicesOfMargin = baseMargins.map((_, margin) =>
      layout.place(new Int32Array(plan.slices.filter((slice) => slice.margin === margin).flatMap(placeSlice))),
    );

    const { kernels, buffer } = createKernels(layout.size);
    layout.writeTo(new Uint8Array(buffer));
    this.kernels = kernels;
    this.addTrees = kernels[areSmall ? 'addSmallTrees' : precision === 'float32' ? 'addTrees32' : 'addTrees64'];
    this.values = new Float64Array(buffer, values, BLOCK_ROWS);
    this.sums = new Floats(buffer, sums, BLOCK_ROWS);
  }

  /** Takes a column for each feature, and gives one for each score. */
  evaluate(features: readonly Float64Array[], rows: number): Float64Array[] {
    const { baseMargins, link } = this.forest;
    const margins = baseMargins.map(() => new Float64Array(rows));
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      this.sumBlock(features, first, Math.min(BLOCK_ROWS, rows - first), margins);
    }
    return applyLink(link, margins);
  }

  private sumBlock(features: readonly Float64Array[], first: number, rows: number, margins: Float64Array[]): void {
    const { kernels, values, sums, forest } = this;
    for (const { index, sortIntoSets } of this.features) {
      values.set(features[index].subarray(first, first + rows));
      sortIntoSets(kernels, values.byteOffset, rows);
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

function placeFeature({ index, edges, firstSet, includesMissing }: PlannedFeature, layout: Layout): PlacedFeature {
  const { lowest, scale, buckets, firstStep, paddedEdges } = binSearchOf(edges);
  const [[table], [padded], sets] = [layout.place(buckets), layout.place(paddedEdges), addressOf(firstSet)];
  const [last, count] = [buckets.length - 1, edges.length];
  return {
    index,
    sortIntoSets: (kernels, values, rows) =>
      kernels.sortIntoSets(values, rows, lowest, scale, table, last, firstStep, padded, count, sets, includesMissing),
  };
}
