// No row walks down a tree. Each split is applied to a whole block of rows at once, as an operation on sets of rows.
//
// Number a tree's leaves from left to right. A split is the boundary between two neighbouring leaves, k - 1 and k, and
// the rows that end in leaf k or later are those that end beyond the split's subtree, and those in it that go right.
// From leaf k - 1 to k, the Gray code of the number changes in one bit. So the exclusive or of the boundaries' sets,
// taken for each bit, gives the planes of bits that spell out each row's leaf.
import { EventloomError } from '../../../core/index.js';
import { MOST_LEAVES_PER_TREE, MOST_NODES, type Forest, type Split, type Tree } from '../forest.js';

/** A forest as flat steps for the kernels, which name sets of rows by number. */
interface Plan {
  readonly setCount: number;
  readonly features: readonly PlannedFeature[];
  /** Triples `[target, a, b]`: target = a xor b. They make the sets of splits that no single edge describes. */
  readonly combineSteps: readonly number[];
  readonly slices: readonly Slice[];
}

export interface PlannedFeature {
  readonly index: number;
  /** Ascending from minus infinity. */
  readonly edges: Float64Array;
  /** The set of the rows that lack the feature. For each edge, that of the rows at or above it follows. */
  readonly firstSet: number;
  /** Whether the edges' sets also have the rows that lack the feature, as suits most of its splits. */
  readonly includesMissing: boolean;
}

/** A tree, or as many neighbouring leaves of a large one as a byte can count. A row that ends elsewhere adds 0. */
export interface Slice {
  readonly margin: number;
  /** Quadruples `[target, goesRight, from, beyond]`. The first slice of a tree has all of them. */
  readonly steps: readonly number[];
  readonly firstBoundary: number;
  readonly boundaryCount: number;
  /** By Gray code. */
  readonly leaves: Float64Array;
}

const NO_ROWS = 0;
export const ALL_ROWS = 1;
/** The set of the boundary before leaf 1. Every tree uses the same ones. */
const FIRST_BOUNDARY = 2;
const MOST_BOUNDARIES_PER_SLICE = 255;

interface Boundary {
  readonly split: Split;
  /** The rows that end in the split's right branch or later. It is numbered when its left branch is done. */
  set: number;
  /** The rows that end in the split's subtree or later. */
  readonly from: { readonly set: number };
  /** The rows that end after its subtree. */
  readonly beyond: { readonly set: number };
}

interface Outline {
  readonly margin: number;
  /** Parents come before their children. */
  readonly boundaries: readonly Boundary[];
  readonly leaves: readonly number[];
}

function outline(tree: Tree, treeIndex: number, featureCount: number): Outline {
  const fail = (problem: string): never => {
    throw new EventloomError(`tree ${treeIndex} ${problem}`);
  };
  const seen = new Set<number>();
  const boundaries: Boundary[] = [];
  const leaves: number[] = [];
  const pending = [{ index: 0, from: { set: ALL_ROWS }, beyond: { set: NO_ROWS }, isRight: false }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { index, from, beyond, isRight } = next;
    if (!Number.isInteger(index) || index < 0 || index >= tree.size) fail(`has no node ${index}`);
    if (seen.has(index)) fail(`reaches its node ${index} twice`);
    seen.add(index);
    if (isRight) from.set = FIRST_BOUNDARY + leaves.length - 1;
    const node = tree.node(index);
    if (typeof node === 'number') {
      if (!Number.isFinite(node)) fail(`has a leaf of ${node}`);
      leaves.push(node);
      continue;
    }
    if (!Number.isInteger(node.feature) || node.feature < 0 || node.feature >= featureCount) {
      fail(`cuts on feature ${node.feature}, but the model has ${featureCount} features`);
    }
    if (node.edges.some(Number.isNaN)) fail('has a cut that is not a number');
    const boundary = { split: node, from, beyond, set: NO_ROWS };
    if (boundaries.push(boundary) === MOST_LEAVES_PER_TREE) {
      fail(`has more than the limit of ${MOST_LEAVES_PER_TREE} leaves`);
    }
    pending.push(
      { index: node.right, from: boundary, beyond, isRight: true },
      { index: node.left, from, beyond: boundary, isRight: false },
    );
  }
  return { margin: tree.margin, boundaries, leaves };
}

