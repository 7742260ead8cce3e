import { join } from 'node:path';
import { analyze } from '../support/analysis.js';
import { describeWithDataAndPeers, python, ROOT, scratch, sharedData } from '../support/environment.js';
import { eventsFile } from '../support/events.js';
import { writeRootFile } from '../support/write-trees.js';
import { readTree } from '../support/random-tree.js';

/** Each question is an expression of ours, and the same in Python, about one event `e` of plain lists. */
const NANOAOD = {
  genJet: ['Jet.map(j => j.genJet.pt ?? -1)', "[at(e('GenJet_pt'), i) for i in e('Jet_genJetIdx')]"],
  thereAndBack: [
    'Muon.map(m => m.jet.muon1.pt ?? -1)',
    "[at(e('Muon_pt'), at(e('Jet_muonIdx1'), i)) for i in e('Muon_jetIdx')]",
  ],
  grandparent: [
    'Electron.map(l => l.genPart.parent.parent.pdgId ?? -1)',
    "[at(e('GenPart_pdgId'), at(mothers(e), at(mothers(e), i))) for i in e('Electron_genPartIdx')]",
  ],
  ancestors: [
    'GenPart.map(p => p.ancestors.pdgId)',
    "[[e('GenPart_pdgId')[a] for a in line(mothers(e), i)] for i in mothers(e)]",
  ],
  distinct: [
    'GenPart.map(p => p.distinctParent.idx ?? -1)',
    "[next((a for a in line(mothers(e), i) if e('GenPart_pdgId')[a] != own), -1) for i, own in zip(mothers(e), e('GenPart_pdgId'))]",
  ],
  daughters: ['GenPart.map(p => p.daughters.length)', '[mothers(e).count(i) for i in range(len(mothers(e)))]'],
  lastCopy: ['GenPart.isLastCopy', "[flags >> 13 & 1 for flags in e('GenPart_statusFlags')]"],
  matchedTaus: [
    'Tau.map(t => (deltaR(t, t.genVisTau) ?? deltaR(t, t.genPart) ?? 9) < 0.3)',
    "[int(i >= 0) for i in e('Tau_genPartIdx')]",
  ],
};

const edm4hep = ([muons, photons, parents, daughters, constituents, from, to]) => ({
  muons: ['Muon.energy', `[e('ReconstructedParticles.energy')[i] for i in e('${muons}.index')]`],
  photons: ['Photon.momentum.x', `[e('ReconstructedParticles.momentum.x')[i] for i in e('${photons}.index')]`],
  truth: [
    'Photon.map(r => r.truth.idx ?? -1)',
    `[max((t for r, t in zip(e('${from}.index'), e('${to}.index')) if r == i), default=-1, key=lambda t: hypot(*(e('Particle.' + part)[t] for part in ['momentum.x', 'momentum.y', 'momentum.z', 'mass']))) for i in e('${photons}.index')]`,
  ],
  reco: [
    'Particle.map(p => p.reco.idx ?? -1)',
    `[next((r for r, t in zip(e('${from}.index'), e('${to}.index')) if t == i), -1) for i in range(len(e('Particle.PDG')))]`,
  ],
  parents: ['Particle.map(p => p.parents.idx)', `related(e, 'Particle.parents', '${parents}')`],
  siblings: [
    'Particle.map(p => p.parent.daughters.length ?? -1)',
    `(lambda daughters: [len(daughters[own[0]]) if own else -1 for own in related(e, 'Particle.parents', '${parents}')])(related(e, 'Particle.daughters', '${daughters}'))`,
  ],
  generations: [
    'Particle.map(p => p.ancestors.length)',
    `(lambda first: [len(line(first, i)) for i in first])([at(own, 0) for own in related(e, 'Particle.parents', '${parents}')])`,
  ],
  constituents: ['Jet.map(j => j.constituents.idx)', `related(e, 'Jet.particles', '${constituents}')`],
});

const PHYSLITE = {
  ...Object.fromEntries(
    Object.entries({
      Electron: 'Electrons',
      Muon: 'Muons',
      Photon: 'Photons',
      Tau: 'TauJets',
      Jet: 'Jets',
      LargeRJet: 'LargeRJets',
    }).map(([name, stored]) => [`pt${name}`, [`${name}.p4.pt`, `e('Analysis${stored}AuxDyn.pt')`]]),
  ),
  muonMass: ['Muon.p4.mass', "[105.6583755] * len(e('AnalysisMuonsAuxDyn.pt'))"],
  btag: [
    'Jet.map(j => j.btag.GN2v00_pb)',
    "[e('BTagging_AntiKt4EMPFlowAuxDyn.GN2v00_pb')[i] for i in e('AnalysisJetsAuxDyn.btaggingLink.m_persIndex')]",
  ],
  truthJets: ['TruthJet.p4.pt', "e('AntiKt4TruthDressedWZJetsAux.pt')"],
  truthLeptons: ['concat(TruthElectron, TruthMuon).p4.px', "e('TruthElectronsAuxDyn.px') + e('TruthMuonsAuxDyn.px')"],
  identity: [
    'run + luminosityBlock + event % 1000',
    "e('EventInfoAuxDyn.runNumber') + e('EventInfoAuxDyn.lumiBlock') + e('EventInfoAuxDyn.eventNumber') % 1000",
  ],
  firstWeight: ['genWeight', "e('EventInfoAuxDyn.mcEventWeights')[0]"],
};

