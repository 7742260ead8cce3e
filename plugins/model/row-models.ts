// The models that are computed one row at a time.
import { ConfigError, EventloomError, type Batch } from '../../core/index.js';
import type { Graph } from '../lwtnn/graph.js';
import type { Network } from '../lwtnn/network.js';
import { asDoubles, matchFeatures } from './match-features.js';
import type { Model } from './model.js';

/** Receives one row's inputs, with arrays joined end to end, in an array that is used again. It must be pure. */
export type ModelFunction = (features: Float64Array) => number | ArrayLike<number>;

function scoreRows({ size, columns }: Batch, width: number, compute: ModelFunction): Float64Array[] {
  const scores = Array.from({ length: width }, () => new Float64Array(size));
  const values = columns.map((column) => asDoubles(column.values));
  const rowOfLength: Float64Array[] = [];
  for (let row = 0; row < size; row++) {
    let length = 0;
    for (const { offsets } of columns) length += offsets ? offsets[row + 1] - offsets[row] : 1;
    const features = (rowOfLength[length] ??= new Float64Array(length));
    for (let column = 0, next = 0; column < columns.length; column++) {
      const { offsets } = columns[column];
      const end = offsets ? offsets[row + 1] : row + 1;
      for (let at = offsets ? offsets[row] : row; at < end; at++) features[next++] = values[column][at];
    }
    const result = compute(features);
    const isSingle = typeof result === 'number';
    const count = isSingle ? 1 : (result?.length ?? 0);
    if (count !== width) {
      throw new EventloomError(`its function gave ${count} numbers, not ${width}`, {
        hint: 'For several scores, pass { width } to registerModel.',
      });
    }
    for (let element = 0; element < width; element++) scores[element][row] = isSingle ? result : result[element];
  }
  return scores;
}

export function functionModel(title: string, compute: ModelFunction, width: number): Model {
  if (!Number.isInteger(width) || width < 1) throw new ConfigError(`${title} has a width of ${width}.`);
  if (compute.length > 1) {
    throw new ConfigError(`${title} takes ${compute.length} arguments, but receives one array of all its inputs.`, {
      hint: 'Write ([a, b]) => ...',
    });
  }
  return {
    outputs: [{ name: 'score', width, type: 'float64' }],
    bind: () => (batch) => scoreRows(batch, width, compute),
  };
}

export function lwtnnGraphModel({ variables, outputs, evaluate }: Graph): Model {
  const names = variables.map(({ name }) => name);
  const width = outputs.reduce((sum, output) => sum + output.width, 0);
  const compute = (row: Float64Array): Float64Array => {
    for (let input = 0; input < row.length; input++) {
      if (!Number.isFinite(row[input])) row[input] = variables[input].fallback ?? row[input];
    }
    return evaluate(row);
  };
  return {
    outputs: outputs.map((output) => ({ ...output, type: 'float64' })),
    featureNames: names,
    bind(features) {
      const pick = matchFeatures(names.length, names, features);
      return (batch) =>
        scoreRows({ size: batch.size, columns: pick(batch).map((values) => ({ values })) }, width, compute);
    },
  };
}

export function lwtnnModel({ inputNames, outputNames, defaults, evaluate }: Network): Model {
  const variables = inputNames.map((name) => ({ name, fallback: defaults.get(name) }));
  return lwtnnGraphModel({ variables, outputs: [{ name: 'score', width: outputNames.length }], evaluate });
}
