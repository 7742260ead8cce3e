import fc from 'fast-check';
import { float32Edge, nextDouble } from '../../../plugins/bdt/edges.js';
import { ForestEvaluator } from '../../../plugins/bdt/evaluator/forest-evaluator.js';
import { identity, MOST_LEAVES_PER_TREE } from '../../../plugins/bdt/forest.js';

const forestOf = (trees, featureCount = 3) => ({
  featureCount,
  trees,
  baseMargins: [0.5],
  precision: 'float64',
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

test('sets of rows reach the leaves that a walk down the trees reaches', () => {
  const value = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.constantFrom(-Infinity, Infinity, -0));
  const split = fc.record({
    feature: fc.nat(2),
    edges: fc.uniqueArray(value, { maxLength: 3 }).map((edges) => edges.sort((a, b) => a - b)),
    missingGoesRight: fc.boolean(),
  });
  const tree = fc.array(fc.tuple(fc.nat(), split), { maxLength: 300, size: 'max' }).map((growth) => {
    const nodes = [1];
    const leaves = [0];
    for (const [pick, cut] of growth) {
      const [left, right] = [nodes.length, nodes.length + 1];
      nodes[leaves.splice(pick % leaves.length, 1, left, right)[0]] = { ...cut, left, right };
      nodes.push(left, right);
    }
    return { margin: 0, size: nodes.length, node: (index) => nodes[index] };
  });
  const row = fc.array(fc.oneof(value, fc.constant(NaN)), { minLength: 3, maxLength: 3 });
  const property = fc.property(
    fc.array(tree, { maxLength: 3 }),
    fc.array(row, { minLength: 1, maxLength: 1100, size: 'max' }),
    (trees, rows) => {
      const evaluator = new ForestEvaluator(forestOf(trees));
      for (const batch of [rows, rows.slice(-3)]) {
        const columns = [0, 1, 2].map((feature) => Float64Array.from(batch, (values) => values[feature]));
        const expected = batch.map((values) => trees.reduce((sum, one) => sum + walk(one, values), 0.5));
        expect([...evaluator.evaluate(columns, batch.length)[0]]).toEqual(expected);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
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
  expect([...evaluator.evaluate([Float64Array.of(0, 255, 32768, 1e9)], 4)[0]]).toEqual([0.5, 255.5, 32768.5, 65535.5]);
  expect(() => new ForestEvaluator(forestOf([chain(MOST_LEAVES_PER_TREE + 1)]))).toThrow('limit of 65536 leaves');
});

test('the edge of a float32 cut is the least double that rounds to it', () => {
  const property = fc.property(fc.float({ noNaN: true, min: Math.fround(-3.4028234e38) }), (cut) => {
    const edge = float32Edge(cut);
    return Math.fround(edge) >= cut && Math.fround(-nextDouble(-edge)) < cut;
  });
  fc.assert(property, { seed: 1, numRuns: 3000, examples: [[0], [-0], [Infinity], [1], [2 ** -149]] });
});
