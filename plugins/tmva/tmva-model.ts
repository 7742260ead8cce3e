// A weight file of TMVA as a model that gives what TMVA::Reader gives.
import { matchFeatures } from '../model/match-features.js';
import type { Model } from '../model/model.js';
import { readPerceptron } from './perceptron.js';
import { Setup, type Method } from './setup.js';
import { readTransforms } from './transforms.js';
import { readTrees } from './trees.js';
import { parseXml } from './xml.js';

/** What the Reader's classifiers give for an event with a NaN. */
const SCORE_IF_MISSING = -999;

export function readTmva(text: string): Model {
  const setup = new Setup(parseXml(text).one('MethodSetup'));
  const method = readMethod(setup);
  const { ofVariables, ofTargets } = readTransforms(setup);
  const { variables, task } = setup;
  return {
    outputs: [{ name: 'score', width: method.width, type: 'float64' }],
    featureNames: variables,
    notes: task === 'Classification' && method.range ? [`its score is no probability, but ${method.range}.`] : [],
    bind(features) {
      const pick = matchFeatures(variables.length, variables, features);
      return (batch) => {
        const inputs = pick(batch);
        const scores = ofTargets(method.evaluate(ofVariables(inputs), batch.size));
        if (task === 'Classification') for (const values of inputs) markMissing(values, scores[0]);
        return scores;
      };
    },
  };
}

function readMethod(setup: Setup): Method {
  const [kind] = (setup.root.attributes.Method ?? '').split('::');
  if (kind === 'BDT') return readTrees(setup);
  if (kind === 'MLP') return readPerceptron(setup);
  return setup.root.fail(`is for the method "${kind}"; of TMVA's methods BDT and MLP are read`);
}

function markMissing(values: Float64Array, scores: Float64Array): void {
  for (let row = 0; row < scores.length; row++) if (Number.isNaN(values[row])) scores[row] = SCORE_IF_MISSING;
}
