// TMVA's MLP, after ROOT's MethodANNBase.cxx and its TActivation classes.
import { applyLink, identity, sigmoid } from '../bdt/forest.js';
import type { Method, Setup } from './setup.js';
import type { Element } from './xml.js';

type Unary = (x: number) => number;

/** Adds what each value brings through one synapse. */
type Synapse = (sums: Float64Array, values: Float64Array, weight: number) => void;

const SYNAPSES: Readonly<Record<string, Synapse>> = {
  sum(sums, values, weight) {
    for (let row = 0; row < sums.length; row++) sums[row] += weight * values[row];
  },
  sqsum(sums, values, weight) {
    for (let row = 0; row < sums.length; row++) sums[row] += (weight * values[row]) ** 2;
  },
  abssum(sums, values, weight) {
    for (let row = 0; row < sums.length; row++) sums[row] += Math.abs(weight * values[row]);
  },
};

export function readPerceptron(setup: Setup): Method {
  const hidden = setup.choice<Unary>('NeuronType', 'sigmoid', {
    linear: identity,
    sigmoid,
    tanh: Math.tanh,
    ReLU: (x) => (x > 0 ? x : 0),
    radial: (x) => Math.exp((-x * x) / 2),
  });
  const last = setup.choice<Unary>('EstimatorType', 'MSE', { MSE: identity, CE: sigmoid });
  const add = setup.choice('NeuronInputType', 'sum', SYNAPSES);
  const layers = readLayers(setup);
  return {
    width: setup.width,
    range: last === identity ? 'may pass 0 and 1' : undefined,
    evaluate(variables, rows) {
      const bias = new Float64Array(rows).fill(1);
      const outputs = layers.reduce<Float64Array[]>(
        (inputs, weights, layer) => {
          const sums = weights[0].map(() => new Float64Array(rows));
          [...inputs, bias].forEach((values, from) => sums.forEach((sum, to) => add(sum, values, weights[from][to])));
          return applyLink(layer === layers.length - 1 ? last : hidden, sums);
        },
        [...variables],
      );
      return setup.task === 'Multiclass' ? applyLink('softmax', outputs) : outputs;
    },
  };
}

/** The weights from each neuron to those of the next layer. A layer's last neuron is its bias, and takes none. */
function readLayers({ root, variables, width }: Setup): number[][][] {
  const weights = root.one('Weights');
  const layout: Element = weights.all('Layout')[0] ?? weights;
  const layers = layout.all('Layer').map((layer) => layer.all('Neuron'));
  const sizes = layers.map(({ length }, layer) => (layer === layers.length - 1 ? length : length - 1));
  if (sizes.length < 2 || sizes[0] !== variables.length || sizes.at(-1) !== width || sizes.some((size) => size < 1))
    layout.fail(`has layers of ${sizes.join(', ')} neurons for ${variables.length} variables and ${width} outputs`);
  return layers.slice(0, -1).map((neurons, layer) => neurons.map((neuron) => neuron.numbers(sizes[layer + 1])));
}
