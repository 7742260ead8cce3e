import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMetaFile } from '../../core/output/meta-file.js';
import { eventloom, succeed } from '../support/cli.js';
import { describeWithPeers, python, scratch } from '../support/environment.js';
import { writeRootFile } from '../support/write-trees.js';

const FILES = {
  'a.root': { Events: { genWeight: [2, -1, 3], x: [0, 1, 1], run: [1, 2, 3] } },
  'b.root': { Events: { genWeight: [1, 1, 1], x: [1, 1, 1] } },
  'skim.root': { Events: { genWeight: [1, 1], x: [0, 1] }, Runs: { genEventSumw: [3, 5] } },
  'zero.root': { Events: { genWeight: [1, -1], x: [0, 1] } },
  'data.root': { Events: { x: [0, 0, 0, 0, 1, 1], run: [1, 2, 3, 4, 5, 6] } },
};

const folder = scratch();
beforeAll(() => {
  const branchOf = ([name, data]) => ({ name, data, depth: 0, type: name.startsWith('gen') ? 'float64' : 'int32' });
  for (const [name, trees] of Object.entries(FILES)) {
    const typed = Object.entries(trees).map(([tree, columns]) => [tree, Object.entries(columns).map(branchOf)]);
    writeRootFile(join(folder, name), Object.fromEntries(typed));
  }
});

const GENERATOR = { name: 'generator', value: 'genWeight', sample: 'mc' };

function configure(datasets, keys = {}) {
  const config = {
    datasetManifest: { lumi: 10, datasets },
    metaFile: 'meta.root',
    counterWeightBranch: 'genWeight',
    weightConfig: [GENERATOR],
    histogramConfig: [{ name: 'x', variable: 'x', bins: 2, lowerBound: 0, upperBound: 2 }],
    ...keys,
  };
  writeFileSync(join(folder, 'config.yaml'), JSON.stringify(config, undefined, 1));
}

async function run(datasets, keys) {
  configure(datasets, keys);
  const { stderr } = succeed(folder, 'run', 'config.yaml');
  const objects = await readMetaFile(join(folder, 'meta.root'));
  const at = (path) => objects.has(path) && [...objects.get(path).sumw.subarray(1, -1)].map((w) => +w.toFixed(9));
  return { at, warnings: stderr.split('\n').filter((line) => line.startsWith('warning')) };
}

const a = { name: 'a', xsec: 2, files: 'a.root' };
const data = { name: 'obs', dtype: 'data', files: 'data.root' };

describe('a run over datasets', () => {
  test('scales each by its own sum of weights', async () => {
    const { at, warnings } = await run([
      a,
      { ...a, name: 'stated', sum_weights: 8 },
      { name: 'runs', xsec: 2, files: 'skim.root', sum_weights_branch: 'genEventSumw' },
      { name: 'counted', xsec: 2, files: 'skim.root' },
      { ...a, name: 'cut', cut: 'x == 1' },
      { ...data, run_range: [2, 5] },
    ]);
    expect(at('a/x')).toEqual([10, 10]);
    expect(at('stated/x')).toEqual([5, 5]);
    expect(at('runs/x')).toEqual([2.5, 2.5]);
    expect(at('counted/x')).toEqual([10, 10]);
    expect(at('cut/x')).toEqual([0, 10]);
    expect(at('obs/x')).toEqual([3, 1]);
    expect(at('eventloom/samples/a/x')).toEqual([2, 2]);
    expect(warnings.filter((line) => !line.includes('read the same events'))).toEqual([
      expect.stringMatching(/counted is normalised .* 2, but its Runs tree says 8/),
    ]);
  });

  test('warns if the generator weight is only in the sum', async () => {
    const { warnings } = await run([a], { weightConfig: [] });
    expect(warnings).toEqual([
      expect.stringMatching('genWeight, which is not a factor of the event weight'),
      expect.stringMatching('belongs in both'),
    ]);
  });

  test('refuses a zero sum of weights', () => {
    configure([{ ...a, files: 'zero.root' }]);
    expect(eventloom(folder, 'run', 'config.yaml')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/config\.yaml:5:\d+: The sum of weights of a is zero/),
    });
  });

  test('splits samples, varies them by others, adds regions and sees their fields', async () => {
    const alternative = { name: 'b', xsec: 3, files: 'b.root', variation: 'tuneUp', variation_of: 'a', year: 1 };
    const { at, warnings } = await run([{ ...a, year: 1 }, alternative], {
      splitConfig: [
        { name: 'low', sample: 'a', cut: 'x < sample.year' },
        { name: 'high', sample: 'a', cut: 'x >= sample.year' },
      ],
      regionConfig: [
        { name: 'zero', cut: 'x == 0' },
        { name: 'any', cut: 'x >= 0' },
      ],
      regionSumConfig: [{ name: 'both', regions: ['zero', 'any'] }],
    });
    expect([at('low/x'), at('low/x_tuneUp'), at('low/both/x')]).toEqual([
      [10, 0],
      [0, 0],
      [20, 0],
    ]);
    expect([at('high/x'), at('high/x_tuneUp'), at('high/both/x_tuneUp')]).toEqual([
      [0, 10],
      [0, 30],
      [0, 30],
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['a cut', { cutflowConfig: [{ name: 'tight', cut: 'x == 1' }] }],
    ['a column', { cutflowConfig: [{ name: 'only', cut: 'tight' }], defineConfig: { tight: 'x == 1' } }],
  ])('estimates a background from data, in the place of %s', async (_, keys) => {
    const estimate = { name: 'fakes', subtracts: 'a', replaces: 'qcd', inPlaceOf: 'tight', cut: 'x == 0', weight: 0.5 };
    const datasets = [{ ...a, xsec: 0.2 }, { ...a, name: 'qcd' }, data];
    const weightConfig = [GENERATOR, { name: 'rate', value: 1, up: 2, down: 0, sample: 'fakes' }];
    const { at } = await run(datasets, { ...keys, weightConfig, dataDrivenConfig: [estimate] });
    expect([at('obs/x'), at('a/x'), at('qcd/x')]).toEqual([[0, 2], [0, 1], false]);
    expect([at('fakes/x'), at('fakes/x_rateUp')]).toEqual([
      [1.5, 0],
      [3, 0],
    ]);
  });
});

