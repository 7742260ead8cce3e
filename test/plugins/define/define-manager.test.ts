import { scratch } from '../../support/environment.js';
import { writeRootFile } from '../../support/write-trees.js';
import { evaluate, eventsFile } from '../../support/events.js';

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
