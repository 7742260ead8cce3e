import { matchFeatures } from '../model/match-features.js';
import type { Model } from '../model/model.js';
import { ForestEvaluator } from './evaluator/forest-evaluator.js';
import type { Forest } from './forest.js';

export function forestModel(forest: Forest): Model {
  const { featureCount, featureNames, precision, missingMarker, warnings, notes } = forest;
  const evaluator = new ForestEvaluator(forest);
  return {
    outputs: [{ name: 'score', width: evaluator.width, type: precision }],
    featureNames,
    warnings,
    notes,
    bind(features) {
      const pick = matchFeatures(featureCount, featureNames, features);
      return (batch) => evaluator.evaluate(unmarked(pick(batch), missingMarker), batch.size);
    },
  };
}

function unmarked(columns: Float64Array[], marker: number | undefined): Float64Array[] {
  if (marker === undefined) return columns;
  const single = Math.fround(marker);
  return columns.map((values) => values.map((value) => (Math.fround(value) === single ? NaN : value)));
}
