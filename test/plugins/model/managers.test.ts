import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { ConfigError } from '../../../core/index.js';
import { BDTManager } from '../../../plugins/bdt/bdt-manager.js';
import { ModelManager } from '../../../plugins/model/model-manager.js';
import { analyze } from '../../support/analysis.js';
import { scratch } from '../../support/environment.js';
import { evaluate, evaluateAll, eventsFile } from '../../support/events.js';
import { LIGHTGBM, LWTNN_GRAPH, tmvaXml, xgboostDocument } from './support.js';

const XGBOOST = JSON.stringify(xgboostDocument());
const folder = scratch({ xgboost: XGBOOST, lightgbm: LIGHTGBM, tmva: tmvaXml(), graph: LWTNN_GRAPH });
let fileList;
beforeAll(async () => {
  fileList = await eventsFile({
    a: [0, 1, 0, 1],
    b: [0, 0, 9, 4],
    event: [10n, 11n, 2n ** 60n + 1n, 2n ** 60n],
    Jet_pt: [[0, 1], [], [1], [0, 0, 1]],
  });
});

/** The XGBoost model gives 100, plus 1 for a < 0.1 or else 2, plus 10 for b < 5 or else 20. */
const withModel = (row, more = {}) => ({
  fileList,
  bdtConfig: [{ name: 'score', ...row, file: [row.file ?? 'xgboost'].flat().map((name) => join(folder, name)) }],
  ...more,
});

/** A manager that hands another to `use`, as analysis code would. */
const codeOn = (type, use) =>
  class Code {
    static inject = [type];
    constructor(manager) {
      this.initialize = () => use(manager);
    }
  };

test.each([
  ['inputs in order', { inputVariables: 'a, b' }, [111, 112, 121, 112]],
  ['inputs by name', { features: { b: 'b', a: 'a' } }, [111, 112, 121, 112]],
  ['a missing input', { inputVariables: 'Jet_pt[1], Jet_pt[2]' }, [122, 121, 121, 111]],
  ['runVar', { inputVariables: 'a, b', runVar: 'Jet_pt[0] < 1' }, [111, -1, -1, 112]],
  ['selectionMaskColumn', { inputVariables: 'a, b', runVar: 'a > 0', selectionMaskColumn: 'b > 0' }, [-1, -1, -1, 112]],
  ['perObject', { inputVariables: 'Jet_pt, b', perObject: true }, [[111, 112], [], [122], [111, 111, 112]]],
  [
    'runVar on objects',
    { inputVariables: 'Jet_pt, b', perObject: true, runVar: 'Jet_pt' },
    [[-1, 112], [], [122], [-1, -1, 112]],
  ],
  [
    'runVar on their events',
    { inputVariables: 'Jet_pt, b', perObject: true, runVar: 'b' },
    [[-1, -1], [], [122], [111, 111, 112]],
  ],
  [
    'folds of two formats',
    { file: ['xgboost', 'lightgbm'], fold: 'event % 2', inputVariables: 'a, b' },
    [111, 2, 1, 112],
  ],
  ['TMVA', { file: 'tmva', inputVariables: 'a, b' }, [-0.5, 1, -1, 1]],
  [
    'one output of a graph',
    { file: 'graph', inputVariables: 'a, b', output: 'pair' },
    [
      [2, 0],
      [4, 0],
      [2, 9],
      [4, 4],
    ],
  ],
  ['one element of it', { file: 'graph', inputVariables: 'a, b', output: 'pair', element: 1 }, [0, 0, 9, 4]],
])('%s', async (_, row, expected) => {
  expect(await evaluate(withModel(row), 'score')).toEqual(expected);
});

test('a variation reaches the inputs, runVar and a cut on the score', async () => {
  const config = withModel(
    { inputVariables: 'a, b', runVar: 'b > 0' },
    {
      systematicConfig: [{ name: 'shift', column: 'b', up: 'b + 2', down: 'b - 2' }],
      cutflowConfig: [{ name: 'high', cut: 'score > 111' }],
    },
  );
  expect(await evaluate(config, 'score')).toEqual([121, 112]);
  expect(await evaluate(config, 'score', { variation: 'shiftUp' })).toEqual([112, 121, 122]);
});

test('rows for different samples may share a name', async () => {
  const row = (name, sample) => ({ name: 'score', file: join(folder, name), inputVariables: 'a, b', sample });
  const config = { fileList, bdtConfig: [row('xgboost', 'mc'), row('lightgbm', 'data')] };
  expect(await evaluate(config, 'score')).toEqual([111, 112, 121, 112]);
  expect(await evaluate({ ...config, dtype: 'data' }, 'score')).toEqual([1, 2, 1, 3]);
});

test("the file's hash is in the provenance, and a field without effect gets a warning", async () => {
  const { results, warnings } = await analyze(withModel({ inputVariables: 'a, b', paddingSize: 3 }));
  expect(JSON.stringify(results, (_, value) => (value instanceof Map ? [...value] : value))).toContain(
    createHash('sha256').update(XGBOOST).digest('hex'),
  );
  expect(warnings).toEqual([expect.stringContaining('paddingSize is for ONNX models')]);
});