const OLD_REFERENCES = 'Muon#0 Photon#0 Particle#0 Particle#1 Jet#2 MCRecoAssociations#0 MCRecoAssociations#1';
const REFERENCES =
  'Muon_objIdx Photon_objIdx _Particle_parents _Particle_daughters _Jet_particles _MCRecoAssociations_from _MCRecoAssociations_to';

const RECOIL_FILE = 'test_FCC_Spring2021.root';

const CASES = [
  ['nanoaod', 'nano_dy.root', 'Events', NANOAOD],
  ['edm4hep', RECOIL_FILE, 'events', edm4hep(OLD_REFERENCES.split(' '))],
  ['edm4hep', 'p8_ee_WW_ecm240_edm4hep.root', 'events', edm4hep(REFERENCES.split(' '))],
  ['physlite', 'PHYSLITE_example.root', 'CollectionTree', PHYSLITE],
];

const ANSWER_WITH_UPROOT = `
import functools, json, sys, uproot
from math import hypot
at = lambda values, i: values[i] if 0 <= i < len(values) else -1
mothers = lambda e: e('GenPart_genPartIdxMother')
line = lambda parents, i: [] if i < 0 else [i, *line(parents, parents[i])]
related = lambda e, member, references: [e(references + '.index')[a:b] for a, b in zip(e(member + '_begin'), e(member + '_end'))]
def recoil(e):
    parts = ['momentum.x', 'momentum.y', 'momentum.z', 'energy', 'charge']
    muons = [[e('ReconstructedParticles.' + part)[i] for part in parts] for i in e('Muon#0.index')]
    sums = [sum(part) for part in zip(*(muon for muon in muons if hypot(*muon[:2]) > 10))]
    is_pair = sum(hypot(*muon[:2]) > 10 for muon in muons) == 2 and sums[4] == 0
    return [((240 - sums[3]) ** 2 - hypot(*sums[:3]) ** 2) ** 0.5] if is_pair else []
def answer(file, name, questions):
    tree = uproot.open(f'{sys.argv[1]}/{file}')[name]
    read = functools.cache(lambda branch: tree[branch].array().tolist())
    events = [lambda branch, i=i: read(branch)[i] for i in range(tree.num_entries)]
    if 'Muon#0' in tree: questions['recoil'] = [None, 'recoil(e)']
    return {key: list(map(eval('lambda e: ' + code), events)) for key, (_, code) in questions.items()}
print(json.dumps({file: answer(file, name, questions) for _, file, name, questions in json.loads(sys.argv[2])}))
`;

/** What the expressions give in each event. */
async function evaluate(preset, file, defineConfig, more = {}) {
  const saveFile = join(scratch(), 'skim.root');
  await analyze({
    preset,
    fileList: sharedData(file),
    defineConfig,
    saveFile,
    saveConfig: Object.keys(defineConfig),
    ...more,
  });
  const narrowed = (value) => (Array.isArray(value) ? value.map(narrowed) : Number(value));
  const columns = Object.entries(await readTree(saveFile));
  return Object.fromEntries(columns.map(([name, entries]) => [name, narrowed(entries)]));
}

