// No row walks down a tree. Each split is applied to a whole block of rows at once, as an operation on sets of rows.
//
// Number a tree's leaves from left to right. A split stands between two neighbouring leaves, k - 1 and k, and the rows
// that end in leaf k or later are those that end beyond the split's subtree, and those in it that go right. From leaf
// k - 1 to k, the Gray code of the number changes in one bit. So the exclusive or of these sets, taken for each bit,
// gives the planes of bits that spell out each row's leaf.
import { EventloomError } from '../../../core/index.js';
import { MOST_LEAVES_PER_TREE, MOST_NODES, type Forest, type Split, type Tree } from '../forest.js';

/** A forest as flat steps for the kernels, which name sets of rows by number. */
export interface Plan {
  readonly setCount: number;
  readonly features: readonly PlannedFeature[];
  readonly combineSteps: readonly number[];
  readonly trees: readonly PlannedTree[];
}

export interface PlannedFeature {
  readonly index: number;
  /** Ascending from minus infinity, so that only a missing value is in bin 0. */
  readonly edges: Float64Array;
  /** The set of bin 0. One follows for each edge. */
  readonly firstSet: number;
}

export interface PlannedTree {
  readonly margin: number;
  readonly steps: number[];
  readonly planeCount: number;
  /** By Gray code. */
  readonly leaves: Float64Array;
}

const NO_ROWS = 0;
export const ALL_ROWS = 1;
/** The planes end here, with that of the lowest bit. The sets for the splits on the way from the root follow. */
export const PLANES_END = 2 + Math.log2(MOST_LEAVES_PER_TREE);

const STEP_LENGTH = 5;
const GOES_RIGHT = 1;
const PLANE = 4;

interface Outline extends PlannedTree {
  /** One for each step, whose `GOES_RIGHT` is yet to be filled in. */
  readonly splits: Split[];
  readonly setCount: number;
}

function outline(tree: Tree, treeIndex: number, featureCount: number): Outline {
  const fail = (problem: string): never => {
    throw new EventloomError(`tree ${treeIndex} ${problem}`);
  };
  const seen = new Set<number>();
  const splits: Split[] = [];
  const steps: number[] = [];
  const values: number[] = [];
  let setCount = PLANES_END;
  const pending = [{ index: 0, target: PLANES_END, from: ALL_ROWS, beyond: NO_ROWS, rightOfStep: -1 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { index, target, from, beyond, rightOfStep } = next;
    if (!Number.isInteger(index) || index < 0 || index >= tree.size) fail(`has no node ${index}`);
    if (seen.has(index)) fail(`reaches its node ${index} twice`);
    seen.add(index);
    if (rightOfStep >= 0) steps[rightOfStep + PLANE] = PLANES_END - 32 + Math.clz32(values.length & -values.length);
    const node = tree.node(index);
    if (typeof node === 'number') {
      if (!Number.isFinite(node)) fail(`has a leaf of ${node}`);
      values.push(node);
      continue;
    }
    if (!Number.isInteger(node.feature) || node.feature < 0 || node.feature >= featureCount) {
      fail(`cuts on feature ${node.feature}, but the model has ${featureCount} features`);
    }
    if (node.edges.some(Number.isNaN)) fail('has a cut that is not a number');
    if (splits.push(node) === MOST_LEAVES_PER_TREE) fail(`has more than the limit of ${MOST_LEAVES_PER_TREE} leaves`);
    pending.push(
      { index: node.right, target: target + 1, from: target, beyond, rightOfStep: steps.length },
      { index: node.left, target: target + 1, from, beyond: target, rightOfStep: -1 },
    );
    steps.push(target, 0, from, beyond, 0);
    setCount = Math.max(setCount, target + 1);
  }
  const planeCount = 32 - Math.clz32(values.length - 1);
  const leaves = new Float64Array(2 ** planeCount);
  values.forEach((value, leaf) => (leaves[leaf ^ (leaf >> 1)] = value));
  return { margin: tree.margin, steps, planeCount, leaves, splits, setCount };
}

function outlineAll({ trees, featureCount }: Forest): Outline[] {
  let size = 0;
  return trees.map((tree, index) => {
    const outlined = outline(tree, index, featureCount);
    size += outlined.splits.reduce((sum, { edges }) => sum + 1 + Math.max(1, edges.length), 1);
    if (size > MOST_NODES) throw new EventloomError(`it has more than the limit of ${MOST_NODES} nodes`);
    return outlined;
  });
}

/** Checks that the trees are sound on the way. */
export function planForest(forest: Forest): Plan {
  const trees = outlineAll(forest).filter(({ leaves }) => leaves.some((value) => value !== 0));
  let setCount = trees.reduce((most, tree) => Math.max(most, tree.setCount), PLANES_END);

  const setsByFeature = new Map<number, Map<number, number>>();
  for (const { splits } of trees) {
    for (const { feature, edges } of splits) {
      const setOfEdge = setsByFeature.get(feature) ?? new Map([[-Infinity, NO_ROWS]]);
      setsByFeature.set(feature, setOfEdge);
      for (const edge of edges) setOfEdge.set(edge, NO_ROWS);
    }
  }

  const combineSteps: number[] = [];
  const features = [...setsByFeature].map(([index, setOfEdge]): PlannedFeature => {
    const edges = Float64Array.from(setOfEdge.keys()).sort();
    const firstSet = setCount;
    setCount += 1 + edges.length;
    edges.forEach((edge, bin) => setOfEdge.set(edge, firstSet + 1 + bin));
    // Turns the rows of each bin into all the rows at or above its edge.
    for (let set = setCount - 2; set > firstSet; set--) combineSteps.push(set, set, set + 1);
    return { index, edges, firstSet };
  });

  const combined = new Map<number, number>();
  const xor = (a: number, b: number): number => {
    if (a === NO_ROWS) return b;
    const key = a * 2 ** 26 + b;
    if (!combined.has(key)) {
      combined.set(key, setCount);
      combineSteps.push(setCount++, a, b);
    }
    return combined.get(key)!;
  };
  for (const { splits, steps } of trees) {
    splits.forEach(({ feature, edges, missingGoesRight }, step) => {
      const setOfEdge = setsByFeature.get(feature)!;
      const missing = setOfEdge.get(-Infinity)! - 1;
      let goesRight = missingGoesRight ? missing : NO_ROWS;
      for (const edge of edges) goesRight = xor(goesRight, setOfEdge.get(edge)!);
      steps[step * STEP_LENGTH + GOES_RIGHT] = goesRight;
    });
  }
  return { setCount, features, combineSteps, trees };
}
