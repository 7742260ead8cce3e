// The examples on the toy Higgs bosons and the toy ntuple find what the toys were made with.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readMetaFile } from '../../core/output/meta-file.js';
import { succeed } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';

const folder = scratch();
beforeAll(() => {
  symlinkSync(join(ROOT, 'analyses'), join(folder, 'analyses'));
  succeed(folder, 'toy', 'output/toy');
});

async function run(name) {
  expect(succeed(folder, 'run', `analyses/${name}/analysis.yaml`).stderr).toBe('');
  const objects = await readMetaFile(join(folder, `output/${name}/meta.root`));
  const meanOf = (path) => objects.get(path).moments[1] / objects.get(path).moments[0];
  return { objects, meanOf, binsOf: (path) => [...objects.get(path).sumw.subarray(1, -1)] };
}

test('four leptons have the mass of the Higgs boson, which moves with their scale', async () => {
  const { meanOf, binsOf } = await run('higgs-4l');
  expect(meanOf('higgs/mass')).toBeCloseTo(125, 0);
  const rises = ['Muon', 'Electron'].map((flavour) => meanOf(`higgs/mass_scale${flavour}Up`) - meanOf('higgs/mass'));
  expect(rises[0] + rises[1]).toBeCloseTo(0.625, 1);
  const [electrons, mixed, muons] = binsOf('higgs/channel');
  expect(mixed / (electrons + muons)).toBeCloseTo(1, 0);
});

test('the collinear mass is near the true one, and the trigger turns on at its threshold', async () => {
  const { meanOf, binsOf, objects } = await run('higgs-tautau');
  expect(Math.abs(meanOf('higgs/collinearMass') - 125)).toBeLessThan(Math.abs(meanOf('higgs/visibleMass') - 125) / 2);
  expect(binsOf('z/triggerEfficiency').map((share) => Math.round(2 * share))).toEqual([0, 0, 1, 2, 2, 2]);
  const { sumw, profile } = objects.get('higgs/jetResponse');
  expect(profile.sumwy[4] / sumw[4]).toBeCloseTo(1, 1);
});

test('the ntuple gives the top quark, with every stored variation', async () => {
  const { objects, binsOf } = await run('atlas-top');
  const bins = binsOf('topMass');
  expect(50 + 20 * bins.indexOf(Math.max(...bins))).toBe(170);
  expect([...objects.keys()].filter((path) => path.startsWith('tags2/topMass_')).sort()).toEqual(
    ['JET_JESDown', 'JET_JESUp', 'PRW_DATASFDown', 'PRW_DATASFUp'].map((name) => `tags2/topMass_${name}`),
  );
});
