import type { JsonNode } from '../../support/json-node.js';
import { edgesOf, float32Edge } from '../edges.js';
import { checkCount, identity, MOST_FEATURES, MOST_MARGINS, sigmoid32 } from '../forest.js';
import type { Forest, Link, Tree } from '../forest.js';
import { categoryCodeWarnings } from './category-codes.js';
import { parseNumber } from './text-numbers.js';

const { fround } = Math;

interface Objective {
  readonly link: Link;
  /** The file has the base score as a prediction. */
  readonly toMargin: (score: number) => number;
}

const logit = (score: number): number => -Math.log(fround(fround(1 / score) - 1));
const PLAIN: Objective = { link: identity, toMargin: identity };
const LOGISTIC: Objective = { link: sigmoid32, toMargin: logit };
const EXPONENTIAL: Objective = { link: Math.exp, toMargin: Math.log };

const OBJECTIVES: Readonly<Record<string, Objective>> = {
  'binary:logistic': LOGISTIC,
  'binary:logitraw': PLAIN,
  'binary:hinge': { link: (margin) => (margin > 0 ? 1 : 0), toMargin: identity },
  'multi:softprob': { link: 'softmax', toMargin: identity },
  'multi:softmax': { link: 'argmax', toMargin: identity },
  'reg:squarederror': PLAIN,
  'reg:linear': PLAIN,
  'reg:squaredlogerror': PLAIN,
  'reg:pseudohubererror': PLAIN,
  'reg:absoluteerror': PLAIN,
  'reg:quantileerror': PLAIN,
  'reg:logistic': LOGISTIC,
  'reg:gamma': EXPONENTIAL,
  'reg:tweedie': EXPONENTIAL,
  'count:poisson': EXPONENTIAL,
  'survival:cox': EXPONENTIAL,
  'survival:aft': EXPONENTIAL,
  'rank:pairwise': PLAIN,
  'rank:ndcg': PLAIN,
  'rank:map': PLAIN,
};

const NO_PROBABILITIES: Readonly<Record<string, string | undefined>> = {
  'binary:logitraw': 'its logit',
  'binary:hinge': 'the class, 0 or 1',
  'multi:softmax': 'the number of a class',
};

/** The document that `save_model` writes, as JSON or as UBJSON. */
export function readXgboost(document: JsonNode): Forest {
  const learner = document.get('learner');
  const parameters = learner.get('learner_model_param');
  const featureCount = checkCount(parameters.get('num_feature').integer(), MOST_FEATURES, 'features');
  const outputCounts = ['num_class', 'num_target'].map((key) => integerOr(parameters.get(key), 1));
  const marginCount = checkCount(Math.max(1, ...outputCounts), MOST_MARGINS, 'outputs');
  const objective = readObjective(document);

  const booster = learner.get('gradient_booster');
  const kind = booster.get('name').string();
  if (kind === 'gblinear') booster.fail('this is a linear model, not trees', 'Export it as ONNX.');
  const model = (booster.get('gbtree').isPresent ? booster.get('gbtree') : booster).get('model');
  const described = model.get('trees').list();
  const treeCount = model.get('gbtree_model_param').get('num_trees').integer();
  if (described.length !== treeCount) model.get('trees').fail(`has ${described.length} of ${treeCount} trees`);
  const margins = numbers(model.get('tree_info'), treeCount);
  const weights = booster.get('weight_drop').isPresent ? numbers(booster.get('weight_drop'), treeCount) : [];
  const trees = described.flatMap((tree, index) => readTrees(tree, margins[index], weights[index] ?? 1));
  if (!trees.every(({ margin }) => Number.isInteger(margin) && margin >= 0 && margin < marginCount)) {
    model.fail(`has a tree for an output other than its ${marginCount}`);
  }

  const names = learner.get('feature_names').optionalList();
  if (names.length > 0 && names.length !== featureCount)
    learner.fail(`names ${names.length} of ${featureCount} features`);
  const featureNames = names.length > 0 ? names.map((name) => name.string()) : undefined;
  const missingMarker = missingMarkerOf(learner);
  const meaning = NO_PROBABILITIES[learner.get('objective').get('name').string()];
  const treesPerRound = treesInFirstRound(model, marginCount);
  return {
    featureCount,
    featureNames,
    trees,
    baseMargins: readBaseMargins(parameters.get('base_score'), marginCount, objective),
    precision: 'float32',
    link: objective.link,
    missingMarker,
    notes: [
      ...(meaning ? [`its score is no probability, but ${meaning}.`] : []),
      ...(missingMarker === undefined ? [] : [`${missingMarker} counts as missing, as in its training.`]),
    ],
    warnings: [...earlyStoppingWarnings(learner, treeCount / treesPerRound), ...categoryWarnings(model, featureNames)],
  };
}

function readObjective(document: JsonNode): Objective {
  const name = document.get('learner').get('objective').get('name').oneOf(Object.keys(OBJECTIVES));
  if (name !== 'binary:logitraw') return OBJECTIVES[name];
  // Up to version 1.3.0 its base score was a probability.
  const [major, minor, patch] = numbers(document.get('version'), 3);
  return major * 1e4 + minor * 100 + patch <= 10300 ? { link: identity, toMargin: logit } : PLAIN;
}

function integerOr(node: JsonNode, fallback: number): number {
  return node.isPresent ? node.integer() : fallback;
}

/** Flags were `true` and `false` up to version 1.5. */
function numbers(node: JsonNode, length: number): readonly number[] {
  const isFlags = Array.isArray(node.value) && node.value.every((item) => typeof item === 'boolean');
  const values = isFlags ? node.list().map(({ value }) => Number(value)) : node.numbers();
  if (values.length !== length) node.fail(`has ${values.length} entries, not ${length}`);
  return values;
}

