import { gzipSync } from 'node:zlib';
import { readXgboostDump } from '../../../plugins/bdt/formats/xgboost-dump.js';
import {
  DUMP,
  largestDifference,
  LIGHTGBM,
  LWTNN,
  LWTNN_GRAPH,
  scoreContent,
  tmvaXml,
  xgboostDocument,
} from '../model/support.js';

const XGBOOST = JSON.stringify(xgboostDocument());
const sigmoid = (margin) => 1 / (1 + Math.exp(-margin));
const score = (content, a = [0], b = [0]) => scoreContent(content, [a, b], ['a', 'b']);

test('XGBoost rounds a value to float32 before it compares, and sends a missing one its own way', async () => {
  expect(await score(XGBOOST, [0.1, 0.099999999, 0.09999999, null], [5, 4.9999999, 4.999999, null])).toEqual([
    [122, 122, 111, 121],
  ]);
});

test('the marker for missing values that a scikit-learn class of XGBoost stored is obeyed', async () => {
  const marked = (marker) => {
    const document = xgboostDocument();
    document.learner.attributes = { scikit_learn: `{"base_score": NaN, "missing": ${marker}, "n_jobs": null}` };
    return JSON.stringify(document);
  };
  expect(await score(marked('-999.0'), [0, 0, 0], [-999, -998, null])).toEqual([[121, 111, 121]]);
  for (const none of ['NaN', 'null']) expect(await score(marked(none), [0, 0], [-999, 0])).toEqual([[111, 111]]);
});

test("binary:logitraw takes its base score as the file's version of XGBoost did", async () => {
  const raw = JSON.parse(XGBOOST.replace('reg:squarederror', 'binary:logitraw').replace('100.000000', '5E-1'));
  expect(await score(JSON.stringify({ ...raw, version: [1, 3, 0] }))).toEqual([[11]]);
  expect(await score(JSON.stringify({ ...raw, version: [1, 3, 1] }))).toEqual([[11.5]]);
});

test('LightGBM keeps a value on the cut to the left, in double precision', async () => {
  expect(await score(LIGHTGBM, [0.5, null, 0.5000000001, 1, 1, 1], [1, 1, 2.9, 1, -0.5, null])).toEqual([
    [1, 1, 2, 3, 2, 3],
  ]);
});

