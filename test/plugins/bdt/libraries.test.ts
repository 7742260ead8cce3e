import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadModel } from '../../../plugins/model/load-model.js';
import { describeWithDataAndPeers, python, scratch, sharedData } from '../../support/environment.js';
import { largestDifference, scoreFile } from '../model/support.js';

describeWithDataAndPeers('trees trained by XGBoost and LightGBM', () => {
  let folder, cases;
  beforeAll(() => {
    folder = scratch();
    cases = python(readFileSync(join(__dirname, 'train.py'), 'utf8'), folder, sharedData(''));
  });

  test("give the library's scores on, beside and far from the cuts, and for missing values", async () => {
    const differing = {};
    for (const [name, { path, columns, scores }] of Object.entries(cases)) {
      const difference = await scoreFile(path, columns).then((ours) => largestDifference(ours, scores), String);
      if (!(difference < 1e-6)) differing[name] = difference;
    }
    expect(differing).toEqual({});
    expect(Object.keys(cases).length).toBeGreaterThan(50);
  });

  const warningsOf = async (path) => (await loadModel(path, [])).model.warnings.join('\n');

  test.each(['table.json', 'table.txt'])('%s says which codes its categories have', async (name) => {
    expect(await warningsOf(join(folder, name))).toMatch(/0 for 0, 1 for 4, 2 for 5.*\n.*0 for "B", 1 for "C"/);
  });

  test('a model that was stopped early says that all its trees are used', async () => {
    expect(await warningsOf(sharedData('xgboost_example.ubj'))).toMatch(/all 236 rounds.*booster\[:216\]/);
    expect(await warningsOf(sharedData('agc_model_even.json'))).toBe('');
  });
});
