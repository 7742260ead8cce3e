import { EventloomError } from '../../../core/index.js';
import { float32Edge } from '../edges.js';
import { checkCount, MOST_FEATURES, sigmoid32, type Forest, type Split } from '../forest.js';
import { parseNumber } from './text-numbers.js';

const SPLIT = /^(\d+):\[(.+)<([^<\]]+)\]\s+yes=(\d+),no=(\d+)(,|$)/;
const LEAF = /^(\d+):leaf=([^,]+)(,cover=|$)/;
const BASE_SCORE = /^base_score\s*=\s*\[?([^\]]*)\]?$/;
const USE_SAVE_MODEL = "Save the model with booster.save_model('model.json'), which keeps all that it needs.";

/**
 * The text of `dump_model`, computed as FastForest does: the sigmoid of the leaves and the base score, with a missing
 * value taking `no`. A dump has no list of features, so its names are looked up among those `given`.
 */
export function readXgboostDump(text: string, given: readonly string[]): Forest {
  const trees: Map<number, Split | number>[] = [];
  const featureOf = featureFinder(given);
  let baseScore: number | undefined;

  for (const [index, untrimmed] of text.split('\n').entries()) {
    const line = untrimmed.trim();
    const fail = (problem: string, hint?: string): never => {
      throw new EventloomError(`line ${index + 1} ${problem}`, { hint });
    };
    const add = (id: string, node: Split | number): void => {
      const tree = trees.at(-1) ?? fail('comes before booster[0]');
      if (tree.has(Number(id))) fail(`repeats node ${id}`);
      tree.set(Number(id), node);
    };
    const [split, leaf, base] = [SPLIT, LEAF, BASE_SCORE].map((pattern) => pattern.exec(line));
    if (split) {
      const [, id, name, cut, yes, no] = split;
      const edges = [float32Edge(parseNumber(cut))];
      add(id, { feature: featureOf(name), edges, missingGoesRight: true, left: Number(yes), right: Number(no) });
    } else if (leaf) {
      add(leaf[1], parseNumber(leaf[2]));
    } else if (base) {
      if (baseScore !== undefined) fail('repeats the base score');
      baseScore = parseNumber(base[1].trim());
      if (!Number.isFinite(baseScore))
        fail('should have one base score; a dump of several classes is not read', USE_SAVE_MODEL);
    } else if (line === `booster[${trees.length}]:`) {
      trees.push(new Map());
    } else if (line !== '') {
      fail(`is neither a leaf, a cut with "<" nor booster[${trees.length}]`, USE_SAVE_MODEL);
    }
  }

  if (baseScore === undefined) {
    throw new EventloomError('the dump has no line such as base_score=[0.5]', {
      hint: `Add it. Or: ${USE_SAVE_MODEL}`,
    });
  }
  return {
    featureCount: checkCount(given.length, MOST_FEATURES, 'features'),
    featureNames: given,
    trees: trees.map((nodes, tree) => ({
      margin: 0,
      size: Infinity,
      node(index) {
        const node = nodes.get(index);
        if (node === undefined) throw new EventloomError(`tree ${tree} has no node ${index}`);
        return node;
      },
    })),
    baseMargins: [baseScore],
    precision: 'float32',
    link: sigmoid32,
    warnings: baseScore > 0 && baseScore < 1 ? [baseScoreWarning(baseScore)] : [],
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
