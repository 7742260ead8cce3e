import type { JsonNode } from '../support/json-node.js';
import { readActivation, sigmoid } from './activations.js';
import { product } from './product.js';

/** A step of a network, which reads the array that it was built on and fills `output`. */
export interface Layer {
  readonly output: Float64Array;
  run(): void;
}

function readVector(node: JsonNode, size: number): Float64Array {
  const values = node.numbers();
  if (values.length !== size) node.fail(`has ${values.length} values for ${size} nodes`);
  return Float64Array.from(values);
}

/** Empty weights stand for the identity, and an empty bias for zeros. */
function affine(node: JsonNode, input: Float64Array): Layer {
  const weights = node.get('weights').numbers();
  if (weights.length % input.length !== 0) {
    node.get('weights').fail(`${weights.length} weights can't be shared among ${input.length} inputs`);
  }
  const size = weights.length / input.length || input.length;
  const hasBias = node.get('bias').numbers().length > 0;
  const bias = hasBias ? readVector(node.get('bias'), size) : new Float64Array(size);
  if (weights.length > 0) return product(weights, bias, input);
  const output = new Float64Array(size);
  return {
    output,
    run() {
      for (let i = 0; i < output.length; i++) output[i] = input[i] + bias[i];
    },
  };
}

function dense(node: JsonNode, input: Float64Array): Layer {
  const { output, run } = affine(node, input);
  const activate = readActivation(node.get('activation'));
  return {
    output,
    run() {
      run();
      activate(output);
    },
  };
}

function normalization(node: JsonNode, input: Float64Array): Layer {
  const scale = readVector(node.get('weights'), input.length);
  const offset = readVector(node.get('bias'), input.length);
  const output = new Float64Array(input.length);
  return {
    output,
    run() {
      for (let i = 0; i < output.length; i++) output[i] = scale[i] * (input[i] + offset[i]);
    },
  };
}

function maxout(node: JsonNode, input: Float64Array): Layer {
  const sublayers = node.get('sublayers').list();
  const units = sublayers.map((sublayer) => affine(sublayer, input));
  if (new Set(units.map((unit) => unit.output.length)).size !== 1) node.fail('needs sublayers, all of one size');
  const output = new Float64Array(units[0].output.length);
  return {
    output,
    run() {
      output.fill(-Infinity);
      for (const unit of units) {
        unit.run();
        for (let i = 0; i < output.length; i++) output[i] = Math.max(output[i], unit.output[i]);
      }
    },
  };
}

function highway(node: JsonNode, input: Float64Array): Layer {
  const [transform, gate] = ['t', 'carry'].map((name) => affine(node.get('components').get(name), input));
  const { output } = transform;
  if (output.length !== input.length || gate.output.length !== input.length) {
    node.fail(`a highway layer must keep its ${input.length} nodes`);
  }
  const activate = readActivation(node.get('activation'));
  return {
    output,
    run() {
      transform.run();
      gate.run();
      activate(output);
      for (let i = 0; i < output.length; i++) {
        const share = sigmoid(gate.output[i]);
        output[i] = share * output[i] + (1 - share) * input[i];
      }
    },
  };
}

const ARCHITECTURES = { dense, normalization, maxout, highway };

export function readLayer(node: JsonNode, input: Float64Array): Layer {
  const architecture = node.get('architecture').oneOf(Object.keys(ARCHITECTURES) as (keyof typeof ARCHITECTURES)[]);
  return ARCHITECTURES[architecture](node, input);
}
