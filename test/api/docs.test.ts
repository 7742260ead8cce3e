import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Analyzer } from 'eventloom';
import { succeed } from '../support/cli.js';
import { describeWithPeers, python, ROOT, scratch } from '../support/environment.js';

const pages = ['plugins', 'code'].map((name) => readFileSync(join(ROOT, `docs/${name}.md`), 'utf8')).join('\n');
const blocks = [...pages.matchAll(/^```(?:ts|js|yaml)\n(.*?)^```/gms)].map(([, text]) => text);
const files = Object.fromEntries(blocks.map((text) => [/^(?:#|\/\/) file: (\S+)/.exec(text)?.[1], text]));
const folder = scratch(files);
const ttbar = 'output/toy/ttbar.root';

beforeAll(() => {
  succeed(folder, 'toy', 'output/toy');
});

const example = (name) => join(ROOT, 'analyses', name, 'analysis.yaml');

test('every block of code in the pages is one that is run here', () => {
  expect(Object.keys(files).sort().join(' ')).toBe(
    'clipped-weights.ts columns.js dijets.ts hardest.js manifest.ts prescale.test.ts prescale.ts prescale.yaml ' +
      'range-check.ts scan.ts selection.ts selection.yaml together.yaml trigger-efficiency.ts',
  );
});

test('the first manager, its help and its test', () => {
  expect(succeed(folder, 'run', 'prescale.yaml', 'threads=2', 'taskSize=1').stdout).toMatch(/thinned +3000 /);
  expect(succeed(folder, 'keys', 'prescaleConfig', '--plugin', 'prescale.ts').stdout).toContain('one event in so many');
  expect(succeed(folder, 'exec', 'prescale.test.ts').stdout).toMatch(/pass 1\b/);
});

describeWithPeers('against uproot and awkward', () => {
  let expected;
  beforeAll(() => {
    expected = python(
      `
import json, sys, uproot, awkward as ak, numpy as np
a = uproot.open(sys.argv[1] + ':Events').arrays()
f = lambda x: ak.values_astype(x, np.float64)
def objects(events, name, *more): return ak.zip({k: f(events[name + '_' + k]) for k in ('pt', 'eta', 'phi', 'mass') + more})
def apart(jets, others):
    j, m = ak.unzip(ak.cartesian([jets, others], nested=True))
    return jets[ak.all(np.hypot(j.eta - m.eta, (j.phi - m.phi + np.pi) % (2 * np.pi) - np.pi) >= 0.4, axis=2)]
out, met = {}, f(a.MET_pt)
hard = a[ak.any(a.Jet_pt > 40, axis=1)]
out['highest'] = float(ak.max(hard.MET_pt))
weight = np.minimum(ak.to_numpy(ak.prod(1 + 1 / (1 + np.exp((30 - f(hard.Jet_pt)) / 5)), axis=1)), 2)
out['metX'] = np.histogram(ak.to_numpy(f(hard.MET_pt) * np.cos(f(hard.MET_phi))), 20, (-100, 100), weights=weight)[0].tolist()
two = ak.sort(f(hard.Jet_pt), ascending=False)[:, :2]
out['hardest'] = np.histogram(ak.to_numpy(ak.flatten(two[two < 200])), 20, (0, 200), weights=np.repeat(weight, ak.to_numpy(ak.sum(two < 200, axis=1))))[0].tolist()
passed, every = (np.histogram(ak.to_numpy(f(hard.MET_pt)), 4, (0, 200), weights=w)[0] for w in (weight * ak.to_numpy(hard.HLT_IsoMu24), weight))
out['efficiency'] = (passed / every).tolist()
one = a[a.nMuon == 1]
mt = ak.to_numpy(np.sqrt(2 * f(one.Muon_pt[:, 0]) * f(one.MET_pt) * 1.1 * (1 - np.cos(f(one.Muon_phi[:, 0]) - f(one.MET_phi)))))
out['mtUp'] = np.histogram(mt[mt > 50], 20, (0, 200), weights=ak.to_numpy(f(one.genWeight))[mt > 50])[0].tolist()
out['met40'] = int(ak.sum(met * 1.02 > 40))
muons, jets = objects(a, 'Muon'), objects(a, 'Jet', 'rawFactor', 'btagDeepFlavB')
raw = ak.with_field(jets, jets.pt * (1 - jets.rawFactor), 'pt')
raw = apart(raw[(raw.pt > 25) & (abs(raw.eta) < 2.4)], muons[muons.pt > 20])
j = raw[ak.num(raw) == 2][0]
p = [ak.sum(x) for x in (j.pt * np.cos(j.phi), j.pt * np.sin(j.phi), j.pt * np.sinh(j.eta))]
out['mass'] = float(np.sqrt(ak.sum(np.hypot(j.pt * np.cosh(j.eta), j.mass)) ** 2 - sum(x * x for x in p)))
muons = muons[(muons.pt > 20) & (abs(muons.eta) < 2.4)]
jets = apart(jets[(jets.pt > 25) & (abs(jets.eta) < 2.5)], muons)
out['fourJets'] = int(ak.sum(a.HLT_IsoMu24 & (ak.num(muons) == 1) & ak.all(muons.pt > 30, axis=1) & (ak.num(jets) >= 4)))
table, first = json.load(open(sys.argv[2]))['muon'], objects(a[a.nMuon > 0], 'Muon')[:, 0]
out['weightsUp'] = sum(table.get(f'{int(pt * 1.02 / 10)}_{int(eta * 10)}', 1) for pt, eta in zip(first.pt.tolist(), first.eta.tolist()))
print(json.dumps(out))`,
      join(folder, ttbar),
      join(ROOT, 'analyses/json-weights/weights.json'),
    );
  });
  const close = (values) => values.map((value) => expect.closeTo(value, 6));
  const inFolder = (name) =>
    new Analyzer(join(folder, name), {
      fileList: join(folder, ttbar),
      metaFile: join(folder, 'meta.root'),
      threads: 2,
      taskSize: 1,
    });

  test('columns, an accumulator, an efficiency and a replaced manager', async () => {
    const results = await inFolder('together.yaml').run();
    expect(results.bins('metX')).toEqual(close(expected.metX));
    expect(results.bins('hardest')).toEqual(close(expected.hardest));
    expect(results.bins('efficiency')).toEqual(close(expected.efficiency));
    expect(Number(results.text('highestMet'))).toBe(expected.highest);
    expect(Number(results.text('highestMet_metUp'))).toBe(expected.highest * 1.1);
  });

  test('the module', async () => {
    expect((await inFolder('selection.yaml').run()).bins('mt_metUp')).toEqual(close(expected.mtUp));
  });

  test('the scripts', () => {
    expect(JSON.parse(succeed(folder, 'exec', 'dijets.ts').stdout)[0]).toBeCloseTo(expected.mass, 8);
    const { stdout, stderr } = succeed(folder, 'exec', 'scan.ts', 'threads=2', 'taskSize=1');
    expect(stdout).toContain(`[ 'met', ${expected.met40} ]`);
    expect(stderr).toBe('');
    expect(succeed(folder, 'exec', 'manifest.ts').stdout).toBe("[ 'dy', 'ttbar' ]\n");
  });

  test('the examples in analyses/', async () => {
    const single = { fileList: join(folder, ttbar), metaFile: join(folder, 'meta.root') };
    const { stdout } = succeed(
      folder,
      'run',
      example('single-lepton'),
      'datasetManifest=',
      `fileList=${ttbar}`,
      'reportFile=',
    );
    expect(stdout).toMatch(new RegExp(`fourJets +${expected.fourJets} `));
    expect((await new Analyzer(example('json-weights'), single).run()).bins('yields_muonScaleUp')).toEqual(
      close([expected.weightsUp]),
    );
  });
});
