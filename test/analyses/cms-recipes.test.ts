import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readHistogram } from '../../core/io/histograms/read-objects.js';
import { succeed } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';

const folder = scratch();
const readJson = (path) => JSON.parse(readFileSync(join(folder, path), 'utf8'));
const contentOf = async (path) => (await readHistogram(join(folder, 'output/cms-recipes/meta.root'), path)).sumw;
const yieldOf = async (path) => (await contentOf(path))[1];
let run;

beforeAll(() => {
  cpSync(join(ROOT, 'analyses/cms-recipes'), folder, { recursive: true });
  succeed(folder, 'toy', 'output/toy');
  run = succeed(folder, 'run', 'analysis.yaml', 'threads=1');
}, 120_000);

test('the example runs without a warning, and lists the certified blocks as processed', () => {
  expect(run.stderr).not.toContain('warning');
  expect(readJson('output/cms-recipes/processed-lumis.json')).toEqual(readJson('payloads/golden.json'));
});

test('two primary datasets with the same events agree with the simulation of one', async () => {
  const [data, ...simulation] = await Promise.all(
    ['data', 'dy', 'ttbar', 'signal'].map((group) => yieldOf(`${group}/yields`)),
  );
  // The toy scale factors, which the toy data do not need, lower the simulation by some 3%.
  expect(Math.abs(data / simulation.reduce((sum, each) => sum + each) - 1)).toBeLessThan(0.08);
});

test.each(
  'pileup muonId muonIso electronReco electronId muonRochester electronScale jesTotal btagHeavy btagLight_2018'.split(
    ' ',
  ),
)('%s changes the simulation', async (variation) => {
  expect(await contentOf(`dy/met_${variation}Up`)).not.toEqual(await contentOf(`dy/met_${variation}Down`));
});