/** One number, or since version 3.1 a list in a string. */
function readBaseMargins(node: JsonNode, count: number, { toMargin }: Objective): number[] {
  const scores = String(node.value)
    .replace(/^\[|\]$/g, '')
    .split(',');
  const margins = scores.map((score) => toMargin(fround(parseNumber(score.trim()))));
  if (!margins.every(Number.isFinite)) node.expected('a score that the objective can give');
  if (margins.length !== 1 && margins.length !== count) node.fail(`has ${margins.length} scores for ${count} outputs`);
  return Array.from({ length: count }, (_, index) => margins[index % margins.length]);
}

/** A tree with a vector in each leaf becomes a tree for each element. */
function readTrees(tree: JsonNode, margin: number, weight: number): Tree[] {
  const size = tree.get('tree_param').get('num_nodes').integer();
  const [left, right, features, conditions, defaultLeft] = [
    'left_children',
    'right_children',
    'split_indices',
    'split_conditions',
    'default_left',
  ].map((key) => numbers(tree.get(key), size));
  const categories = readCategories(tree);
  const isCategorical = tree.get('split_type').isPresent ? numbers(tree.get('split_type'), size) : [];
  const edgesAt = (node: number): number[] =>
    isCategorical[node] === 1
      ? categoryEdges(categories.get(node) ?? tree.fail(`lacks the categories of node ${node}`))
      : [float32Edge(conditions[node])];
  const treeOf = (margin: number, leaf: (node: number) => number): Tree => ({
    margin,
    size,
    node: (node) =>
      left[node] === -1
        ? fround(fround(leaf(node)) * fround(weight))
        : {
            feature: features[node],
            edges: edgesAt(node),
            missingGoesRight: !defaultLeft[node],
            left: left[node],
            right: right[node],
          },
  });

  const leafSize = Math.max(1, integerOr(tree.get('tree_param').get('size_leaf_vector'), 1));
  if (leafSize === 1) return [treeOf(margin, (node) => conditions[node])];
  // Since version 3.2 the leaves have a list of their own, and a leaf's right child is its place in it.
  const hasLeafList = tree.get('leaf_weights').isPresent;
  const leaves = tree.get(hasLeafList ? 'leaf_weights' : 'base_weights').numbers();
  return Array.from({ length: checkCount(leafSize, MOST_MARGINS, 'outputs') }, (_, element) =>
    treeOf(element, (node) => leaves[(hasLeafList ? right[node] : node) * leafSize + element]),
  );
}

/** For each categorical node, the categories that go right. */
function readCategories(tree: JsonNode): Map<number, readonly number[]> {
  if (!tree.get('categories_nodes').isPresent) return new Map();
  const nodes = tree.get('categories_nodes').numbers();
  const starts = numbers(tree.get('categories_segments'), nodes.length);
  const sizes = numbers(tree.get('categories_sizes'), nodes.length);
  const all = tree.get('categories').numbers();
  let end = 0;
  return new Map(
    nodes.map((node, index) => {
      if (starts[index] !== end || sizes[index] < 0) tree.fail('has categories that are out of order');
      end += sizes[index];
      if (end > all.length) tree.fail('has too few categories');
      return [node, all.slice(starts[index], end)];
    }),
  );
}

function categoryEdges(categories: readonly number[]): number[] {
  const goRight = new Set(categories);
  const candidates = categories.flatMap((category) => [float32Edge(category), float32Edge(category + 1)]);
  return edgesOf(candidates, (value) => goRight.has(Math.floor(fround(value))));
}

function treesInFirstRound(model: JsonNode, marginCount: number): number {
  const rounds = model.get('iteration_indptr');
  if (rounds.isPresent) return rounds.numbers()[1];
  return marginCount * integerOr(model.get('gbtree_model_param').get('num_parallel_tree'), 1);
}

/** Before version 2 the scikit-learn classes stored their parameters, as Python's JSON, which may hold NaN. */
function missingMarkerOf(learner: JsonNode): number | undefined {
  const attributes = learner.get('attributes');
  const stored = attributes.isPresent ? attributes.get('scikit_learn').value : undefined;
  const marker = Number(/"missing":\s*([^,}\s]+)/.exec(String(stored))?.[1]);
  return Number.isNaN(marker) ? undefined : marker;
}

function earlyStoppingWarnings(learner: JsonNode, rounds: number): string[] {
  const attributes = learner.get('attributes');
  const bestRounds = attributes.isPresent ? integerOr(attributes.get('best_iteration'), rounds) + 1 : rounds;
  if (!(bestRounds < rounds)) return [];
  return [
    `all ${rounds} rounds are used, as by Booster.predict. XGBoost's scikit-learn classes stop at the best, ` +
      `${bestRounds}; for their scores, save booster[:${bestRounds}].`,
  ];
}

/** Since version 3.1 the file lists the categories of the data frame that it was trained on. */
function categoryWarnings(model: JsonNode, featureNames: readonly string[] | undefined): string[] {
  const features = model.get('cats').isPresent ? model.get('cats').get('enc').optionalList() : [];
  return features.flatMap((feature, index) => {
    const values = feature.get('values').numbers();
    const offsets = feature.get('offsets').isPresent ? feature.get('offsets').numbers() : undefined;
    const text = Buffer.from(values);
    const categories = offsets?.slice(1).map((end, code) => text.toString('utf8', offsets[code], end)) ?? values;
    return categoryCodeWarnings(`the feature ${featureNames?.[index] ?? index}`, categories);
  });
}
