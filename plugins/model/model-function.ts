// A model whose row names no inputs, as a function of its features.
import type { Frame } from '../../core/index.js';
import type { Model } from './model.js';
import { checkedOutputs, refuse, runnerOf, type ModelUse } from './model-use.js';

export function defineModelFunction(frame: Frame, use: ModelUse, models: readonly Model[], fingerprint: unknown): void {
  const { name, when, perObject, fold, element, place } = use;
  if (when || perObject)
    refuse(use, 'it has no inputs', 'Add inputVariables. Or call it as a function, without runVar and perObject.');
  const outputs = checkedOutputs(use, models);
  if (outputs.length > 1)
    refuse(
      use,
      'as a function it has one output',
      `Set output to one of ${outputs.map((each) => each.name).join(', ')}.`,
    );
  const [{ type, width }] = outputs;
  const isArray = width > 1 && element === undefined;
  frame.defineBatchFunction(name, {
    parameters: [{ name: 'features', type: 'number', repeats: true }],
    inputs: fold && [fold],
    returns: isArray ? `${type}[]` : type,
    place,
    fingerprint: () => fingerprint && ['model', fingerprint, element, !fold],
    bind(args) {
      const features = args.map((_, index) => ({ text: `argument ${index + 1}`, isArray: false, isBoolean: false }));
      const run = runnerOf(use, models, features);
      if (!isArray) return run;
      return async (batch) => {
        const [scores, values] = [await run(batch), new Float64Array(batch.size * width)];
        scores.forEach((column, k) =>
          (column.values as Float64Array).forEach((score, row) => (values[row * width + k] = score)),
        );
        return [{ values, offsets: Int32Array.from({ length: batch.size + 1 }, (_, row) => row * width) }];
      };
    },
  });
}
