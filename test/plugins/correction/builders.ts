// Small correctionlib documents for tests.
import { CorrectionSet } from '../../../plugins/correction/correction-set.js';
import { JsonNode } from '../../../plugins/support/json-node.js';

const variables = (inputs) => Object.entries(inputs).map(([name, type]) => ({ name, type }));
const output = { name: 'value', type: 'real' };

export const correction = (name, inputs, data, rest = {}) => ({
  name,
  version: 1,
  inputs: variables(inputs),
  output,
  data,
  ...rest,
});

export const compound = (name, inputs, stack, rest = {}) => ({
  name,
  inputs: variables(inputs),
  output,
  stack,
  inputs_update: [],
  input_op: '*',
  output_op: '*',
  ...rest,
});

export const document = (corrections, compounds = []) => ({
  schema_version: 2,
  corrections,
  compound_corrections: compounds,
});

export const formula = (expression, names = ['x'], parameters = []) => ({
  nodetype: 'formula',
  parser: 'TFormula',
  expression,
  variables: names,
  parameters,
});

export const binning = (input, edges, content, flow = 'clamp') => ({
  nodetype: 'binning',
  input,
  edges,
  content,
  flow,
});

export const category = (input, entries, fallback = null) => ({
  nodetype: 'category',
  input,
  content: (Array.isArray(entries) ? entries : Object.entries(entries)).map(([key, value]) => ({ key, value })),
  default: fallback,
});

export const setOf = (json) => new CorrectionSet(new JsonNode(json, 'test.json'));

export const single = (data, inputs = { x: 'real' }) => setOf(document([correction('c', inputs, data)])).get('c');

/** A seeded source of choices. */
export function dice(seed) {
  const next = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const integer = (low, high) => low + Math.floor(next() * (high - low + 1));
  return {
    integer,
    real: (low, high) => low + next() * (high - low),
    /** With few digits, since correctionlib's JSON parser rounds long numbers loosely. */
    decimal: (low, high) => integer(low * 1000, high * 1000) / 1000,
    pick: (choices) => choices[integer(0, choices.length - 1)],
    times: (count, make) => Array.from({ length: count }, (_, i) => make(i)),
  };
}
