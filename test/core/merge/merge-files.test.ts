import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { RunLogger } from '../../../core/logger.js';
import { mergeFiles } from '../../../core/merge/merge-files.js';
import { readMetaFile } from '../../../core/output/meta-file.js';
import { EVENTS, runsOf, single, writeTrees } from '../../plugins/skim/support.js';
import { analyze } from '../../support/analysis.js';
import { eventloom, succeed } from '../../support/cli.js';
import { scratch } from '../../support/environment.js';
import { randomTree, readTree } from '../../support/random-tree.js';

async function merge(...inputs) {
  const [path, logger] = [join(scratch(), 'merged.root'), new RunLogger()];
  await mergeFiles(inputs, { stagingPath: path, shownPath: 'merged.root' }, logger).catch((error) => {
    expect(existsSync(path)).toBe(false);
    throw error;
  });
  return { path, warnings: [...logger.warnings].join('\n') };
}

describe('trees', () => {
  test('are joined in order, with every type and shape', async () => {
    const trees = [randomTree(1, 5), randomTree(2, 0), randomTree(3, 3)];
    const { path, warnings } = await merge(...trees.map((Events, i) => writeTrees({ Events, Runs: runsOf(1n, i) })));
    const joined = trees[0].map(({ name }, i) => [name, trees.flatMap((tree) => tree[i].data)]);
    expect(await readTree(path)).toMatchObject(Object.fromEntries(joined));
    expect((await readTree(path, 'Runs')).genEventSumw).toEqual([0, 1, 2]);
    expect(warnings).toBe('');
  });

  const [x, y] = [single('x', 'int32', [1]), single('y', 'int32', [2])];
  test.each([
    [{ Events: [y] }, 'The branch "x" of "Events" is absent here'],
    [{ Events: [x, y] }, /has branches that .* lacks: y/],
    [{ Events: [{ ...x, type: 'float32' }] }, 'is float32 here, but int32 in'],
    [{ Events: [x], Runs: [y] }, 'This file has a tree "Runs"'],
  ])('must be alike: %#', async (trees, message) => {
    await expect(merge(writeTrees({ Events: [x] }), writeTrees(trees))).rejects.toThrow(message);
  });
});

describe('meta files', () => {
  const analysis = {
    counterWeightBranch: 'genWeight',
    weightConfig: [{ name: 'generator', value: 'genWeight' }],
    systematicConfig: [{ name: 'met', column: 'MET_pt', up: 'MET_pt + 10', down: 'MET_pt - 10' }],
    cutflowConfig: [{ name: 'met', cut: 'MET_pt > 15' }],
    regionConfig: [{ name: 'jets', cut: 'nJet > 0' }],
    histogramConfig: [{ name: 'met', variable: 'MET_pt', bins: 4, lowerBound: 5, upperBound: 45 }],
  };
  let a, b;
  beforeAll(() => {
    const heavier = EVENTS.map((branch) => (branch.name === 'genWeight' ? { ...branch, data: [1, 1, 4, 4] } : branch));
    [a, b] = [EVENTS, heavier].map((Events) => writeTrees({ Events }));
  });

  async function run(config) {
    const metaFile = join(scratch(), 'meta.root');
    await analyze({ ...analysis, metaFile, ...config });
    return metaFile;
  }
  const manifest = (...datasets) => ({ datasetManifest: { lumi: 2, datasets } });
  const top = (...files) => ({ name: 'top', xsec: 16, files });

  async function contentsOf(path) {
    const results = [...(await readMetaFile(path))].filter(([name]) => !/^(provenance\/|eventloom\/index)/.test(name));
    return Object.fromEntries(results.map(([name, { text, sumw, sumw2 }]) => [name, text ?? [...sumw, ...sumw2]]));
  }

  test('of two runs add up to that of one run over both inputs', async () => {
    const { path } = await merge(await run({ fileList: a }), await run({ fileList: b }));
    expect(await contentsOf(path)).toEqual(await contentsOf(await run({ fileList: [a, b] })));
  });

  test('of two halves of a sample are scaled anew, also when merged again', async () => {
    const other = { name: 'other', xsec: 3, files: [a] };
    const halves = await merge(await run(manifest(top(a))), await run(manifest(top(b))));
    const merged = await contentsOf((await merge(halves.path, await run(manifest(other)))).path);
    expect(merged).toEqual(await contentsOf(await run(manifest(top(a, b), other))));
    // 2 * 16 pb, over weights that sum to 16.
    expect(merged['top/met'].slice(0, 6)).toEqual([0, 0, 6, 4, 16, 0]);
  });

  test('are refused where their sum would be wrong', async () => {
    const [plain, scaled] = [await run({ fileList: a }), await run(manifest(top(a)))];
    const histogramConfig = [{ ...analysis.histogramConfig[0], bins: 2 }];
    await expect(merge(scaled, scaled)).rejects.toThrow('would count twice');
    await expect(merge(scaled, await run(manifest({ ...top(b), xsec: 1 })))).rejects.toThrow('another xsec');
    await expect(merge(plain, scaled)).rejects.toThrow("can't be merged with one without");
    await expect(merge(plain, await run({ fileList: b, histogramConfig }))).rejects.toThrow('4 bins against 2');
    await expect(merge(plain, a)).rejects.toThrow('Merge meta files and skims separately');
    expect((await merge(plain, plain)).warnings).toContain('which count twice');
  });
});

test('the command takes globs, and replaces a file only when forced', async () => {
  const [folder, input] = [scratch({ 'all.root': 'earlier' }), writeTrees({ Events: EVENTS })];
  const refusal = (...args) => {
    const { status, stderr } = eventloom(folder, 'merge', ...args);
    return `${status} ${stderr}`;
  };
  expect(refusal('all.root', input)).toMatch(/^2 [^]*add --force/);
  expect(refusal('new.root', input, input)).toMatch(/^2 .*listed twice/);
  const { stdout } = succeed(folder, 'merge', '-f', 'all.root', input.replace('input.root', '*.root'));
  expect(stdout).toContain('entries of Events: 4');
  expect(readdirSync(folder)).toEqual(['all.root']);
});
