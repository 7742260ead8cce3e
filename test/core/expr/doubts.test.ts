// What used to be misread in silence is now right, or gets a warning whose advice works.
import { Frame } from '../../../core/frame/frame.js';
import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[50, 30, 70]],
  Jet_eta: [[0, 2, -1]],
  Jet_phi: [[0, 3, -3]],
  Jet_mass: [[10, 10, 10]],
  Jet_E: [[60, 120, 120]],
  'Jet_pass:int8': [[1, 0, 1]],
  'Jet_isGood:int32': [[1, 0, 1]],
  'Jet_order:int8': [[2, 0, 1]],
  Muon_pt: [[20]],
  Muon_eta: [[0]],
  Muon_phi: [[Math.PI]],
  'Muon_jetIdx:int16': [[1]],
  Shower_pt: [[3, 4]],
  Shower_phi: [[0, 1]],
  Shower_etaBE2: [[1, 2]],
  Track_pt: [[3]],
  Track_phi: [[0]],
  Track_theta: [[Math.atan2(3, 4)]],
  Lepton_pt: [[3]],
  Lepton_phi: [[0]],
  Lepton_pz: [[4]],
  Lepton_E: [[13]],
  MET_pt: [5],
  MET_phi: [0],
});
const defineConfig = { jets: 'Jet.filter(j => j.pt > 40)', both: 'concat(Muon, jets)' };

async function warningsOf(variable, ...managers) {
  const histogramConfig = [{ name: 'h', variable, edges: [0, 1] }];
  return (await analyze({ fileList, defineConfig, histogramConfig }, ...managers)).warnings;
}

// What is typed, what the warning says, and the ways in which it says to go on.
// prettier-ignore
test.each([
  ['Jet_pt[Jet_pass]', 'Jet_pass looks like a flag', 'Jet_pt[Jet_pass != 0]', 'Take(Jet_pt, Jet_pass)'],
  ['Jet[Jet.pass].length', 'Jet_pass looks like a flag', 'Jet[Jet.pass != 0].length'],
  ['Jet_pt[Jet_isGood]', 'Jet_isGood looks like a flag', 'Jet_pt[Jet_isGood != 0]'],
  ['Jet_pt[Jet_pass * (Jet_pt > 40)]', 'looks like a flag', 'Jet_pt[Jet_pass * (Jet_pt > 40) != 0]'],
  ['Jet_pt[(Jet_pt > 60) + (Jet_eta > 1)]', 'looks like a flag', 'Jet_pt[(Jet_pt > 60) + (Jet_eta > 1) != 0]'],
  ['Shower.p4.sum().mass', 'Shower_pt has no eta', 'Shower.map(o => ({ ...o, eta: o.etaBE2 })).p4.sum().mass', 'Shower.map(o => ({ ...o, eta: 0 })).p4.sum().mass'],
  ['deltaR(Jet, MET)', 'MET_pt has no eta', 'deltaR(Jet, { ...MET, eta: 0 })'],
  ['Jet.count(j => both.some(o => o.idx == j.idx))', 'positions in different collections', 'Jet.count(j => both.some(o => +o.idx == +j.idx))', 'Jet.count(j => concat(jets.map(o => ({ ...o, was: o.idx })), jets.map(o => ({ ...o, was: o.idx }))).some(o => o.was == j.idx))'],
  ['Muon.idx.includes(Jet[0].idx)', 'positions in different collections'],
  ['jets.count(j => j.idx != ArgMax(jets.pt))', 'positions in different collections'],
  ['Jet_eta[ArgMax(Jet_pt[Jet_pt < 60])]', 'counts in a filtered or sorted array', 'Jet_eta[Jet_pt < 60][ArgMax(Jet_pt[Jet_pt < 60])]', 'Jet_eta[ArgMax(Jet_pt[Jet_pt < 60]) + 0]'],
  ['jets[jets[1].idx].pt', 'An idx counts in the collection as it was read', 'Jet[jets[1].idx].pt'],
  ['Muon.map(m => jets[m.jetIdx].pt)', 'Muon_jetIdx counts in a collection as it is stored', 'Muon.map(m => stored("Jet")[m.jetIdx].pt)'],
  ['DeltaR(Jet_eta[0], Jet_phi[0], Jet_eta[1], Jet_phi[1])', 'Jet_phi is given as a second eta', 'DeltaR(Jet_eta[0], Jet_eta[1], Jet_phi[0], Jet_phi[1])', 'DeltaR(Jet_eta[0], Jet_phi[0] + 0, 1, 1)'],
  ['InvariantMass(Jet_pt, Jet_eta, Jet_phi, Jet_E)', 'Jet_E is given as the mass', 'Jet.p4.sum().mass'],
])('%s gets a warning', async (variable, warning, ...mended) => {
  expect(await warningsOf(variable)).toEqual([expect.stringContaining(warning)]);
  for (const each of mended) expect([each, await warningsOf(each)]).toEqual([each, []]);
});

test.each([
  'Jet_pt[Jet_order]',
  'Jet_pt[Muon_jetIdx]',
  '[1, 1.02][Jet_pass]',
  'Shower.p4.sum().pt + deltaPhi(Shower[0], MET)',
  '(Jet[0].p4 + MET.p4).mass',
  'Jet.map(j => ({ pt: j.pt, phi: j.phi })).p4.sum().mass',
  'Jet.count(j => jets.some(o => o.idx == j.idx))',
  'both.map(a => both.count(b => a.idx != b.idx))',
  'jets.map((j, i) => jets[i].pt + Jet[j.idx].pt + Shower_pt[i])',
  'jets[ArgMax(jets.eta)].pt',
])('%s is sound', async (variable) => expect(await warningsOf(variable)).toEqual([]));

test('a theta or a pz gives the direction, and objects that meet keep their four-vectors', async () => {
  const values = ['Track[0].p4.pz', 'Lepton[0].p4.mass', 'both[1].p4.mass', '(Muon[1] ?? Jet[0]).p4.mass'];
  const mixed = [
    'concat(Lepton, Jet)[0].p4.energy',
    'concat(Lepton, Jet)[2].p4.eta',
    '({ ...both[1], pt: 1 }).p4.mass',
  ];
  const [row] = await evaluate({ fileList, defineConfig }, `[${[...values, ...mixed]}]`);
  expect(row).toEqual([4, 12, 10, 10, 13, 2, 10].map((value) => expect.closeTo(value, 9)));
});

describe('otherwise', () => {
  const taggerWith = (otherwise) =>
    class Tagger {
      static inject = [Frame];
      constructor(frame) {
        const outputs = { score: 'float64', rank: 'int32', tagged: 'bool' };
        this.initialize = () =>
          frame.defineBatch({ inputs: ['MET_pt'], outputs, when: 'MET_pt > 9', otherwise, run: () => [] });
      }
    };

  test('that makes a flag true gets a warning, if the flag is used', async () => {
    expect(await warningsOf('tagged', taggerWith(-1))).toEqual([expect.stringContaining('"tagged" is -1')]);
    expect(await warningsOf('score', taggerWith(-1))).toEqual([]);
  });

  test('may be given by name', async () => {
    const tagger = taggerWith({ score: -1, tagged: false });
    expect(await evaluate({ fileList }, '[score, rank, tagged]', { managers: [tagger] })).toEqual([[-1, null, 0]]);
    expect(await warningsOf('tagged', tagger)).toEqual([]);
    await expect(warningsOf('score', taggerWith({ taged: false }))).rejects.toThrow(/"taged".*\n.*"tagged"/);
  });
});
