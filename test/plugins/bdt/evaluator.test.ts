import fc from 'fast-check';
import { float32Edge, nextDouble } from '../../../plugins/bdt/edges.js';
import { ForestEvaluator } from '../../../plugins/bdt/evaluator/forest-evaluator.js';
import { identity, MOST_LEAVES_PER_TREE } from '../../../plugins/bdt/forest.js';

const forestOf = (trees, precision = 'float64') => ({
  featureCount: 3,
  trees,
  baseMargins: [0.5],
  precision,
  link: identity,
  warnings: [],
});

function walk(tree, row) {
  let node = tree.node(0);
  while (typeof node !== 'number') {
    const value = row[node.feature];
    const goesRight = Number.isNaN(value)
      ? node.missingGoesRight
      : node.edges.filter((edge) => value >= edge).length % 2;
    node = tree.node(goesRight ? node.right : node.left);
  }
  return node;
}

test.each([
  ['float32', 31, 20],
  ['float32', 70, 20],
  ['float64', 600, 3],
])('in %s, with up to %i splits, sets of rows reach the leaves that a walk reaches', (precision, splits, treeCount) => {
  const round = precision === 'float32' ? Math.fround : identity;
  const odd = fc.constantFrom(-Infinity, Infinity, -0, 1e300, -1e29, 1e-310, 1 + 2 ** -52, 1 + 2 ** -51);
  const value = fc.oneof({ arbitrary: fc.integer({ min: -9, max: 9 }), weight: 5 }, odd);
  const split = fc.record({
    feature: fc.nat(2),
    edges: fc.uniqueArray(value, { maxLength: 3 }).map((edges) => edges.sort((a, b) => a - b)),
    missingGoesRight: fc.boolean(),
  });
  const tree = fc.array(fc.tuple(fc.nat(), split), { maxLength: splits, size: 'max' }).map((growth) => {
    const nodes = [1];
    const leaves = [0];
    for (const [pick, cut] of growth) {
      const [left, right] = [nodes.length, nodes.length + 1];
      nodes[leaves.splice(pick % leaves.length, 1, left, right)[0]] = { ...cut, left, right };
      nodes.push(round(left / 7), round(-right / 3));
    }
    return { margin: 0, size: nodes.length, node: (index) => nodes[index] };
  });
  const row = fc.array(fc.oneof(value, fc.constant(NaN)), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    fc.array(tree, { maxLength: treeCount, size: 'max' }),
    fc.array(row, { minLength: 1, maxLength: 1100, size: 'max' }),
    (trees, rows) => {
      const evaluator = new ForestEvaluator(forestOf(trees, precision));
      for (const batch of [rows, rows.slice(-3)]) {
        const columns = [0, 1, 2].map((feature) => Float64Array.from(batch, (values) => values[feature]));
        const expected = batch.map((values) => trees.reduce((sum, one) => round(sum + walk(one, values)), 0.5));
        expect([...evaluator.evaluate(columns, batch.length)[0]]).toEqual(expected);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a tree may have the most leaves, all in one chain, and no more', () => {
  const chain = (leaves) => ({
    margin: 0,
    size: 2 * leaves - 1,
    node: (index) =>
      index % 2 === 1 || index === 2 * leaves - 2
        ? Math.floor(index / 2)
        : { feature: 0, edges: [index / 2 + 1], missingGoesRight: false, left: index + 1, right: index + 2 },
  });
  const evaluator = new ForestEvaluator(forestOf([chain(MOST_LEAVES_PER_TREE)]));
  const leaves = [0, 253, 254, 255, 256, 508, 509, 32768, 65535];
  expect([...evaluator.evaluate([Float64Array.from(leaves)], 9)[0]]).toEqual(leaves.map((leaf) => leaf + 0.5));
  expect(() => new ForestEvaluator(forestOf([chain(MOST_LEAVES_PER_TREE + 1)]))).toThrow('limit of 65536 leaves');
});

test('the edge of a float32 cut is the least double that rounds to it', () => {
  const property = fc.property(fc.float({ noNaN: true, min: Math.fround(-3.4028234e38) }), (cut) => {
    const edge = float32Edge(cut);
    return Math.fround(edge) >= cut && Math.fround(-nextDouble(-edge)) < cut;
  });
  fc.assert(property, { seed: 1, numRuns: 3000, examples: [[0], [-0], [Infinity], [1], [2 ** -149]] });
});