describe('stitching', () => {
  const datasets = [
    { ...a, group: 'w' },
    { name: 'b', xsec: 1, files: 'b.root', group: 'w' },
  ];
  beforeAll(async () => {
    await run([...datasets, data], { counterIntWeightBranch: 'x' });
    succeed(folder, 'datasets', 'stitch', 'meta.root', 'w', '-o', 'stitch.json');
  });

  test('counts the overlap once', async () => {
    const { at } = await run(datasets, {
      correctionConfig: [{ name: 'stitch', file: 'stitch.json', correctionName: 'w' }],
      weightConfig: [GENERATOR, { name: 'stitching', value: 'stitch(sample.name, x)' }],
    });
    expect(at('w/x')).toEqual([10, 10]);
  });

  describeWithPeers('in correctionlib', () => {
    test('the file is valid and gives the shares', () => {
      const code = `
import sys, json, correctionlib, correctionlib.schemav2 as schema
schema.CorrectionSet.model_validate_json(open(sys.argv[1]).read())
w = correctionlib.CorrectionSet.from_file(sys.argv[1])['w']
print(json.dumps([[w.evaluate(name, k) for k in (0, 1, 7)] for name in 'ab']))`;
      expect(python(code, join(folder, 'stitch.json'))).toEqual([
        [1, 0, 0],
        [0, 1, 1],
      ]);
    });
  });
});

describe('the datasets command', () => {
  const json = (...args) => JSON.parse(succeed(folder, 'datasets', ...args, '--json', '--files').stdout);

  test('lists what a query chooses, and refuses a key that chooses nothing', () => {
    configure([{ ...a, year: 2018 }, data]);
    expect(succeed(folder, 'datasets', 'config.yaml', 'datasetQuery=dtype:mc').stdout.split('\n')).toEqual([
      'name  dtype  year  group  xsec [pb]  lumi [/pb]  input',
      'a     mc     2018  a      2          10          a.root',
      '',
    ]);
    expect(eventloom(folder, 'datasets', 'config.yaml', 'year=2018').stderr).toMatch('datasetQuery=year:2018');
  });

  test('validates', () => {
    configure([a, data]);
    expect(succeed(folder, 'datasets', 'validate', 'config.yaml').stdout).toMatch('2 samples with 2 files');
    configure([{ ...a, files: 'gone*.root' }]);
    expect(eventloom(folder, 'datasets', 'validate', 'config.yaml').status).toBe(2);
  });

  test.each([
    ['list.txt', 'a (Jets, xsec=1, lumi=2) = gone.root | a*.root\nd (Data) = d*.root'],
    ['text.txt', 'lumi=2\nname=a xsec=1 kfac=2 era=007 label=#eta: $${x} own=null fileList=a.root,b.root\n'],
    [
      'bamboo.yml',
      'eras: { A: { luminosity: 2 } }\nsamples:\n  a: { files: [a.root], generated-events: 4, cross-section: 1 }',
    ],
  ])('saves %s so that it means the same in another folder', (name, content) => {
    writeFileSync(join(folder, name), content);
    succeed(folder, 'datasets', 'save', name, '-o', 'new/saved.yaml');
    expect(json('new/saved.yaml')).toEqual(json(name));
  });

  test('does not save over its source', () => {
    writeFileSync(join(folder, 'own.yaml'), 'datasets: [{ name: a }] # mine');
    expect(eventloom(folder, 'datasets', 'save', 'own.yaml', '-o', 'own.yaml').status).toBe(2);
    expect(readFileSync(join(folder, 'own.yaml'), 'utf8')).toMatch('# mine');
  });
});
