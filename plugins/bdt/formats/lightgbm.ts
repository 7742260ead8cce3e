import { EventloomError } from '../../../core/index.js';
import { edgesOf, nextDouble } from '../edges.js';
import { checkCount, identity, MOST_FEATURES, MOST_MARGINS, sigmoid } from '../forest.js';
import type { Forest, Link, Split, Tree } from '../forest.js';
import { categoryCodeWarnings } from './category-codes.js';
import { parseNumber } from './text-numbers.js';

/** LightGBM takes a value of up to this size for 0. */
const ZERO = Math.fround(1e-35);

// The bits of a node's decision_type.
const CATEGORICAL = 1;
const DEFAULT_LEFT = 2;
const MISSING_IS_ZERO = 4;
const MISSING_IS_NAN = 8;

/** The `key=value` lines of the header or of one tree. */
class Section {
  readonly fields = new Map<string, string>();

  constructor(private readonly title: string) {}

  fail(problem: string, hint?: string): never {
    throw new EventloomError(`${this.title} ${problem}`, { hint });
  }

  words(key: string): string[] {
    return (this.fields.get(key) ?? this.fail(`lacks ${key}`)).split(/\s+/).filter(Boolean);
  }

  numbers(key: string, length: number): number[] {
    const values = length === 0 ? [] : this.words(key).map(parseNumber);
    if (values.length !== length || values.some(Number.isNaN)) this.fail(`should have ${length} numbers in ${key}`);
    return values;
  }

  number(key: string): number {
    return this.numbers(key, 1)[0];
  }
}

/** The text that `Booster.save_model` writes. */
export function readLightgbm(text: string): Forest {
  const [header, ...sections] = readSections(text);
  const featureCount = checkCount(header.number('max_feature_idx') + 1, MOST_FEATURES, 'features');
  const marginCount = checkCount(header.number('num_tree_per_iteration'), MOST_MARGINS, 'outputs');
  const featureNames = header.words('feature_names');
  if (featureNames.length !== featureCount) header.fail(`names ${featureNames.length} of ${featureCount} features`);
  const treeCount = header.fields.has('tree_sizes') ? header.words('tree_sizes').length : sections.length;
  if (sections.length !== treeCount || treeCount % marginCount !== 0) {
    header.fail(`does not fit the ${sections.length} trees that follow it`);
  }

  const link = readLink(header);
  const scale = header.fields.has('average_output') ? marginCount / treeCount : 1;
  return {
    featureCount,
    featureNames,
    trees: sections.map((section, index) => readTree(section, index % marginCount, scale)),
    baseMargins: new Array<number>(marginCount).fill(0),
    precision: 'float64',
    link,
    warnings: categoryWarnings(text),
  };
}

function readSections(text: string): Section[] {
  const sections = [new Section('the header')];
  for (const untrimmed of text.split('\n')) {
    const line = untrimmed.trim();
    if (/^end\s+of\s+trees$/.test(line)) return sections;
    const [key] = line.split('=', 1);
    const section = sections[sections.length - 1];
    if (key === 'Tree') sections.push(new Section(`tree ${sections.length - 1}`));
    else if (section.fields.has(key)) section.fail(`has ${key} twice`);
    else if (line !== '') section.fields.set(key, line.slice(key.length + 1));
  }
  throw new EventloomError('it is cut short: the line "end of trees" is missing');
}

