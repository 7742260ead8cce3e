// Which of a classifier's values is its score, so that it can stand in for a model that gives one.
import { refuse, type ModelUse } from './model-use.js';
import type { Model } from './model.js';

const SIGNAL = /^(1|true|s|sig|signal)$/i;
const BACKGROUND = /^(0|-1|false|b|bg|bkg|bkgd|backgrounds?)$/i;

/** The position of the signal among two classes, if their labels leave no doubt. */
function signalAmong(labels: readonly string[]): number | undefined {
  if (labels.length !== 2) return labels.length === 1 ? 0 : undefined;
  const isNamed = labels.some((label) => Number.isNaN(Number(label)));
  const fitting = [0, 1].filter((signal) => {
    const [isSignal, isOtherBackground] = [SIGNAL.test(labels[signal]), BACKGROUND.test(labels[1 - signal])];
    // Of the classes 1 and 2, either may be the signal.
    return isNamed ? isSignal || isOtherBackground : isSignal && isOtherBackground;
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** That which all the folds agree on. */
export function signalOf(models: readonly Model[]): number | undefined {
  const signals = new Set(models.map(({ classes }) => signalAmong(classes?.labels ?? [])));
  return signals.size === 1 ? [...signals][0] : undefined;
}

export function refuseUnclear(use: ModelUse, [{ classes }]: readonly Model[]): never {
  const choices = classes!.labels.map((label, index) => `element: ${index} for "${label}"`).join(' or ');
  return refuse(use, 'it is not clear which of its two classes is the signal', `Add to its row ${choices}.`);
}

/**
 * A classifier keeps its numbered outputs where it can. With `element`, as a function, or if its labels are text, its
 * probabilities are all that it gives, and of two the signal's.
 */
export function narrowed(use: ModelUse, models: readonly Model[]): [ModelUse, readonly Model[]] {
  const [{ classes, outputs }] = models;
  const keepsNumbered = use.element === undefined && use.inputs.length > 0 && outputs.length > 1;
  if (!classes || keepsNumbered) return [use, models];
  const isOpen = use.element === undefined && classes.labels.length === 2;
  const element = isOpen ? (signalOf(models) ?? refuseUnclear(use, models)) : use.element;
  return [{ ...use, element }, models.map(probabilitiesOf)];
}

function probabilitiesOf(model: Model): Model {
  if (!model.classes) return model;
  const { labels, first } = model.classes;
  const kept = (scores: Float64Array[]): Float64Array[] => scores.slice(first, first + labels.length);
  return {
    outputs: [{ name: 'probabilities', width: labels.length, type: model.classes.type }],
    bind(features) {
      const score = model.bind(features);
      return async (batch) => kept(await score(batch));
    },
  };
}