describeWithDataAndPeers('presets', () => {
  let answers;
  beforeAll(() => void (answers = python(ANSWER_WITH_UPROOT, sharedData(''), JSON.stringify(CASES))));

  test.each(CASES)('%s follows the references of %s as plain Python does', async (preset, file, _, questions) => {
    const expressions = Object.fromEntries(Object.entries(questions).map(([name, [ours]]) => [name, ours]));
    const columns = await evaluate(preset, file, expressions);
    for (const name of Object.keys(questions))
      expect({ [name]: columns[name] }).toEqual({ [name]: answers[file][name] });
  });

  test('references are not led astray by a collection that has been filtered and sorted', async () => {
    const redefineConfig = { GenJet: 'GenJet.filter(j => j.pt > 30).sortBy(j => j.eta)' };
    const { genJet } = await evaluate('nanoaod', 'nano_dy.root', { genJet: NANOAOD.genJet[0] }, { redefineConfig });
    expect(genJet).toEqual(answers['nano_dy.root'].genJet);
  });

  test('nanoaod serves data, which has no true particles, and adds nothing to a skim', async () => {
    const columns = await evaluate('nanoaod', 'nano_dimuon.root', {}, { saveConfig: ['Muon_*', 'Jet'] });
    expect(columns).toEqual(await evaluate([], 'nano_dimuon.root', {}, { saveConfig: ['Muon_*', 'Jet'] }));
    await expect(evaluate('nanoaod', 'nano_dimuon.root', { x: 'Muon.genPart.pt' })).rejects.toThrow('GenPart');
  });

  test('a definition gives way to a branch and to the user, and a field needs its collection', async () => {
    const optionalDefineConfig = { run: '-1', mine: '-1', 'Muon.charge': 'Muon_pt' };
    const defineConfig = { mine: '7', facts: 'run > 0 && mine == 7 && All(abs(Muon.charge) == 1) && !has("GenPart")' };
    const { facts } = await evaluate('nanoaod', 'nano_dimuon.root', defineConfig, { optionalDefineConfig });
    expect(facts).toEqual(Array(40).fill(1));
  });

  test('a variation flows through a reference', async () => {
    const { values } = await analyze({
      preset: 'nanoaod',
      fileList: sharedData('nano_dy.root'),
      systematicConfig: [{ name: 'scale', column: 'Jet.pt', up: 'Jet_pt + 1e4', down: 'Jet_pt' }],
      histogramConfig: [{ name: 'pt', variable: 'Muon.jet.pt', edges: [0, 1e4] }],
    });
    const [, matched] = values('pt');
    expect(matched).toBeGreaterThan(0);
    expect(values('pt_scaleUp')).toEqual([0, 0, matched]);
  });

  test('the recoil example finds the masses that plain Python does', async () => {
    const { values } = await analyze({
      preset: join(ROOT, 'analyses/fcc-recoil/analysis.yaml'),
      fileList: sharedData(RECOIL_FILE),
      metaFile: join(scratch(), 'meta.root'),
    });
    const filledBins = values('recoilMass').flatMap((count, bin) => Array(count).fill(bin));
    expect(filledBins).toHaveLength(2);
    expect(filledBins).toEqual(
      answers[RECOIL_FILE].recoil
        .flat()
        .map((mass) => Math.floor(2 * mass) + 1)
        .sort((a, b) => a - b),
    );
  });
});

describe('edm4hep, in each generation', () => {
  const list = (name, type, data) => ({ name, type, depth: 1, data: [data] });
  const particles = (name, energies) => [
    ...['energy', 'momentum.x', 'momentum.y', 'momentum.z'].map((field) =>
      list(`${name}.${field}`, 'float32', energies),
    ),
  ];
  const run = async (branches, variable, more) => {
    const events = [...particles('ReconstructedParticles', [1, 2, 3]), ...particles('Particle', [4, 5]), ...branches];
    const fileList = writeRootFile(join(scratch(), 'a.root'), { events });
    const histogramConfig = [{ name: 'h', variable: 0.5, edges: [0, 1], weight: variable }];
    const { values, warnings } = await analyze({ preset: 'edm4hep', fileList, histogramConfig, ...more });
    return [values('h')[1], ...warnings];
  };

  test.each([
    ['Winter2023', 'Muon#0', 'MCRecoAssociations#0', 'MCRecoAssociations#1'],
    ['0.10', 'Muon_objIdx', '_MCRecoAssociations_rec', '_MCRecoAssociations_sim'],
    ['0.99', 'Muon_objIdx', '_MCRecoAssociations_from', '_MCRecoAssociations_to'],
    ['1.0', 'Muon_objIdx', '_RecoMCLink_from', '_RecoMCLink_to'],
  ])('%s', async (_, ...names) => {
    const branches = names.map((name, i) =>
      list(
        `${name}.index`,
        'int32',
        [
          [2, 0],
          [0, 2],
          [0, 1],
        ][i],
      ),
    );
    expect(await run(branches, '10 * Muon[0].energy + Muon[0].truth.energy')).toEqual([35]);
    const redefineConfig = { Muon: 'Muon.filter(m => m.energy < 2)' };
    expect(await run(branches, 'Muon[0].truth.energy', { redefineConfig })).toEqual([4]);
  });

  test('a file without leptons runs until they are asked for', async () => {
    expect(await run([], 'Particle[1].energy')).toEqual([5]);
    await expect(run([], 'Muon.length')).rejects.toThrow('Muon_objIdx.index');
  });
});

test("a preset's definition fails only a run that uses it", async () => {
  const base = 'defineConfig: { broken: nothing + 1, x: 5 }\nredefineConfig: { y: nothing, gone: 1 }';
  const config = {
    preset: join(scratch({ 'base.yaml': base }), 'base.yaml'),
    fileList: eventsFile({ x: [1], y: [1] }),
  };
  expect((await analyze(config)).warnings).toEqual([expect.stringContaining('no column "gone" to redefine')]);
  for (const [cut, message] of Object.entries({ broken: 'nothing', y: 'nothing', x: 'already a branch' }))
    await expect(analyze({ ...config, cutflowConfig: [{ name: 'c', cut }] })).rejects.toThrow(message);
});
