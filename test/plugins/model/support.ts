import { join } from 'node:path';
import { loadModel } from '../../../plugins/model/load-model.js';
import { scratch } from '../../support/environment.js';

const single = (text, name?) => ({ text, name, isArray: false, isBoolean: false });

/** The scores of a model file for columns of numbers, in which null is missing. */
export async function scoreFile(path, columns, names = columns.map((_, index) => `x${index}`)) {
  const { model } = await loadModel(path, names);
  const batch = {
    size: columns[0].length,
    columns: columns.map((column) => ({ values: Float64Array.from(column, (value) => value ?? NaN) })),
  };
  return (await model.bind(names.map((name) => single(name)))(batch)).map((scores) => [...scores]);
}

export const scoreContent = (content, columns, names?) =>
  scoreFile(join(scratch({ model: content }), 'model'), columns, names);

/** The largest difference, relative to the expected value where that is above 1. */
export function largestDifference(actual, expected) {
  const [ours, theirs] = [actual.flat(Infinity), expected.flat(Infinity)];
  expect(ours.length).toBe(theirs.length);
  expect(ours.length).toBeGreaterThan(0);
  return Math.max(
    ...ours.map((value, index) => Math.abs(value - theirs[index]) / Math.max(1, Math.abs(theirs[index]))),
  );
}

/** Two trees on two features. The first gives 1 for a < 0.1 and 2 otherwise; the second 10 for b < 5 and 20 otherwise. */
export function xgboostDocument() {
  const stump = (feature, cut, leaves, missingGoesLeft) => ({
    tree_param: { num_nodes: '3', size_leaf_vector: '0' },
    left_children: [1, -1, -1],
    right_children: [2, -1, -1],
    split_indices: [feature, 0, 0],
    split_conditions: [cut, ...leaves],
    default_left: [missingGoesLeft, false, false],
  });
  const trees = [stump(0, 0.1, [1, 2], true), stump(1, 5, [10, 20], false)];
  return {
    learner: {
      attributes: {},
      feature_names: ['a', 'b'],
      gradient_booster: { name: 'gbtree', model: { gbtree_model_param: { num_trees: '2' }, tree_info: [0, 0], trees } },
      learner_model_param: { base_score: '100.000000', num_class: '0', num_feature: '2' },
      objective: { name: 'reg:squarederror' },
    },
  };
}

export const DUMP = `booster[0]:
0:[a<0.5] yes=1,no=2,missing=1
\t1:leaf=-1
\t2:[b<2] yes=3,no=4,missing=3
\t\t3:leaf=0.25
\t\t4:leaf=1
booster[1]:
0:leaf=0.5
base_score=[0]
`;

export const LIGHTGBM = `tree
version=v4
num_class=1
num_tree_per_iteration=1
max_feature_idx=1
objective=regression
feature_names=a b
tree_sizes=200

Tree=0
num_leaves=3
num_cat=1
split_feature=0 1
threshold=0.5 0
decision_type=10 1
left_child=-1 -2
right_child=1 -3
leaf_value=1 2 3
cat_boundaries=0 1
cat_threshold=5

end of trees
`;

/** A leaf is [response, purity, type]. */
export function tmvaXml({ task = 'Classification', treeType = 0, options = {}, extra = '' } = {}) {
  const leaf = (side, [res, purity, type]) =>
    `<Node pos="${side}" IVar="-1" Cut="0" cType="1" res="${res}" purity="${purity}" nType="${type}"/>`;
  const tree = (weight, feature, cut, cutType, left, right) => `<BinaryTree type="DecisionTree" boostWeight="${weight}">
    <Node pos="s" NCoef="0" IVar="${feature}" Cut="${cut}" cType="${cutType}" res="9" purity="0.5" nType="0">
      ${leaf('l', left)}${leaf('r', right)}
    </Node></BinaryTree>`;
  return `<?xml version="1.0"?>
<MethodSetup Method="BDT::BDT">
  <GeneralInfo><Info name="AnalysisType" value="${task}"/></GeneralInfo>
  <Options>${Object.entries(options)
    .map(([name, value]) => `<Option name="${name}">${value}</Option>`)
    .join('')}</Options>
  <Variables NVar="2"><Variable VarIndex="0" Expression="a"/><Variable VarIndex="1" Expression="b"/></Variables>
  <Classes NClass="2"><Class Name="Signal"/><Class Name="Background"/></Classes>${extra}
  <Weights NTrees="2" AnalysisType="${treeType}">
    ${tree(3, 0, '1.0000000149011612e-01', 1, [-0.5, 0.25, -1], [0.5, 0.75, 1])}
    ${tree(1, 1, 5, 0, [-0.25, 0.125, -1], [1, 1, 1])}
  </Weights>
</MethodSetup>`;
}

/** With x = 2 (a + 1), gives `sum` = x + 3 b + x, and `pair` = [x, b]. It takes 7 for a missing b. */
export const LWTNN_GRAPH = JSON.stringify({
  inputs: [
    { name: 'first', variables: [{ name: 'a', offset: 1, scale: 2 }] },
    { name: 'second', variables: [{ name: 'b', offset: 0, scale: 1, default: 7 }] },
  ],
  input_sequences: [],
  nodes: [
    { type: 'add', sources: [4, 1] },
    { type: 'input', sources: [0], size: 1 },
    { type: 'input', sources: [1], size: 1 },
    { type: 'concatenate', sources: [1, 2] },
    { type: 'feed_forward', sources: [3], layer_index: 0 },
  ],
  layers: [{ architecture: 'dense', activation: 'linear', weights: [1, 3], bias: [0] }],
  outputs: { sum: { labels: ['out'], node_index: 0 }, pair: { labels: ['x', 'b'], node_index: 3 } },
});

/** Gives 2 (a + 1) + 3 b, and takes 7 for a missing b. */
export const LWTNN = JSON.stringify({
  inputs: [
    { name: 'a', offset: 1, scale: 2 },
    { name: 'b', offset: 0, scale: 1 },
  ],
  layers: [{ architecture: 'dense', activation: 'linear', weights: [1, 3], bias: [0] }],
  outputs: ['out'],
  defaults: { b: 7 },
});
