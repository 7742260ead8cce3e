import sax from 'sax';
import { EventloomError, messageOf } from '../../../core/index.js';
import { float32Edge } from '../edges.js';
import { checkCount, identity, MOST_FEATURES, MOST_MARGINS, type Forest, type Tree } from '../forest.js';
import { parseNumber } from './text-numbers.js';

/** What TMVA's Reader gives for an event with a NaN. */
const SCORE_IF_MISSING = -999;
const REGRESSION_TREES = 1;

class Element {
  readonly children: Element[] = [];
  text = '';

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    private readonly line: number,
  ) {}

  fail(problem: string, hint?: string): never {
    throw new EventloomError(`<${this.name}> on line ${this.line} ${problem}`, { hint });
  }

  /** The elements at the end of a path of names. */
  all(...[name, ...further]: string[]): Element[] {
    const found = this.children.filter((child) => child.name === name);
    return further.length === 0 ? found : found.flatMap((child) => child.all(...further));
  }

  one(name: string): Element {
    const found = this.all(name);
    return found.length === 1 ? found[0] : this.fail(`should hold one <${name}>`);
  }

  /** TMVA reads all of them into floats. */
  number(attribute: string): number {
    const value = parseNumber(this.attributes[attribute]?.trim() ?? '');
    return Number.isNaN(value) ? this.fail(`lacks a number for ${attribute}`) : Math.fround(value);
  }
}

function parseXml(text: string): Element {
  const open = [new Element('document', {}, 1)];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => {
    const element = new Element(name, attributes as Record<string, string>, parser.line + 1);
    open[open.length - 1].children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = (content) => (open[open.length - 1].text += content.trim());
  parser.onerror = (error) => {
    throw new EventloomError(`its XML is broken on line ${parser.line + 1}: ${messageOf(error).split('\n')[0]}`);
  };
  parser.write(text).close();
  return open[0];
}

/** The weight file of TMVA's BDT method. */
export function readTmva(text: string): Forest {
  const setup = parseXml(text).one('MethodSetup');
  const weights = setup.one('Weights');
  const options = new Map(setup.all('Options', 'Option').map((option) => [option.attributes.name, option.text]));
  const isOn = (option: string, byDefault: boolean): boolean =>
    options.has(option) ? /^(true|t|1|ktrue)$/i.test(options.get(option)!) : byDefault;
  const boostType = options.get('BoostType') ?? 'AdaBoost';
  refuseUnsupported(setup, boostType, isOn('DoPreselection', false));

  const featureNames = setup.all('Variables', 'Variable').map((variable) => variable.attributes.Expression ?? '');
  if (setup.one('Variables').number('NVar') !== featureNames.length) setup.fail('has other variables than NVar says');
  const described = weights.all('BinaryTree');
  if (weights.number('NTrees') !== described.length || described.length === 0) {
    weights.fail(`holds ${described.length} trees, and NTrees is ${weights.number('NTrees')}`);
  }

  const task = setup.all('GeneralInfo', 'Info').find((info) => info.attributes.name === 'AnalysisType')
    ?.attributes.value;
  const isClassifier = task !== 'Regression' && task !== 'Multiclass';
  const classCount =
    task === 'Multiclass' ? checkCount(setup.all('Classes', 'Class').length, MOST_MARGINS, 'classes') : 1;
  const isGradient = boostType === 'Grad' || task === 'Multiclass';

  const hasResponses =
    weights.number('TreeType' in weights.attributes ? 'TreeType' : 'AnalysisType') === REGRESSION_TREES;
  const votes = isClassifier && isOn('UseYesNoLeaf', true) && !['Grad', 'RealAdaBoost', 'AdaCost'].includes(boostType);
  const leafOf = (node: Element): number => {
    if (hasResponses || votes) return node.number(hasResponses ? 'res' : 'nType');
    if ('purity' in node.attributes) return node.number('purity');
    return Math.fround(node.number('nS') / Math.fround(node.number('nS') + node.number('nB')));
  };

  const isWeighted = !isGradient && isOn('UseWeightedTrees', true);
  const boosts = described.map((tree) => (isWeighted ? tree.number('boostWeight') : 1));
  const total = boosts.reduce((sum, boost) => sum + boost);
  const average = (margin: number): number => (total > Number.EPSILON ? margin / total : 0);
  const base = isGradient && task === 'Regression' ? described[0].number('boostWeight') : 0;
  const gradientLink = task === 'Multiclass' ? 'softmax' : isClassifier ? Math.tanh : identity;
  return {
    featureCount: checkCount(featureNames.length, MOST_FEATURES, 'features'),
    featureNames,
    trees: described.map((tree, index) => readTree(tree, index % classCount, (node) => boosts[index] * leafOf(node))),
    baseMargins: new Array<number>(classCount).fill(base),
    precision: 'float64',
    link: isGradient ? gradientLink : average,
    scoreIfMissing: isClassifier ? SCORE_IF_MISSING : undefined,
    warnings: [],
  };
}

function refuseUnsupported(setup: Element, boostType: string, preselects: boolean): void {
  const method = setup.attributes.Method ?? '';
  if (method.split('::')[0] !== 'BDT') setup.fail(`is for the method "${method}"; of TMVA's methods only BDT is read`);
  const transform = setup.all('Transformations', 'Transform').find(({ attributes }) => attributes.Name !== 'Id');
  transform?.fail('transforms the variables, which is not supported', 'Train without VarTransform.');
  if (preselects) setup.fail('has preselection cuts, which are not supported', 'Train without DoPreselection.');
  if (boostType === 'AdaBoostR2') setup.fail('uses AdaBoostR2, which is not supported', 'Train with BoostType=Grad.');
}

function readTree(tree: Element, margin: number, leafOf: (node: Element) => number): Tree {
  const nodes = [tree.one('Node')];
  const numberOfChild = (node: Element, side: string): number => {
    const child = node.children.find(({ attributes }) => attributes.pos === side);
    return nodes.push(child ?? node.fail('lacks a branch')) - 1;
  };
  return {
    margin,
    size: Infinity,
    node(index) {
      const node = nodes[index];
      if (node.number('nType') !== 0) return leafOf(node);
      if ('NCoef' in node.attributes && node.number('NCoef') !== 0) {
        node.fail('has a Fisher cut, which is not supported', 'Train without UseFisherCuts.');
      }
      const [below, above] = node.number('cType') === 0 ? 'rl' : 'lr';
      return {
        feature: node.number('IVar'),
        edges: [float32Edge(node.number('Cut'))],
        missingGoesRight: false,
        left: numberOfChild(node, below),
        right: numberOfChild(node, above),
      };
    },
  };
}
