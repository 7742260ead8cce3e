import type { JsonNode } from '../support/json-node.js';
import { readLayer } from './layers.js';

/** A feed-forward network in lwtnn's sequential JSON format. */
export interface Network {
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  /** The file's value for an input that is absent or not finite. `evaluate` does not apply them, as lwtnn does not. */
  readonly defaults: ReadonlyMap<string, number>;
  /** Takes one row in the order of `inputNames`. The result is overwritten by the next call. */
  evaluate(row: Float64Array): Float64Array;
}

export function readNetwork(node: JsonNode): Network {
  if (node.get('nodes').isPresent) {
    node.fail("this is lwtnn's graph format; only the sequential one is read", 'Export the network as ONNX.');
  }
  const inputs = node.get('inputs').list();
  if (inputs.length === 0) node.get('inputs').fail('a network needs inputs');
  const inputNames = inputs.map((input) => input.get('name').string());
  const offsets = Float64Array.from(inputs, (input) => input.get('offset').number());
  const scales = Float64Array.from(inputs, (input) => input.get('scale').number());

  const scaled = new Float64Array(inputs.length);
  let output: Float64Array = scaled;
  const steps: (() => void)[] = [];
  for (const description of node.get('layers').list()) {
    const layer = readLayer(description, output);
    steps.push(layer.run);
    output = layer.output;
  }

  const outputs = node.get('outputs');
  const outputNames = outputs.list().map((name) => name.string());
  if (outputNames.length !== output.length) outputs.fail(`has ${outputNames.length} names for ${output.length} nodes`);

  const defaults = node.get('defaults');
  const defaulted = defaults.isPresent ? inputNames.filter((name) => defaults.get(name).isPresent) : [];
  return {
    inputNames,
    outputNames,
    defaults: new Map(defaulted.map((name) => [name, defaults.get(name).number()])),
    evaluate(row) {
      for (let i = 0; i < scaled.length; i++) scaled[i] = (row[i] + offsets[i]) * scales[i];
      for (let i = 0; i < steps.length; i++) steps[i]();
      return output;
    },
  };
}