test.each([
  [{ inputVariables: 'a' }, /takes 2 features \(a, b\), but was given 1 \(a\)/],
  [{ inputVariables: 'b, a' }, /takes a, b in that order, but was given 2 \(b, a\)/],
  [{ inputVariables: 'b, a + 1' }, /in that order/],
  [{ inputVariables: 'Jet_pt, b' }, /Jet_pt is an array.*\n.*perObject/],
  [{ inputVariables: 'Jet, b' }, /this is a collection/],
  [{ inputVariables: 'a, b', perObject: true }, /at least one input must be an array/],
  [{ inputVariables: 'score, b' }, /score.*score/],
  [{ features: { a: 'a', bb: 'b' } }, /no input "bb"/],
  [{ features: { a: 'a' } }, /also takes b/],
  [{ features: { a: 'a', b: 'b' }, inputVariables: 'a, b' }, /both inputVariables and features/],
  [{ runVar: 'a > 0' }, /has no inputs/],
  [{ inputVariables: 'a, b', element: 1 }, /elements 0 to 0/],
  [{ inputVariables: 'a, b', file: ['xgboost', 'tmva'] }, /2 files.*\n.*fold=event % 2/],
  [{ inputVariables: 'a, b', file: ['xgboost', 'graph'], fold: 'a' }, /one file gives 1 values and another 2 \+ 1/],
])('%j is refused before any event is read', async (row, message) => {
  const error = await analyze(withModel(row)).catch((caught) => caught);
  expect(error).toBeInstanceOf(ConfigError);
  expect(error.message).toMatch(message);
});

test('a row without inputs is a function, which gives what the columns do', async () => {
  const scoresOf = (row, source) => evaluate(withModel(row), source);
  const perObject = { inputVariables: 'Jet_pt, b', perObject: true };
  expect(await scoresOf({}, 'Jet.map(j => score(j.pt, b))')).toEqual(await scoresOf(perObject, 'score'));
  const folded = { file: ['xgboost', 'tmva'], fold: 'a > 0' };
  expect(await scoresOf(folded, 'score(a, b)')).toEqual(await scoresOf({ ...folded, inputVariables: 'a, b' }, 'score'));
  const wide = { file: 'graph', output: 'pair' };
  expect(await scoresOf(wide, 'score(a, b)')).toEqual(await scoresOf({ ...wide, inputVariables: 'a, b' }, 'score'));
  await expect(scoresOf({}, 'score(a)')).rejects.toThrow(/^expression:1:1: The model score.*takes 2 features/);
  await expect(scoresOf({}, 'score + 1')).rejects.toThrow('Call it with its arguments');
});

test('a fold without a file stops the run', async () => {
  const config = withModel({ file: ['xgboost', 'lightgbm'], fold: 'event % 3', inputVariables: 'a, b' });
  await expect(evaluate(config, 'score')).rejects.toThrow('fold is 2 for an event, but the files are 0 to 1');
});

describe('from code', () => {
  const scoresOf = (config, names, type, use) => evaluateAll(config, names, { managers: [codeOn(type, use)] });

  test('applyModel and applyAllModels add a suffix', async () => {
    const config = withModel({ inputVariables: 'a, b' });
    const scores = await scoresOf(config, ['score', 'scoreA', 'scoreB'], BDTManager, (models) => {
      models.applyModel('score');
      models.applyModel('score', 'A');
      models.applyAllModels('B');
      expect(() => models.applyModel('scor')).toThrow(/no model "scor".*\n.*"score"/);
    });
    expect(scores).toEqual(Array(3).fill([111, 112, 121, 112]));
  });

  test('a function sees only the events that pass the cuts and runVar, once', async () => {
    const seen = [];
    const compute = ([a, b]) => (seen.push(b), a + b);
    const config = { fileList, cutflowConfig: [{ name: 'someJets', cut: 'Jet.length > 0' }] };
    const scores = await scoresOf(config, ['sum', 'sum * 2'], ModelManager, (models) =>
      models.registerModel('sum', compute, ['a', 'b'], 'b > 0'),
    );
    expect(scores).toEqual([
      [-1, 9, 5],
      [-2, 18, 10],
    ]);
    expect(seen).toEqual([9, 4]);
  });

  test('sofieConfig gives its inputs, arrays are joined, and it may give several scores', async () => {
    const config = { fileList, sofieConfig: [{ name: 'ends', inputVariables: 'Jet_pt, b' }] };
    const [ends] = await scoresOf(config, ['ends'], ModelManager, (models) =>
      models.registerModel('ends', (row) => [row.length, row.at(-1)], undefined, undefined, { width: 2 }),
    );
    expect(ends).toEqual([
      [3, 0],
      [1, 0],
      [2, 9],
      [4, 4],
    ]);
    await expect(analyze(config)).rejects.toThrow('The model ends has no function');
  });

  test.each([
    [(a, b) => a + b, /takes 2 arguments/],
    [() => [1, 2], /gave 2 numbers, not 1/],
    [() => JSON.parse('{'), /Computing odd failed/],
  ])('%s is refused', async (compute, message) => {
    const register = (models) => models.registerModel('odd', compute, ['a', 'b']);
    await expect(scoresOf({ fileList }, ['odd'], ModelManager, register)).rejects.toThrow(message);
  });
});
