import { suggestName } from '../../../core/index.js';
import { readNetwork } from '../../lwtnn/network.js';
import type { JsonNode } from '../../support/json-node.js';
import { parseFormula, type Formula } from './formula.js';
import type { BinnedAxis, Binning, Category, FormulaCall, Input, NetworkCall, Node } from './nodes.js';

// prettier-ignore
const NODE_TYPES = [
  'binning', 'multibinning', 'category', 'formula', 'formularef', 'transform', 'hashprng', 'lwtnn',
] as const;
const INFINITIES = new Map<unknown, number>([
  ['inf', Infinity],
  ['+inf', Infinity],
  ['-inf', -Infinity],
]);
const DEEPEST_NESTING = 64;
export const MOST_INPUTS = 1000;

export function findInput(node: JsonNode, inputs: readonly Input[]): number {
  const name = node.string();
  const position = inputs.findIndex((input) => input.name === name);
  if (position >= 0) return position;
  const names = inputs.map((input) => input.name);
  return node.fail(`there is no input "${name}"`, suggestName(name, names));
}

function findNumericInput(node: JsonNode, inputs: readonly Input[]): number {
  const input = findInput(node, inputs);
  if (inputs[input].type === 'string') node.fail(`"${inputs[input].name}" is a string, but a number is needed here`);
  return input;
}

function readAxis(input: number, node: JsonNode): BinnedAxis {
  const isUniform = node.isObject;
  const edges = isUniform
    ? [node.get('low').number(), node.get('high').number()]
    : node.list().map((edge) => INFINITIES.get(edge.value) ?? edge.number());
  const bins = isUniform ? node.get('n').integer() : edges.length - 1;
  if (bins < 1) node.fail('there must be at least one bin');
  if (isUniform && !edges.every(Number.isFinite)) node.fail('uniform bins need finite bounds');
  for (let i = 1; i < edges.length; i++) {
    if (!(edges[i - 1] < edges[i])) node.fail(`edges must increase, but ${edges[i]} follows ${edges[i - 1]}`);
  }
  return { input, bins, isUniform, edges };
}

/** Checks the nodes of one correction against correctionlib's schema, version 2. */
export class NodeReader {
  private readonly formulas = new Map<string, Formula>();
  private readonly genericFormulas: readonly Omit<FormulaCall, 'parameters'>[];
  private depth = 0;

  constructor(
    private readonly inputs: readonly Input[],
    genericFormulas: readonly JsonNode[],
  ) {
    this.genericFormulas = genericFormulas.map((node) => this.genericFormula(node, inputs));
  }

  read(node: JsonNode): Node {
    if (!node.isObject) return { kind: 'constant', value: node.number() };
    if (++this.depth > DEEPEST_NESTING) node.fail(`nodes are nested more than ${DEEPEST_NESTING} deep`);
    const result = this.readObject(node);
    this.depth--;
    return result;
  }

  private readObject(node: JsonNode): Node {
    switch (node.get('nodetype').oneOf(NODE_TYPES)) {
      case 'binning':
        return this.binning(node, [node.get('input')], [node.get('edges')]);
      case 'multibinning':
        return this.binning(node, node.get('inputs').list(), node.get('edges').list());
      case 'category':
        return this.category(node);
      case 'formula':
        return this.withParameters(node, this.genericFormula(node, this.inputs));
      case 'formularef': {
        const index = node.get('index').integer();
        return this.withParameters(
          node,
          this.genericFormulas[index] ?? node.fail(`there is no generic formula ${index}`),
        );
      }
      case 'transform':
        return {
          kind: 'transform',
          input: findNumericInput(node.get('input'), this.inputs),
          rule: this.read(node.get('rule')),
          content: this.read(node.get('content')),
        };
      case 'hashprng': {
        const names = node.get('inputs').list();
        if (names.length === 0 || names.length > MOST_INPUTS) node.fail(`needs from 1 to ${MOST_INPUTS} inputs`);
        return {
          kind: 'hashprng',
          inputs: names.map((name) => findNumericInput(name, this.inputs)),
          distribution: node.get('distribution').oneOf(['stdflat', 'stdnormal', 'normal']),
        };
      }
      case 'lwtnn':
        return this.network(node);
    }
  }

  private binning(node: JsonNode, names: readonly JsonNode[], edges: readonly JsonNode[]): Binning {
    if (names.length === 0 || names.length !== edges.length) {
      node.fail(`has ${names.length} inputs and ${edges.length} lists of edges`);
    }
    const axes = names.map((name, i) => readAxis(findNumericInput(name, this.inputs), edges[i]));
    const bins = axes.reduce((product, axis) => product * axis.bins, 1);
    const content = node.get('content').list();
    if (content.length !== bins) node.get('content').fail(`has ${content.length} entries for ${bins} bins`);
    const flow = node.get('flow');
    const isMode = typeof flow.value === 'string' && /^[a-z]/i.test(flow.value);
    return {
      kind: 'binning',
      axes,
      content: content.map((cell) => this.read(cell)),
      flow: isMode ? flow.oneOf(['clamp', 'error', 'wrap']) : this.read(flow),
    };
  }

  private category(node: JsonNode): Category {
    const input = findInput(node.get('input'), this.inputs);
    const { name, type } = this.inputs[input];
    if (type === 'real') node.fail(`a category needs an int or string input, but "${name}" is real`);
    const content = new Map<string | number, Node>();
    for (const item of node.get('content').list()) {
      const key = type === 'string' ? item.get('key').string() : item.get('key').integer();
      if (content.has(key)) item.fail(`the key ${JSON.stringify(key)} occurs twice`);
      content.set(key, this.read(item.get('value')));
    }
    const fallback = node.get('default');
    return { kind: 'category', input, content, otherwise: fallback.isPresent ? this.read(fallback) : undefined };
  }

  private genericFormula(node: JsonNode, inputs: readonly Input[]): Omit<FormulaCall, 'parameters'> {
    node.get('parser').oneOf(['TFormula']);
    const expression = node.get('expression');
    const text = expression.string();
    const formula = this.formulas.get(text) ?? parseFormula(text, (reason, hint) => expression.fail(reason, hint));
    this.formulas.set(text, formula);
    const names = node.get('variables').list();
    if (names.length < formula.variableCount) {
      node.fail(`the formula uses ${formula.variableCount} variables, but ${names.length} are listed`);
    }
    return { kind: 'formula', formula, variables: names.map((name) => findNumericInput(name, inputs)) };
  }

  private withParameters(node: JsonNode, { formula, variables }: Omit<FormulaCall, 'parameters'>): FormulaCall {
    const given = node.get('parameters');
    const parameters = given.isPresent ? given.numbers() : [];
    if (parameters.length < formula.parameterCount) {
      node.fail(`the formula uses ${formula.parameterCount} parameters, but ${parameters.length} are given`);
    }
    return { kind: 'formula', formula, variables, parameters };
  }

  private network(node: JsonNode): NetworkCall {
    const network = readNetwork(node.get('opaque'));
    const described = node.get('opaque').get('inputs').list();
    const outputs = network.outputNames.map((name): Input => ({ name, type: 'real' }));
    const finalizer = node.get('finalizer');
    return {
      kind: 'lwtnn',
      network,
      inputs: described.map((input) => findNumericInput(input.get('name'), this.inputs)),
      finalizer: this.withParameters(finalizer, this.genericFormula(finalizer, outputs)),
    };
  }
}
