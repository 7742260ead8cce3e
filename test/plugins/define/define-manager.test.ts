import { join } from 'node:path';
import { SystematicManager } from '../../../plugins/systematic/systematic-manager.js';
import { scratch } from '../../support/environment.js';
import { writeRootFile } from '../../support/write-trees.js';
import { evaluate, eventsFile } from '../../support/events.js';
import { code, columnsOf } from '../support/columns.js';

const first = eventsFile({
  'n:int32': [1, 2],
  'Jet_pt:float32': [[1], [2, 3]],
  HLT_New: [true, false],
  'x:float32': [0.5, 1],
});
const chain = (columns) => ({ fileList: [first, eventsFile(columns)] });

test('constants and aliases are columns', async () => {
  const config = {
    fileList: first,
    floatConfig: { f: 0.5 },
    intConfig: { i: 3 },
    aliasConfig: [{ existingName: 'Jet', newName: 'jets' }],
  };
  expect(await evaluate(config, 'jets.sum(j => j.pt) * f + i')).toEqual([3.5, 5.5]);
});

test('a default stands in for a branch in the files that lack it', async () => {
  const optionalBranchesConfig = [
    { name: 'HLT_New', type: 8, default: 'true' },
    { name: 'extra', type: 'float32[]', default: [1, 2] },
  ];
  expect(await evaluate({ ...chain({ n: [3] }), optionalBranchesConfig }, 'HLT_New * Sum(extra)')).toEqual([3, 0, 3]);
});

test('a branch that a later file lacks names both files', async () => {
  const config = chain({ n: [3] });
  await expect(evaluate(config, 'HLT_New')).rejects.toThrow(
    `${config.fileList[1]}: The branch "HLT_New" is missing from this file, but ${first} has it`,
  );
});

test('later files may have other types, as long as no value changes', async () => {
  expect(await evaluate(chain({ 'n:uint64': [2n ** 40n], x: [0.1] }), 'n + x')).toEqual([1.5, 3, 2 ** 40 + 0.1]);
  expect(await evaluate(chain({ 'n:uint32': [2 ** 31] }), '(n >> 1) | 4')).toEqual([4, 5, 2 ** 30 + 4]);
  await expect(evaluate(chain({ n: [0.5] }), 'n')).rejects.toThrow('holds 0.5 as float64');
  await expect(evaluate(chain({ 'n:uint64': [2n ** 53n + 1n] }), 'n')).rejects.toThrow('holds 9007199254740993');
  await expect(evaluate(chain({ n: [[1]] }), 'n')).rejects.toThrow('is float64[] in this file');
});

test.each([
  [{ defineConfig: { n: '1' } }, 'already a branch'],
  [{ redefineConfig: { HLT_Neww: '1' } }, 'Did you mean "HLT_New"'],
  [{ defineConfig: { 'a b': '1' } }, "can't be the name"],
  [{ defineConfig: { unused: 'nothing' } }, '"nothing" is not defined'],
  [{ optionalBranchesConfig: [{ name: 'n', type: 'int32', default: 0.5 }] }, 'does not fit int32'],
])('%j is refused', (more, message) => expect(evaluate({ fileList: first, ...more }, '1')).rejects.toThrow(message));

test('data may have unused definitions of what only simulation has', async () => {
  expect(await evaluate({ fileList: first, dtype: 'data', defineConfig: { w: 'genWeight' } }, 'n')).toEqual([1, 2]);
});

test('a later file may count an array by another branch', async () => {
  const counted = (counter, data) =>
    writeRootFile(`${scratch()}/events.root`, {
      Events: [{ name: 'Jet_pt', type: 'float64', depth: 1, counter, data }],
    });
  const fileList = [counted('nJet_pt', [[1, 2]]), counted('nJet', [[3]])];
  expect(await evaluate({ fileList }, 'Jet.sum(j => j.pt)')).toEqual([3, 3]);
});

describe("RDFAnalyzerCore's short forms", () => {
  const fileOf = (text) => join(scratch({ 'rows.txt': text }), 'rows.txt');

  test('an alias may be written new=old, beside rows', async () => {
    const aliasConfig = fileOf('pts = Jet_pt\ncount=n # of things\nnever=absent\nexistingName=x newName=y');
    expect(await evaluate({ fileList: first, aliasConfig }, 'Sum(pts) * count + y')).toEqual([1.5, 11]);
    expect(await evaluate({ fileList: first, aliasConfig: { a: 'n', b: 'x' } }, 'a + b')).toEqual([1.5, 3]);
    for (const text of ['existingName=x newNmae=y', 'existingname=x'])
      await expect(evaluate({ fileList: first, aliasConfig: fileOf(text) }, 'n')).rejects.toThrow(/has no field/);
  });

  test.each(
    [fileOf('HLT_New\nx # a float\nHLT_Later\nJet_pt\nother'), ['HLT_New', 'x', 'HLT_Later', 'Jet_pt', 'other']].map(
      (one) => [one],
    ),
  )('an optional branch may be just a name, and is then 0 or empty: %#', async (optionalBranchesConfig) => {
    const config = { ...chain({ HLT_Later: [true], 'other:int32': [7] }), optionalBranchesConfig };
    expect(await evaluate(config, '[HLT_New, x, HLT_Later, Jet_pt.length, other]')).toEqual([
      [1, 0.5, 0, 1, 0],
      [0, 1, 0, 2, 0],
      [0, 0, 1, 0, 7],
    ]);
  });

  test.each([
    [{ primaryDataset: 'MC' }, 'mc', [1]],
    [{ primaryDataset: 'SingleMuon' }, 'data', [2]],
    [{ primaryDataset: 'TTbar', type: 'mc_top' }, 'mc', [1]],
  ])('%j is %s, and takes its triggers', async (keys, dtype, kept) => {
    const triggerConfig = [
      { name: 'simulated', sample: 'MC', triggers: 'HLT_New' },
      { name: 'muons', sample: 'SingleMuon', triggers: '!HLT_New' },
    ];
    expect(await evaluate({ fileList: first, triggerConfig, ...keys }, `sample.dtype == "${dtype}" ? n : 0`)).toEqual(
      kept,
    );
  });

  test("a primaryDataset that the config uses is the user's own", async () => {
    const config = { fileList: first, primaryDataset: 'x', defineConfig: { y: '${primaryDataset}' }, lastEntry: -1 };
    expect(await evaluate(config, 'sample.dtype == "mc" ? y : 0')).toEqual([0.5, 1]);
  });

  test('code registers the columns of a variation', async () => {
    const fileList = eventsFile({ a: [1], a_jesUp: [2], a_jesDown: [0], b: [10], high: [20], low: [5] });
    const registering = code([SystematicManager], (systematics) => {
      systematics.registerSystematic('jesUp', ['a']);
      systematics.registerVariationColumns('b', 'jes', 'high', 'low');
    });
    const { column } = await columnsOf({ fileList }, ['a + b'], registering);
    expect([column('a + b', 'jesUp'), column('a + b', 'jesDown')]).toEqual([[22], [5]]);
  });
});
