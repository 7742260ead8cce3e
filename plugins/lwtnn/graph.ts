import type { JsonNode } from '../support/json-node.js';
import { readLayer, type Layer } from './layers.js';

const MOST_NODES = 1000;
const MOST_VALUES_PER_NODE = 65_536;

/** A feed-forward network in lwtnn's graph format, which it uses for Keras's functional models. */
export interface Graph {
  /** The variables of all inputs. A name that several inputs use is written `input.name`. */
  readonly variables: readonly { readonly name: string; readonly fallback?: number }[];
  /** In the order of their names, as in lwtnn. */
  readonly outputs: readonly { readonly name: string; readonly width: number }[];
  /** Takes one row in the order of `variables`, and gives the outputs end to end. The next call overwrites them. */
  evaluate(row: Float64Array): Float64Array;
}

function concatenate(sources: readonly Float64Array[], node: JsonNode): Layer {
  const size = sources.reduce((sum, { length }) => sum + length, 0);
  if (size > MOST_VALUES_PER_NODE) node.fail(`has more than the limit of ${MOST_VALUES_PER_NODE} values`);
  const output = new Float64Array(size);
  return {
    output,
    run() {
      let next = 0;
      for (const source of sources) for (let i = 0; i < source.length; i++) output[next++] = source[i];
    },
  };
}

function add(sources: readonly Float64Array[], node: JsonNode): Layer {
  const output = new Float64Array(sources[0].length);
  if (sources.some(({ length }) => length !== output.length)) node.fail('adds sources of different sizes');
  return {
    output,
    run() {
      output.fill(0);
      for (const source of sources) for (let i = 0; i < output.length; i++) output[i] += source[i];
    },
  };
}

function finite(node: JsonNode): number {
  return Number.isFinite(node.number()) ? node.number() : node.expected('a finite number');
}

function itemAt<T>(items: readonly T[], index: JsonNode): T {
  return items[index.integer()] ?? index.expected(`a number below ${items.length}`);
}

/** Gives the values of each wanted node, and the steps that compute them. */
function connect(
  document: JsonNode,
  inputs: readonly Float64Array[],
  wanted: readonly JsonNode[],
): { values: Float64Array[]; steps: Layer[] } {
  const [nodes, layers] = [document.get('nodes').list(), document.get('layers').list()];
  if (nodes.length > MOST_NODES) document.get('nodes').fail(`there are more than the limit of ${MOST_NODES}`);
  const steps: Layer[] = [];
  const begun = new Map<JsonNode, Float64Array | undefined>();

  function build(node: JsonNode): Float64Array {
    const type = node.get('type').oneOf(['input', 'feed_forward', 'concatenate', 'add']);
    const sources = node.get('sources').list();
    const joins = type === 'concatenate' || type === 'add';
    if (sources.length === 0 || (sources.length > 1 && !joins)) node.fail(`has ${sources.length} sources`);
    if (type === 'input') return itemAt(inputs, sources[0]);
    const values = sources.map(valuesOf);
    const step = joins
      ? { concatenate, add }[type](values, node)
      : readLayer(itemAt(layers, node.get('layer_index')), values[0]);
    steps.push(step);
    return step.output;
  }

  function valuesOf(index: JsonNode): Float64Array {
    const node = itemAt(nodes, index);
    if (!begun.has(node)) begun.set(node, undefined).set(node, build(node));
    return begun.get(node) ?? node.fail('is among its own sources');
  }

  return { values: wanted.map(valuesOf), steps };
}

/** With `only`, the graph has that output alone. */
export function readGraph(document: JsonNode, only?: string): Graph {
  if (document.get('input_sequences').optionalList().length > 0) {
    document.get('input_sequences').fail('networks that take sequences are not read', 'Export the network as ONNX.');
  }
  const inputs = document.get('inputs').list();
  const groups = inputs.map((input) => input.get('variables').list());
  const described = groups.flat();
  if (groups.some(({ length }) => length === 0)) document.get('inputs').fail('an input has no variables');
  const uses = new Map<string, number>();
  const nameOf = (variable: JsonNode): string => variable.get('name').string();
  for (const name of described.map(nameOf)) uses.set(name, (uses.get(name) ?? 0) + 1);
  const variables = groups.flatMap((group, index) =>
    group.map((variable) => ({
      name: (uses.get(nameOf(variable)) === 1 ? '' : `${nameOf(inputs[index])}.`) + nameOf(variable),
      fallback: variable.get('default').isPresent ? variable.get('default').number() : undefined,
    })),
  );
  const offsets = Float64Array.from(described, (variable) => finite(variable.get('offset')));
  const scales = Float64Array.from(described, (variable) => finite(variable.get('scale')));
  const scaled = new Float64Array(described.length);
  let end = 0;
  const scaledInputs = groups.map(({ length }) => scaled.subarray(end, (end += length)));

  const outputs = document.get('outputs');
  const all = outputs.isObject ? Object.keys(outputs.value as object).sort() : [];
  const names = all.filter((name) => only === undefined || name === only);
  if (names.length === 0) outputs.fail(all.length > 0 ? `has ${all.join(', ')}, but no "${only}"` : 'there are none');
  const wanted = names.map((name) => outputs.get(name).get('node_index'));
  const { values, steps } = connect(document, scaledInputs, wanted);
  const result = concatenate(values, outputs);
  return {
    variables,
    outputs: names.map((name, index) => {
      const labels = outputs.get(name).get('labels');
      const width = values[index].length;
      if (labels.list().length !== width) labels.fail(`has ${labels.list().length} names for ${width} values`);
      return { name, width };
    }),
    evaluate(row) {
      for (let i = 0; i < scaled.length; i++) scaled[i] = (row[i] + offsets[i]) * scales[i];
      for (const step of steps) step.run();
      result.run();
      return result.output;
    },
  };
}
