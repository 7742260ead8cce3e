import type { JsonNode } from '../support/json-node.js';
import { readActivation, sigmoid } from './activations.js';

/** A step of a network, which reads the array that it was built on and fills `output`. */
export interface Layer {
  readonly output: Float64Array;
  run(): void;
}

function multiply(weights: Float64Array, bias: Float64Array, input: Float64Array, output: Float64Array): void {
  const width = input.length;
  let row = 0;
  // Four rows at a time: each input is loaded once, and the four sums do not wait for one another.
  for (; row + 4 <= output.length; row += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0, at = row * width; i < width; i++, at++) {
      const x = input[i];
      a += weights[at] * x;
      b += weights[at + width] * x;
      c += weights[at + 2 * width] * x;
      d += weights[at + 3 * width] * x;
    }
    output[row] = a + bias[row];
    output[row + 1] = b + bias[row + 1];
    output[row + 2] = c + bias[row + 2];
    output[row + 3] = d + bias[row + 3];
  }
  for (; row < output.length; row++) {
    let sum = 0;
    for (let i = 0; i < width; i++) sum += weights[row * width + i] * input[i];
    output[row] = sum + bias[row];
  }
}

/** Beyond this, the code is too long for V8 to optimize. */
const MOST_UNROLLED_WEIGHTS = 2048;

/** The same product as straight-line code with the weights in it, which is faster. Only numbers enter that code. */
function unrolled(weights: Float64Array, bias: Float64Array, input: Float64Array, output: Float64Array): () => void {
  const loads = Array.from(input, (_, i) => `const x${i} = input[${i}];`);
  const rows = Array.from(bias, (offset, row) => {
    const terms = Array.from(input, (_, i) => `${weights[row * input.length + i]} * x${i}`);
    return `output[${row}] = ${terms.join(' + ')} + ${offset};`;
  });
  const source = `return () => { ${[...loads, ...rows].join('\n')} };`;
  return (new Function('input', 'output', source) as (...arrays: Float64Array[]) => () => void)(input, output);
}

function readVector(node: JsonNode, size: number): Float64Array {
  const values = node.numbers();
  if (values.length !== size) node.fail(`has ${values.length} values for ${size} nodes`);
  return Float64Array.from(values);
}

/** Empty weights stand for the identity, and an empty bias for zeros. */
function affine(node: JsonNode, input: Float64Array): Layer {
  const weights = Float64Array.from(node.get('weights').numbers());
  if (weights.length % input.length !== 0) {
    node.get('weights').fail(`${weights.length} weights can't be shared among ${input.length} inputs`);
  }
  const output = new Float64Array(weights.length / input.length || input.length);
  const hasBias = node.get('bias').numbers().length > 0;
  const bias = hasBias ? readVector(node.get('bias'), output.length) : new Float64Array(output.length);
  if (weights.length > MOST_UNROLLED_WEIGHTS) return { output, run: () => multiply(weights, bias, input, output) };
  if (weights.length > 0) return { output, run: unrolled(weights, bias, input, output) };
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
