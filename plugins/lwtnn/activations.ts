import type { JsonNode } from '../support/json-node.js';

/** Changes a layer's values in place. */
type Activation = (values: Float64Array) => void;

/** lwtnn saturates beyond ±30. */
export function sigmoid(x: number): number {
  return x < -30 ? 0 : x > 30 ? 1 : 1 / (1 + Math.exp(-x));
}

function softmax(values: Float64Array): void {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] = Math.exp(values[i] - largest);
  for (let i = 0; i < values.length; i++) values[i] /= sum;
}

/** `Math.max` would branch on each sign, which is hard to predict. */
function rectify(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] + Math.abs(values[i])) / 2;
}

function elementwise(apply: (x: number) => number): Activation {
  return (values) => {
    for (let i = 0; i < values.length; i++) values[i] = apply(values[i]);
  };
}

const ACTIVATIONS = {
  linear: () => () => {},
  rectified: () => rectify,
  softmax: () => softmax,
  sigmoid: () => elementwise(sigmoid),
  hard_sigmoid: () => elementwise((x) => Math.min(Math.max(0.2 * x + 0.5, 0), 1)),
  tanh: () => elementwise(Math.tanh),
  abs: () => elementwise(Math.abs),
  elu: (alpha) => elementwise((x) => (x >= 0 ? x : alpha * (Math.exp(x) - 1))),
  leakyrelu: (alpha) => elementwise((x) => (x > 0 ? x : alpha * x)),
  swish: (alpha) => elementwise((x) => x * sigmoid(alpha * x)),
} satisfies Record<string, (alpha: number) => Activation>;

const NAMES = Object.keys(ACTIVATIONS) as (keyof typeof ACTIVATIONS)[];

/** Written as a name, or as `{function, alpha}`. */
export function readActivation(node: JsonNode): Activation {
  if (node.isObject) return ACTIVATIONS[node.get('function').oneOf(NAMES)](node.get('alpha').number());
  const name = node.oneOf(NAMES);
  if (name === 'leakyrelu' || name === 'swish') {
    node.fail(`${name} needs its alpha`, `Write {"function": "${name}", "alpha": ...}.`);
  }
  return ACTIVATIONS[name](1);
}