describe('a text dump', () => {
  test('sends a missing value to "no", whatever the dump says', async () => {
    const scores = await score(DUMP, [0, 0.5, null], [0, 1, null]);
    expect(largestDifference(scores, [-0.5, 0.75, 1.5].map(sigmoid))).toBeLessThan(1e-7);
  });

  test('finds its features by name, among more than it uses', async () => {
    const [[value]] = await scoreContent(DUMP, [[1], [9], [0.5]], ['b', 'unused', 'a']);
    expect(value).toBeCloseTo(sigmoid(0.75), 6);
  });

  test.each([
    ['without its headings', DUMP.replace(/booster.*\n/g, '')],
    ['with tabs and blanks between its parts', DUMP.replace(/(\d):(\[|leaf)/g, '$1\t$2').replaceAll(',', ' ')],
    ['with statistics', DUMP.replace(/missing=\d/g, '$&,gain=3.5,cover=7').replace(/leaf=.*/g, '$&,cover=2')],
    ['with remarks and a version', `# cuts [2024]\ntrained on all years\n${DUMP}xgboost_version=2.0.3`],
    ['with its base score first, and bare', `base_score=0\n${DUMP.replace('base_score=[0]', '')}`],
  ])('is the same %s', async (_, text) => {
    const rows = [
      [0, 0.5, 1],
      [0, 1, 2],
    ];
    expect(largestDifference(await score(text, ...rows), [-0.5, 0.75, 1.5].map(sigmoid))).toBeLessThan(1e-7);
  });

  test('with "<=" sends a value on the cut to "yes", as floats compare', async () => {
    const scores = await score(DUMP.replaceAll('<', '<='), [0.5, 0.5 + 1e-9, 0.5 + 1e-7, 1], [0, 0, 2, 2.001]);
    expect(largestDifference(scores, [-0.5, -0.5, 0.75, 1.5].map(sigmoid))).toBeLessThan(1e-7);
  });

  test('with a base score for each class gives their probabilities', async () => {
    const text = `${[1, 2, 3].map((leaf, tree) => `booster[${tree}]:\n0:leaf=${Math.log(leaf)}`).join('\n')}\nbase_score=[0,0,${Math.LN2}]`;
    expect(largestDifference(await score(text, [0], [0]), [1 / 9, 2 / 9, 6 / 9])).toBeLessThan(1e-7);
  });

  test('warns if the numbers of its trees have a gap', () => {
    const { warnings } = readXgboostDump(DUMP.replace('booster[1]', 'booster[2]'), ['a', 'b']);
    expect(warnings).toEqual([expect.stringMatching(/line 7 begins tree 2 out of turn/)]);
  });
});

describe('TMVA', () => {
  // The second tree has cType=0, so values at or above its cut go left.
  const rows = [
    [0.1, 0.09, 0.1],
    [4, 5, 5],
  ];
  const grad = { treeType: 1, options: { BoostType: 'Grad' } };
  test.each([
    ['AdaBoost takes a weighted vote', {}, [1, -1, 0.5]],
    [
      'without UseYesNoLeaf it averages purities',
      { options: { UseYesNoLeaf: 'False' } },
      [3.25 / 4, 0.875 / 4, 2.375 / 4],
    ],
    ['so does RealAdaBoost', { options: { BoostType: 'RealAdaBoost' } }, [3.25 / 4, 0.875 / 4, 2.375 / 4]],
    [
      'gradient boosting maps the sum to (-1, 1)',
      grad,
      [1.5, -0.75, 0.25].map((sum) => 2 / (1 + Math.exp(-2 * sum)) - 1),
    ],
    ['its regression starts from the first boost weight', { ...grad, task: 'Regression' }, [4.5, 2.25, 3.25]],
    [
      'classes take turns among the trees',
      { ...grad, task: 'Multiclass' },
      [-0.5, -0.25, 0.75, 0.5, 0.25, -0.75].map(sigmoid),
    ],
  ])('%s', async (_, description, expected) => {
    expect(largestDifference(await score(tmvaXml(description), ...rows), expected)).toBeLessThan(1e-12);
  });

  test('a classifier gives -999 for a missing value', async () => {
    expect(await score(tmvaXml(), [1, null], [0, 0])).toEqual([[1, -999]]);
  });
});

test('lwtnn takes the default of its file for a missing value', async () => {
  expect(await score(LWTNN, [1, 1, null], [2, null, 2])).toEqual([[10, 25, NaN]]);
});

test('an lwtnn graph gives each element of each output', async () => {
  expect(await score(LWTNN_GRAPH, [1, 0], [2, null])).toEqual([
    [4, 2],
    [2, 7],
    [14, 25],
  ]);
});

describe.each(Object.entries({ XGBOOST, DUMP, LIGHTGBM, TMVA: tmvaXml(), LWTNN }))(
  '%s as people save it',
  (_, text) => {
    test('gives the same scores', async () => {
      const expected = await score(text, [0, 1], [1, 9]);
      const saved = [
        `\ufeff${text.replaceAll('\n', '\r\n')}`,
        Buffer.from(`\ufeff${text}`, 'utf16le'),
        Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
        `\n\n${text.replaceAll('\n', ' \t\n\n').trimEnd()}`,
        text.replaceAll('\n', '\r'),
        gzipSync(text),
      ];
      for (const content of saved) expect(await score(content, [0, 1], [1, 9])).toEqual(expected);
    });
  },
);

test.each([
  ['', /is empty/],
  ['hello', /no known format\n.*LightGBM/],
  [Buffer.from('80049500', 'hex'), /pickle/],
  [Buffer.from('0000003f1400000000000000', 'hex'), /old binary format\n.*save_model/],
  ['version https://git-lfs.github.com/spec/v1', /git lfs pull/],
  ['[ { "nodeid": 0 } ]', /JSON dump/],
  ['{"corrections": []}', /correctionConfig/],
  [XGBOOST.slice(0, -9), /cut short/],
  [XGBOOST.replace('[1,-1,-1]', '[0,-1,-1]'), /tree 0 reaches its node 0 twice/],
  [XGBOOST.replace('[2,-1,-1]', '[3,-1,-1]'), /tree 0 has no node 3/],
  [XGBOOST.replace('[1,0,0]', '[2,0,0]'), /tree 1 cuts on feature 2, but the model has 2/],
  [XGBOOST.replace('[0.1,1,2]', '[0.1,1]'), /split_conditions: has 2 entries, not 3/],
  [XGBOOST.replace('"num_class":"0"', '"num_class":"999999999"'), /from 1 to 1000/],
  [XGBOOST.replace('reg:squarederror', 'reg:new'), /objective.name: unknown value/],
  [XGBOOST.replace('"gbtree"', '"gblinear"'), /linear model/],
  [Buffer.from(`{i\x01a${'['.repeat(99)}`), /nested more than 64 deep/],
  [Buffer.from('{i\x01a[$d#l\x7f\x7f\x7f\x7f'), /cut short/],
  [DUMP.replace('base_score=[0]', ''), /no line such as base_score/],
  [DUMP.replace('[0]\n', '[0.3,0.7]\n'), /one base score/],
  [DUMP.replace('[0]\n', '[0,0,0]\n'), /2 trees for 3 classes/],
  [DUMP.replace('[b<', '[c<'), /"c", which is not among the 2 given: a, b/],
  [DUMP.replace('[b<2]', '[b<2,5]'), /cut that is not a number/],
  [DUMP.replace('[b<2]', '[b:{1,2}]'), /line 4 is neither/],
  [DUMP.replace('leaf=0.25', 'leaf=0,25'), /line 5 is neither/],
  [DUMP.replace('4:leaf=1', ''), /tree 0 has no node 4/],
  [LIGHTGBM.replace('end of trees', ''), /cut short/],
  [LIGHTGBM.replace('=200', '=200 200'), /does not fit the 1 trees/],
  [LIGHTGBM.replace('1 2 3', '1 2,5 3'), /3 numbers in leaf_value/],
  [LIGHTGBM.replace('num_cat', 'is_linear=1\nnum_cat'), /linear leaves/],
  [LWTNN_GRAPH.replace('[4,1]', '[4,0]'), /nodes\[0\]: is among its own sources/],
  [LWTNN_GRAPH.replace('[4,1]', '[4,3]'), /sources of different sizes/],
  [LWTNN_GRAPH.replace('[4,1]', '[4,5]'), /expected a number below 5, found 5/],
  [LWTNN_GRAPH.replace('"input_sequences":[]', '"input_sequences":[{}]'), /take sequences.*\n.*ONNX/],
  [tmvaXml().slice(0, -20), /XML is broken/],
  [tmvaXml().replace('BDT::BDT', 'SVM::SVM'), /"SVM".*BDT and MLP/],
  [tmvaXml().replace('NTrees="2"', 'NTrees="3"'), /holds 2 trees/],
  [tmvaXml().replace('NCoef="0"', 'NCoef="3"'), /Fisher/],
  [
    tmvaXml({ extra: '<Transformations><Transform Name="Decorrelation"/></Transformations>' }),
    /does not list its variables/,
  ],
  [tmvaXml({ options: { DoPreselection: 'True' } }), /preselection/],
])('refusal %#: $1', async (content, message) => {
  await expect(score(content)).rejects.toThrow(message);
});
