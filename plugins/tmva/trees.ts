// TMVA's BDT, after ROOT's MethodBDT.cxx.
import { float32Edge } from '../bdt/edges.js';
import { ForestEvaluator } from '../bdt/evaluator/forest-evaluator.js';
import { identity, type Tree } from '../bdt/forest.js';
import type { Method, Setup } from './setup.js';
import type { Element } from './xml.js';

const REGRESSION_TREES = 1;

export function readTrees(setup: Setup): Method {
  const { root, task } = setup;
  const weights = root.one('Weights');
  const boostType = setup.option('BoostType', 'AdaBoost');
  if (setup.isOn('DoPreselection', false))
    root.fail('has preselection cuts, which are not supported', 'Train without DoPreselection.');
  if (boostType === 'AdaBoostR2') root.fail('uses AdaBoostR2, which is not supported', 'Train with BoostType=Grad.');
  const described = weights.all('BinaryTree');
  if (weights.number('NTrees') !== described.length || described.length === 0) {
    weights.fail(`holds ${described.length} trees, and NTrees is ${weights.number('NTrees')}`);
  }

  const isClassifier = task === 'Classification';
  const classCount = task === 'Multiclass' ? setup.width : 1;
  const isGradient = boostType === 'Grad' || task === 'Multiclass';

  const hasResponses =
    weights.number('TreeType' in weights.attributes ? 'TreeType' : 'AnalysisType') === REGRESSION_TREES;
  const votes =
    isClassifier && setup.isOn('UseYesNoLeaf', true) && !['Grad', 'RealAdaBoost', 'AdaCost'].includes(boostType);
  const leafOf = (node: Element): number => {
    if (hasResponses || votes) return node.number(hasResponses ? 'res' : 'nType');
    if ('purity' in node.attributes) return node.number('purity');
    return Math.fround(node.number('nS') / Math.fround(node.number('nS') + node.number('nB')));
  };

  const isWeighted = !isGradient && setup.isOn('UseWeightedTrees', true);
  const boosts = described.map((tree) => (isWeighted ? tree.number('boostWeight') : 1));
  const total = boosts.reduce((sum, boost) => sum + boost);
  const average = (margin: number): number => (total > Number.EPSILON ? margin / total : 0);
  const base = isGradient && task === 'Regression' ? described[0].number('boostWeight') : 0;
  const gradientLink = task === 'Multiclass' ? 'softmax' : isClassifier ? Math.tanh : identity;
  const evaluator = new ForestEvaluator({
    featureCount: setup.variables.length,
    trees: described.map((tree, index) => readTree(tree, index % classCount, (node) => boosts[index] * leafOf(node))),
    baseMargins: new Array<number>(classCount).fill(base),
    precision: 'float64',
    link: isGradient ? gradientLink : average,
    warnings: [],
  });
  return {
    width: evaluator.width,
    range: isGradient || votes ? 'runs from -1 to 1' : undefined,
    evaluate: (variables, rows) => evaluator.evaluate(variables, rows),
  };
}

function readTree(tree: Element, margin: number, leafOf: (node: Element) => number): Tree {
  const nodes = [tree.one('Node')];
  const numberOfChild = (node: Element, side: string): number => {
    const child = node.children.find(({ attributes }) => attributes.pos === side);
    return nodes.push(child ?? node.fail('lacks a branch')) - 1;
  };
  return {
    margin,
    size: Infinity,
    node(index) {
      const node = nodes[index];
      if (node.number('nType') !== 0) return leafOf(node);
      if ('NCoef' in node.attributes && node.number('NCoef') !== 0) {
        node.fail('has a Fisher cut, which is not supported', 'Train without UseFisherCuts.');
      }
      const [below, above] = node.number('cType') === 0 ? 'rl' : 'lr';
      return {
        feature: node.number('IVar'),
        edges: [float32Edge(node.number('Cut'))],
        missingGoesRight: false,
        left: numberOfChild(node, below),
        right: numberOfChild(node, above),
      };
    },
  };
}
