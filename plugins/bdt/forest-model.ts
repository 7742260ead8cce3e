import { matchFeatures } from '../model/match-features.js';
import type { Model } from '../model/model.js';
import { ForestEvaluator } from './evaluator/forest-evaluator.js';
import type { Forest } from './forest.js';

export function forestModel(forest: Forest): Model {
  const { featureCount, featureNames, precision, warnings } = forest;
  const evaluator = new ForestEvaluator(forest);
  return {
    outputs: [{ name: 'score', width: evaluator.width, type: precision }],
    warnings,
    bind(features) {
      const pick = matchFeatures(featureCount, featureNames, features);
      return (batch) => evaluator.evaluate(pick(batch), batch.size);
    },
  };
}
