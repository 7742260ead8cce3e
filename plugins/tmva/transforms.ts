// TMVA's VarTransform, after ROOT's Variable*Transform.cxx. Values are floats between the steps, as they are there.
import { inverseErf } from '../support/erf.js';
import { Cumulative } from './cumulative.js';
import type { Setup } from './setup.js';
import type { Element } from './xml.js';

const { fround } = Math;

type Columns = readonly Float64Array[];
type Step = (columns: Columns) => Float64Array[];

/** Of one value by itself. */
interface Mapping {
  forward(value: number): number;
  backward?(value: number): number;
}

/** One of the values that a transform takes or gives. */
interface Slot {
  readonly type: string | undefined;
  readonly index: number;
}

/** A regression's method gives its targets as they were transformed, so `ofTargets` goes backwards. */
export function readTransforms(setup: Setup): { ofVariables: Step; ofTargets: Step } {
  const [forward, backward]: Step[][] = [[], []];
  for (const transform of setup.root.all('Transformations', 'Transform')) {
    const name = transform.attributes.Name;
    if (name === 'Id') continue;
    const [inputs, outputs] = ['Input', 'Output'].map((side) => slotsOf(transform, side, setup));
    if (inputs.length !== outputs.length) transform.fail('has more or fewer outputs than inputs');
    if (name === 'Decorrelation' || name === 'PCA') {
      if ([...inputs, ...outputs].some(({ type }) => type !== 'Variable'))
        transform.fail('mixes variables with targets or spectators', 'Train with that transform on variables alone.');
      forward.push(
        moving(inputs, outputs, (name === 'PCA' ? principalComponents : decorrelation)(transform, inputs.length)),
      );
      continue;
    }
    readMappings(transform, inputs.length).forEach((mapping, at) => {
      const [input, output] = [inputs[at], outputs[at]];
      if (input.type !== output.type || input.index !== output.index) transform.fail('moves a value to another place');
      if (input.type === 'Variable') forward.push(mapped(input, mapping.forward));
      if (input.type !== 'Target') return;
      const undo = mapping.backward ?? transform.fail('transforms a target, which is read only for Normalize');
      backward.unshift(mapped(input, undo));
    });
  }
  const chain =
    (steps: Step[]): Step =>
    (columns) =>
      steps.reduce((values, step) => step(values), [...columns]);
  return {
    ofVariables: chain([(columns) => columns.map((values) => values.map(fround)), ...forward]),
    ofTargets: chain(backward),
  };
}

function slotsOf(transform: Element, side: string, { root }: Setup): Slot[] {
  if (transform.all('Selection').length === 0)
    transform.fail('does not list its variables, as before TMVA 4.1', 'Train again with a later ROOT.');
  return transform.all('Selection', side, side).map((slot) => {
    const { Type: type, Label, Expression } = slot.attributes;
    const index = root
      .all(`${type}s`, `${type}`)
      .findIndex(({ attributes }) => attributes.Label === Label && attributes.Expression === Expression);
    return index < 0 ? slot.fail(`names "${Expression}", which the file does not declare`) : { type, index };
  });
}

function mapped({ index }: Slot, apply: (value: number) => number): Step {
  return (columns) =>
    columns.with(
      index,
      columns[index].map((value) => fround(apply(fround(value)))),
    );
}

function moving(inputs: readonly Slot[], outputs: readonly Slot[], apply: Step): Step {
  return (columns) => {
    const moved = [...columns];
    apply(inputs.map(({ index }) => columns[index])).forEach((values, at) => (moved[outputs[at].index] = values));
    return moved;
  };
}

// A transform has numbers for each class, and last for all together. The Reader takes those, whatever the training took.

function readMappings(transform: Element, count: number): Mapping[] {
  const { Name, UseOffsetOrNot, FlatOrGauss } = transform.attributes;
  if (Name !== 'Normalize' && Name !== 'Gauss' && Name !== 'Uniform')
    transform.fail(`is the unknown transform "${Name}"`);
  const described = Name === 'Normalize' ? transform.last('Class').all('Ranges', 'Range') : transform.all('Variable');
  if (described.length !== count) transform.fail(`describes ${described.length} of its ${count} inputs`);
  if (Name === 'Normalize') return described.map(UseOffsetOrNot === 'NoOffset' ? scaling : normalization);
  return described.map((variable) => {
    const cumulative = new Cumulative((variable.children.at(-1) ?? variable).one('PDF'));
    const flat = (value: number): number => Math.min(Math.max(cumulative.at(value), 1e-9), 1 - 1e-9);
    return { forward: FlatOrGauss === 'Flat' ? flat : (value) => gaussianQuantile(flat(value)) };
  });
}

function gaussianQuantile(fraction: number): number {
  return 1.414213562 * inverseErf(Math.min(Math.max(2 * fraction - 1, -0.99999999), 0.99999999));
}

function normalization(range: Element): Mapping {
  const lowest = range.number('Min');
  const scale = fround(1 / fround(range.number('Max') - lowest));
  return {
    forward: (value) => fround(fround(value - lowest) * scale) * 2 - 1,
    backward: (value) => lowest + fround(fround(value + 1) / (2 * scale)),
  };
}

function scaling(range: Element): Mapping {
  const largest = Math.max(Math.abs(range.number('Min')), Math.abs(range.number('Max')));
  return { forward: (value) => value / largest, backward: (value) => value * largest };
}

function decorrelation(transform: Element, size: number): Step {
  const matrix = transform.last('Matrix').numbers(size * size);
  return linear(new Array<number>(size).fill(0), (from, to) => matrix[to * size + from]);
}

function principalComponents(transform: Element, size: number): Step {
  const vectors = transform.last('Eigenvectors').numbers(size * size);
  return linear(transform.last('Statistics').numbers(size), (from, to) => vectors[from * size + to]);
}

function linear(means: readonly number[], weightOf: (from: number, to: number) => number): Step {
  return (columns) =>
    means.map((_, to) => {
      const sums = new Float64Array(columns[0].length);
      columns.forEach((values, from) => {
        const [mean, weight] = [means[from], weightOf(from, to)];
        for (let row = 0; row < sums.length; row++) sums[row] += (values[row] - mean) * weight;
      });
      return sums.map(fround);
    });
}
