import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expectClose } from '../plugins/support/columns.js';
import { succeed } from '../support/cli.js';
import { describeWithDataAndPeers, python, ROOT, scratch, sharedData } from '../support/environment.js';

const CONFIG = join(ROOT, 'analyses/ttbar/analysis.yaml');
const folder = scratch();
beforeAll(() => succeed(folder, 'toy', 'output/toy'));

test('the example runs without a warning, and writes its report', () => {
  expect(succeed(folder, 'run', CONFIG, 'plotDirectory=').stderr).toBe('');
  expect(existsSync(join(folder, 'output/ttbar/report.html'))).toBe(true);
});

const AWKWARD = `
import json, sys
import awkward as ak, correctionlib, numpy as np, uproot, vector
vector.register_awkward()
btag = correctionlib.CorrectionSet.from_file(sys.argv[1])["event_systematics"]

def analyse(path, scale, shifted):
    tree = uproot.open(path)["Events"]
    def group(name, fields, **options):
        present = [field for field in fields.split() if f"{name}_{field}" in tree]
        return ak.zip({"sip3d": 0} | {f: ak.values_astype(tree[f"{name}_{f}"].array(), float) for f in present}, **options)
    e, m = group("Electron", "pt eta cutBased sip3d"), group("Muon", "pt eta tightId pfRelIso04_all sip3d")
    count = lambda l, good: ak.sum((l.pt > 30) & (abs(l.eta) < 2.1) & (l.sip3d < 4) & good, axis=1)
    lepton = count(e, e.cutBased == 4) + count(m, (m.tightId == 1) & (m.pfRelIso04_all < 0.15)) == 1
    jets = group("Jet", "pt eta phi mass jetId btagCSVV2", with_name="Momentum4D")
    jets["pt"] = jets.pt * scale
    jets = jets[(jets.pt > 30) & (abs(jets.eta) < 2.4) & (jets.jetId >= 4)]
    four, tags = lepton & (ak.num(jets) >= 4), ak.sum(jets.btagCSVV2 > 0.5, axis=1)
    def fill(region, observable):
        chosen, weight = jets[four & region], tree["genWeight"].array(library="np")[four & region].astype(float)
        if shifted: weight *= btag.evaluate("btag_var", "up", ak.to_numpy(chosen.pt[:, 1]))
        return np.histogram(ak.to_numpy(observable(chosen)), 25, (50, 550), weights=weight)[0].tolist()
    def top_mass(chosen):
        a, b, c = ak.unzip(ak.combinations(chosen, 3))
        tops = (a + b + c)[(a.btagCSVV2 > 0.5) | (b.btagCSVV2 > 0.5) | (c.btagCSVV2 > 0.5)]
        return ak.flatten(tops.mass[ak.argmax(tops.pt, axis=1, keepdims=True)])
    return {"oneTag/ht": fill(tags == 1, lambda j: ak.sum(j.pt, axis=1)), "twoTags/topMass": fill(tags >= 2, top_mass)}

ours, pairs = uproot.open(sys.argv[2]), []
for suffix, *options in [("", 1, False), ("_jetScaleUp", 1.03, False), ("_btag1Up", 1, True)]:
    pairs += [[ours[name + suffix].values().tolist(), values] for name, values in analyse(sys.argv[3], *options).items()]
print(json.dumps(pairs))
`;

describeWithDataAndPeers("with awkward and the challenge's own corrections", () => {
  const run = (fileList) => {
    const outputs = ['metaFile=one.root', 'plotDirectory=', 'reportFile='];
    return succeed(folder, 'run', CONFIG, 'datasetManifest=', `fileList=${fileList}`, ...outputs);
  };

  test('the histograms and their variations are the same', () => {
    const events = join(folder, 'output/toy/ttbar.root');
    run(events);
    const pairs = python(AWKWARD, sharedData('agc_corrections.json'), join(folder, 'one.root'), events);
    expect(pairs).toHaveLength(6);
    for (const [ours, theirs] of pairs) {
      expect(theirs.filter((content) => content > 0).length).toBeGreaterThan(15);
      expectClose(ours, theirs, 1e-9);
    }
  });

  test('it runs on a file of CMS Open Data', () => {
    expect(run(sharedData('nanoAOD_2015_CMS_Open_Data_ttbar.root')).stdout).toMatch(/oneLepton +14 /);
  });
});
