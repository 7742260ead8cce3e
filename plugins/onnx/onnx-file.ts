// What the runtime does not tell of a model: the names of its features and classes, and what is behind a ZipMap.
import { Message } from './message.js';

const MODEL = { graph: 7, metadata: 14 };
const ENTRY = { key: 1, value: 2 };
const GRAPH = { node: 1, initializer: 5, output: 12 };
const NODE = { input: 1, output: 2, operator: 4, attribute: 5, domain: 7 };
const ATTRIBUTE = { name: 1, integers: 8, strings: 9 };
const TENSOR = { int32s: 5, strings: 6, int64s: 7, name: 8 };
const VALUE = { name: 1, type: 2 };
const FLOAT_TENSOR = Message.EMPTY.with(1, Message.EMPTY.with(1, 1));

/** No standard names this entry, so these are the usual ones. */
const FEATURES_KEY = /^((input_?)?feature(_?name)?s(_in_?)?|input_?(names|variables)|variables)$/i;

export interface OnnxFile {
  /** The same model with tensors for its ZipMaps, which the runtime can't hand to JavaScript. Nothing if it has none. */
  readonly withoutMaps?: Uint8Array;
  readonly featureNames?: readonly string[];
  /** Of a classifier, in the order of its probabilities. */
  readonly labels?: readonly string[];
}

/** A file that can't be read gives nothing, and the runtime then says what is wrong with it. */
export function describeOnnx(bytes: Uint8Array): OnnxFile {
  try {
    const model = Message.read(bytes);
    const [graph] = model.messages(MODEL.graph);
    const nodes = graph.messages(GRAPH.node);
    const maps = nodes.filter((node) => node.text(NODE.operator) === 'ZipMap');
    return {
      withoutMaps: maps.length > 0 ? model.with(MODEL.graph, unzipped(graph, nodes, maps)).write() : undefined,
      featureNames: featureNamesOf(model),
      labels: maps.length === 1 ? labelsOf(maps[0]) : labelsBehind(graph, nodes),
    };
  } catch {
    return {};
  }
}

function unzipped(graph: Message, nodes: readonly Message[], maps: readonly Message[]): Message {
  const mapped = new Set(maps.map((map) => map.text(NODE.output)));
  for (const node of nodes)
    if (node.text(NODE.operator) === 'Identity' && mapped.has(node.text(NODE.input)))
      mapped.add(node.text(NODE.output));
  const passedOn = (map: Message): Message =>
    map.with(NODE.operator, 'Identity').with(NODE.domain).with(NODE.attribute);
  const retyped = (output: Message): Message =>
    mapped.has(output.text(VALUE.name)) ? output.with(VALUE.type, FLOAT_TENSOR) : output;
  return graph
    .with(GRAPH.node, ...nodes.map((node) => (maps.includes(node) ? passedOn(node) : node)))
    .with(GRAPH.output, ...graph.messages(GRAPH.output).map(retyped));
}

function labelsOf(node: Message): string[] | undefined {
  const listed = node.messages(NODE.attribute).find((each) => each.text(ATTRIBUTE.name).startsWith('classlabels_'));
  return listed && [...listed.texts(ATTRIBUTE.strings), ...listed.integers(ATTRIBUTE.integers).map(String)];
}

/** Follows the first output back to the operator that knows the classes, or to the list that it is picked from. */
function labelsBehind(graph: Message, nodes: readonly Message[]): string[] | undefined {
  let value = graph.messages(GRAPH.output)[0].text(VALUE.name);
  // Nodes are stored with each one after those that it needs.
  for (const node of nodes.toReversed()) {
    if (!node.texts(NODE.output).includes(value)) continue;
    const labels = labelsOf(node);
    if (labels) return labels;
    value = node.text(NODE.input);
    if (node.text(NODE.operator) !== 'ArrayFeatureExtractor') continue;
    const list = graph.messages(GRAPH.initializer).find((tensor) => tensor.text(TENSOR.name) === value);
    const numbers = [TENSOR.int32s, TENSOR.int64s].flatMap((field) => list?.integers(field) ?? []);
    return list && [...list.texts(TENSOR.strings), ...numbers.map(String)];
  }
  return undefined;
}

/** Written as a list of JSON or of Python, or with commas. */
function featureNamesOf(model: Message): string[] | undefined {
  const entry = model.messages(MODEL.metadata).find((each) => FEATURES_KEY.test(each.text(ENTRY.key)));
  const listed = entry?.text(ENTRY.value).trim();
  if (!listed || listed.includes('{')) return undefined;
  if (!listed.startsWith('[')) return listed.split(',').map((name) => name.trim());
  return [...listed.matchAll(/(["'])(.*?)\1/g)].map((match) => match[2]);
}