function readLink(header: Section): Link {
  const [objective, ...options] = header.fields.has('objective') ? header.words('objective') : ['custom'];
  switch (objective) {
    case 'binary':
    case 'multiclassova': {
      const slope = parseNumber(options.find((option) => option.startsWith('sigmoid:'))?.split(':')[1] ?? '');
      if (!(slope > 0)) header.fail("lacks the slope of its objective's sigmoid");
      return (margin) => sigmoid(slope * margin);
    }
    case 'multiclass':
      return 'softmax';
    case 'cross_entropy':
      return sigmoid;
    case 'cross_entropy_lambda':
      return (margin) => Math.log1p(Math.exp(margin));
    case 'poisson':
    case 'gamma':
    case 'tweedie':
      return Math.exp;
    case 'regression':
    case 'regression_l1':
    case 'fair':
    case 'quantile':
    case 'mape':
      return options.includes('sqrt') ? (margin) => margin * Math.abs(margin) : identity;
    case 'huber':
    case 'lambdarank':
    case 'rank_xendcg':
    case 'custom':
      return identity;
    default:
      return header.fail(`has the unknown objective "${objective}"`);
  }
}

/** The splits are numbered first, and then the leaves. */
function readTree(section: Section, margin: number, scale: number): Tree {
  if (section.fields.get('is_linear') === '1') section.fail('has linear leaves', 'Train without linear_tree.');
  const leaves = section.numbers('leaf_value', section.number('num_leaves'));
  const splitCount = Math.max(0, leaves.length - 1);
  const [features, thresholds, types, left, right] = [
    'split_feature',
    'threshold',
    'decision_type',
    'left_child',
    'right_child',
  ].map((key) => section.numbers(key, splitCount));
  const setCount = section.number('num_cat');
  const bounds = section.numbers('cat_boundaries', setCount && setCount + 1);
  const words = section.numbers('cat_threshold', bounds.at(-1) ?? 0);
  const nodeOf = (child: number): number => (child < 0 ? splitCount - child - 1 : child);
  const categorySet = (set: number): number[] =>
    set in bounds && set < setCount
      ? words.slice(bounds[set], bounds[set + 1])
      : section.fail(`has no category set ${set}`);
  return {
    margin,
    size: splitCount + leaves.length,
    node: (node) =>
      node >= splitCount
        ? leaves[node - splitCount] * scale
        : {
            feature: features[node],
            left: nodeOf(left[node]),
            right: nodeOf(right[node]),
            ...(types[node] & CATEGORICAL
              ? categoricalCut(categorySet(thresholds[node]))
              : numericalCut(thresholds[node], types[node])),
          },
  };
}

type Cut = Pick<Split, 'edges' | 'missingGoesRight'>;

function numericalCut(threshold: number, type: number): Cut {
  const defaultsRight = !(type & DEFAULT_LEFT);
  const zeroGoesRight = type & MISSING_IS_ZERO ? defaultsRight : 0 > threshold;
  const goesRight = (value: number): boolean => (Math.abs(value) <= ZERO ? zeroGoesRight : value > threshold);
  return {
    edges: edgesOf([nextDouble(threshold), -ZERO, nextDouble(ZERO)], goesRight),
    missingGoesRight: type & MISSING_IS_NAN ? defaultsRight : zeroGoesRight,
  };
}

/** The categories whose bits are set go left. A value is cut to an integer towards zero. */
function categoricalCut(words: readonly number[]): Cut {
  const isLeft = (category: number): boolean =>
    category >= 0 && category < 32 * words.length && ((words[category >> 5] >>> (category & 31)) & 1) === 1;
  const candidates = [nextDouble(-1)];
  for (let category = 1; category <= 32 * words.length; category++) {
    if (isLeft(category) !== isLeft(category - 1)) candidates.push(category);
  }
  return { edges: edgesOf(candidates, (value) => !isLeft(Math.trunc(value))), missingGoesRight: true };
}

function categoryWarnings(text: string): string[] {
  const listed = /^pandas_categorical:(\[.*\])/m.exec(text)?.[1] ?? '[]';
  let features: unknown[];
  try {
    features = JSON.parse(listed) as unknown[];
  } catch {
    throw new EventloomError('its line pandas_categorical is damaged');
  }
  return features.flatMap((categories, index) =>
    Array.isArray(categories)
      ? categoryCodeWarnings(`categorical feature ${index + 1} of ${features.length}`, categories)
      : [],
  );
}
