import { EventloomError } from '../../../core/index.js';
import { edgeAboveFloat32, float32Edge } from '../edges.js';
import { checkCount, MOST_FEATURES, MOST_MARGINS, sigmoid32, type Forest, type Split, type Tree } from '../forest.js';
import { parseNumber } from './text-numbers.js';

// FastForest's load_txt looks for these parts in a line, and takes whatever stands between them.
const SPLIT = /^(\d+)[^[]*\[(.+?)<(=?)([^<\]]+)\].*?yes=\s*(\d+).*?no=\s*(\d+)/;
const LEAF = /^(\d+)\D*leaf=\s*([^,\s]+)($|\s|,\s*(?!\d))/;
const BASE_SCORE = /^base_score\s*=\s*\[?([^\]]*)\]?$/;
const TREE = /^\D*\[(\d+)\]:?$/;
const OF_THE_MODEL = /^\d+\s*:|^\d.*\[|leaf=|yes=|^base_score/;
const USE_SAVE_MODEL = "Save the model with booster.save_model('model.json'), which keeps all that it needs.";

type Nodes = Map<number, Split | number>;

/**
 * The text of `dump_model`, computed as FastForest does: the sigmoid of the leaves and the base score, with a missing
 * value taking `no`. A dump has no list of features, so its names are looked up among those `given`.
 */
export function readXgboostDump(text: string, given: readonly string[]): Forest {
  const trees: Nodes[] = [];
  const featureOf = featureFinder(given);
  const warnings: string[] = [];
  let baseScores: number[] | undefined;
  let lastBooster: number | undefined;

  for (const [index, untrimmed] of text.split('\n').entries()) {
    const line = untrimmed.trim();
    const fail = (problem: string, hint?: string): never => {
      throw new EventloomError(`line ${index + 1} ${problem}`, { hint });
    };
    const add = (id: number, node: Split | number): void => {
      // get_dump gives the trees without their headings.
      if (trees.length === 0 || (id === 0 && lastBooster === undefined && trees.at(-1)!.has(0))) trees.push(new Map());
      if (trees.at(-1)!.has(id)) fail(`repeats node ${id}`);
      trees.at(-1)!.set(id, node);
    };
    if (line.startsWith('#')) continue;
    const [split, leaf, base, tree] = [SPLIT, LEAF, BASE_SCORE, TREE].map((pattern) => pattern.exec(line));
    if (split) {
      const [, id, name, orEqual, cut, yes, no] = split;
      const edges = [(orEqual ? edgeAboveFloat32 : float32Edge)(parseNumber(cut.trim()))];
      add(Number(id), {
        feature: featureOf(name),
        edges,
        missingGoesRight: true,
        left: Number(yes),
        right: Number(no),
      });
    } else if (leaf) {
      add(Number(leaf[1]), parseNumber(leaf[2]));
    } else if (base) {
      if (baseScores) fail('repeats the base score');
      baseScores = base[1].split(',').map((score) => parseNumber(score.trim()));
      if (!baseScores.every(Number.isFinite) || baseScores.length === 2)
        fail('should have one base score, or one for each of three or more classes', USE_SAVE_MODEL);
    } else if (tree) {
      const number = Number(tree[1]);
      if (number !== (lastBooster ?? -1) + 1 && warnings.length === 0)
        warnings.push(`line ${index + 1} begins tree ${number} out of turn. If none is lost, number them from 0.`);
      lastBooster = number;
      trees.push(new Map());
    } else if (OF_THE_MODEL.test(line)) {
      fail('is neither a leaf nor a cut with "<" or "<="', USE_SAVE_MODEL);
    }
  }

  if (!baseScores) {
    throw new EventloomError('the dump has no line such as base_score=[0.5]', {
      hint: `Add it. Or: ${USE_SAVE_MODEL}`,
    });
  }
  const classes = checkCount(baseScores.length, MOST_MARGINS, 'classes');
  if (trees.length % classes !== 0) throw new EventloomError(`it has ${trees.length} trees for ${classes} classes`);
  if (classes === 1 && baseScores[0] > 0 && baseScores[0] < 1) warnings.push(baseScoreWarning(baseScores[0]));
  return {
    featureCount: checkCount(given.length, MOST_FEATURES, 'features'),
    featureNames: given,
    trees: trees.map((nodes, tree) => treeOf(nodes, tree, tree % classes)),
    baseMargins: baseScores,
    precision: 'float32',
    link: classes === 1 ? sigmoid32 : 'softmax',
    warnings,
  };
}

function treeOf(nodes: Nodes, tree: number, margin: number): Tree {
  return {
    margin,
    size: Infinity,
    node(index) {
      const node = nodes.get(index);
      if (node === undefined) throw new EventloomError(`tree ${tree} has no node ${index}`);
      return node;
    },
  };
}

function baseScoreWarning(baseScore: number): string {
  return (
    `the base score ${baseScore} is added to the leaves as it stands, as FastForest does. For binary:logistic, ` +
    `XGBoost adds its logit and so gives other scores. ${USE_SAVE_MODEL}`
  );
}

/** Features that were given no names in training are called f0, f1 and so on. */
function featureFinder(given: readonly string[]): (name: string) => number {
  const positions = new Map(given.map((name, index) => [name, index]));
  const isByPosition = !given.some((name) => /^f\d+$/.test(name));
  return (name) => {
    const position = positions.get(name) ?? (isByPosition && /^f\d+$/.test(name) ? Number(name.slice(1)) : Infinity);
    if (position < given.length) return position;
    throw new EventloomError(
      `it cuts on "${name}", which is not among the ${given.length} given: ${given.join(', ')}`,
      {
        hint: 'Add it to inputVariables, or give its expression under features.',
      },
    );
  };
}