function outlineAll({ trees, featureCount }: Forest): Outline[] {
  let size = 0;
  return trees.map((tree, index) => {
    const outlined = outline(tree, index, featureCount);
    size += outlined.boundaries.reduce((sum, { split }) => sum + 1 + Math.max(1, split.edges.length), 1);
    if (size > MOST_NODES) throw new EventloomError(`it has more than the limit of ${MOST_NODES} nodes`);
    return outlined;
  });
}

function slicesOf({ margin, leaves }: Outline, steps: readonly number[]): Slice[] {
  const slices: Slice[] = [];
  // Two slices share the boundary between them.
  for (let first = 0; ; first += MOST_BOUNDARIES_PER_SLICE - 1) {
    const boundaryCount = Math.min(MOST_BOUNDARIES_PER_SLICE, leaves.length - 1 - first);
    const isLast = first + boundaryCount === leaves.length - 1;
    const coded = new Float64Array(2 ** (32 - Math.clz32(boundaryCount)));
    for (let leaf = first === 0 ? 0 : 1; leaf < boundaryCount + Number(isLast); leaf++) {
      coded[leaf ^ (leaf >> 1)] = leaves[first + leaf];
    }
    const firstBoundary = FIRST_BOUNDARY + first;
    slices.push({ margin, steps: first === 0 ? steps : [], firstBoundary, boundaryCount, leaves: coded });
    if (isLast) return slices;
  }
}

/** Numbers the sets of the rows that go right at each split. */
class SplitSets {
  readonly features: PlannedFeature[] = [];
  readonly combineSteps: number[] = [];
  private readonly byFeature = new Map<number, { feature: PlannedFeature; setOfEdge: Map<number, number> }>();
  private readonly combined = new Map<number, number>();

  constructor(
    splits: readonly Split[],
    public count: number,
  ) {
    const found = new Map<number, { setOfEdge: Map<number, number>; rightVotes: number }>();
    for (const { feature, edges, missingGoesRight } of splits) {
      const entry = found.get(feature) ?? { setOfEdge: new Map([[-Infinity, NO_ROWS]]), rightVotes: 0 };
      found.set(feature, entry);
      entry.rightVotes += missingGoesRight ? 1 : -1;
      for (const edge of edges) entry.setOfEdge.set(edge, NO_ROWS);
    }
    for (const [index, { setOfEdge, rightVotes }] of found) {
      const edges = Float64Array.from(setOfEdge.keys()).sort();
      const feature = { index, edges, firstSet: this.count++, includesMissing: rightVotes > 0 };
      for (const edge of edges) setOfEdge.set(edge, this.count++);
      this.features.push(feature);
      this.byFeature.set(index, { feature, setOfEdge });
    }
  }

  goingRight(split: Split): number {
    const { feature, setOfEdge } = this.byFeature.get(split.feature)!;
    const hasMissing = feature.includesMissing && split.edges.length % 2 === 1;
    const missing = hasMissing === split.missingGoesRight ? NO_ROWS : feature.firstSet;
    return split.edges.reduce((set, edge) => this.xor(set, setOfEdge.get(edge)!), missing);
  }

  private xor(a: number, b: number): number {
    if (a === NO_ROWS) return b;
    const key = a * 2 ** 26 + b;
    if (!this.combined.has(key)) {
      this.combined.set(key, this.count);
      this.combineSteps.push(this.count++, a, b);
    }
    return this.combined.get(key)!;
  }
}

/** Checks that the trees are sound on the way. */
export function planForest(forest: Forest): Plan {
  const trees = outlineAll(forest).filter(({ leaves }) => leaves.some((value) => value !== 0));
  const mostBoundaries = trees.reduce((most, { boundaries }) => Math.max(most, boundaries.length), 0);
  const splits = trees.flatMap(({ boundaries }) => boundaries.map(({ split }) => split));
  const sets = new SplitSets(splits, FIRST_BOUNDARY + mostBoundaries);
  const slices = trees.flatMap((tree) => {
    const steps: number[] = [];
    for (const { set, split, from, beyond } of tree.boundaries) {
      steps.push(set, sets.goingRight(split), from.set, beyond.set);
    }
    return slicesOf(tree, steps);
  });
  return { setCount: sets.count, features: sets.features, combineSteps: sets.combineSteps, slices };
}
