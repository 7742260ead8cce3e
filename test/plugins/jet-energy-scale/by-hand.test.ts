import { join } from 'node:path';
import { scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { columnsOf, expectClose } from '../support/columns.js';
import { file, jetEvents } from './toy-corrections.js';

const JEC = { rho: 'rho', jec: 'V1_MC_JEC' };
const TOTAL = { uncertainty: 'unc_{source}', sources: 'Total' };
const JER = { rho: 'rho', jerResolution: 'resolution', jerScaleFactor: 'factor' };
const MET_X = 'CorrMET.pt * cos(CorrMET.phi)';

const run = (columns, row, sources, rest = {}) =>
  columnsOf({ fileList: eventsFile(columns), jetEnergyScaleConfig: { file, ...row }, ...rest }, sources);

describe('the scale', () => {
  test('a new JEC starts from the raw pt and mass, and keeps the order and the other fields', async () => {
    const sources = ['CorrJet.pt', 'CorrJet.mass', 'CorrJet.pt * (1 - CorrJet.rawFactor)', 'CorrJet.eta'];
    const { column } = await run(jetEvents([[{ rawFactor: 0.6, eta: 1 }, { pt: 80 }], []]), JEC, sources);
    const want = [
      [45, 95],
      [4.5, 11.875],
      [40, 80],
      [1, 0],
    ];
    sources.forEach((source, i) => expectClose(column(source), [want[i], []]));
  });

  test('a jet of 29.5 passes a cut at 30 only at +3%', async () => {
    const cutflowConfig = [{ name: 'jet', cut: 'CorrJet.some(j => j.pt > 30)' }];
    const { column } = await run(jetEvents([[{ pt: 29.5 }]]), TOTAL, ['CorrJet.pt'], { cutflowConfig });
    expect([column('CorrJet.pt'), column('CorrJet.pt', 'jesTotalDown')]).toEqual([[], []]);
    expectClose(column('CorrJet.pt', 'jesTotalUp'), [[30.385]]);
  });

  test('a source is taken at the corrected pt, and is 0 where the file marks it as absent', async () => {
    const row = { ...JEC, ...TOTAL, sources: 'Slope, Total, regrouped' };
    const { column, variations } = await run(jetEvents([[{ pt: 84, eta: 5.1 }]]), row, ['CorrJet.pt']);
    expectClose(column('CorrJet.pt', 'jesSlopeDown'), [[90]]);
    expectClose(column('CorrJet.pt', 'jesTotalUp'), [[100]]);
    expect(variations('CorrJet.pt').filter((name) => name.endsWith('Up'))).toEqual(
      ['Regrouped_A', 'Slope', 'Total'].map((source) => `jes${source}Up`),
    );
  });

  test('data gets the JEC of its era, no smearing and no variation', async () => {
    const files = eventsFile(jetEvents([[{ pt: 104 }]]));
    const manifest = JSON.stringify({ datasets: [{ name: 'muons', dtype: 'data', era: 'C', files }] });
    const { column, variations } = await columnsOf(
      {
        datasetManifest: join(scratch({ 'samples.yaml': manifest }), 'samples.yaml'),
        jetEnergyScaleConfig: { file, ...JEC, ...TOTAL, ...JER, jecData: 'Run{era}_DATA_JEC' },
      },
      ['CorrJet.pt'],
    );
    expectClose(column('CorrJet.pt'), [[150]]);
    expect(variations('CorrJet.pt')).toEqual([]);
  });

  test("data with simulation's JEC gets a warning, and so does the reverse", async () => {
    const reversed = await run(jetEvents([[{}]]), { ...JEC, jec: 'RunC_DATA_JEC' }, []);
    expect(reversed.warnings.join()).toMatch(/meant for data/);
    const { warnings } = await run(jetEvents([[{}]]), JEC, ['CorrJet.pt'], { dtype: 'data' });
    expect(warnings.join()).toMatch(/V1_MC_JEC, which is meant for simulation/);
  });
});

describe('smearing', () => {
  const generated = (events) => ({
    GenJet_pt: events.map((jets) => jets.map(([pt]) => pt)),
    GenJet_eta: events.map((jets) => jets.map(([, eta]) => eta)),
    GenJet_phi: events.map((jets) => jets.map(() => 0)),
  });

  test('a jet moves away from the nearest generator jet within half its radius and three resolutions', async () => {
    const candidates = [
      [60, 0],
      [90, 0.15],
      [80, 0.1],
    ];
    const columns = { ...jetEvents([[{}], [{}], [{}]]), ...generated([candidates, [[80, 0.21]], [[69, 0]]]) };
    const { column } = await run(columns, { ...JER, ...TOTAL }, ['CorrJet.pt', 'CorrJet.mass']);
    const first = (source, variation) => column(source, variation)[0][0];
    expectClose(
      [undefined, 'jerUp', 'jerDown', 'jesTotalUp'].map((variation) => first('CorrJet.pt', variation)),
      [105, 132, 98, 108.15],
    );
    expectClose(first('CorrJet.mass'), 10.5);
    // A scale factor below 1 can't take noise away.
    expect(column('CorrJet.pt', 'jerDown').slice(1)).toEqual([[100], [100]]);
  });

  test('a scale factor without a systematic is varied by its relative uncertainty', async () => {
    const columns = { ...jetEvents([[{}]]), ...generated([[[80, 0]]]) };
    const row = { ...JER, jerScaleFactor: 'New_ScaleFactor' };
    const { column } = await run(columns, row, ['CorrJet.pt']);
    expectClose(
      [undefined, 'jerUp', 'jerDown'].flatMap((variation) => column('CorrJet.pt', variation)[0]),
      [105, 110, 100],
    );
    const other = await run(columns, { ...row, jerUncertainty: 'unc_Regrouped_A' }, ['CorrJet.pt']);
    expectClose(other.column('CorrJet.pt', 'jerUp'), [[105.25]]);
    expect((await run(columns, { ...row, jerUncertainty: 'none' }, ['CorrJet.pt'])).variations('CorrJet.pt')).toEqual(
      [],
    );
    await expect(run(columns, { ...JER, jerScaleFactor: 'L2' }, [])).rejects.toThrow(
      /no SFUncertainty.*\n.*jerUncertainty/,
    );
  });

  test('metSmearing takes the jets below the storage threshold too', async () => {
    const low = { rawPt: 20, area: 0.5, muonSubtrFactor: 0, eta: 2, phi: 0 };
    const columns = {
      ...jetEvents([[{ pt: 84 }]]),
      ...Object.fromEntries(Object.entries(low).map(([field, value]) => [`CorrT1METJet_${field}`, [[value]]])),
      ...generated([
        [
          [80, 0],
          [16, 2],
        ],
      ]),
    };
    // The JEC adds 20 and 4, and each jet then lies a fifth of its pt above its generator jet.
    const { column } = await run(columns, { ...JEC, ...JER, met: 'MET', metSmearing: true }, [MET_X]);
    expectClose([column(MET_X)[0], column(MET_X, 'jerUp')[0]], [46 - 0.25 * 24, 46 - 1.6 * 24]);
  });

  const many = Array.from({ length: 2000 }, (_, i) => [{ eta: (i % 7) / 10 }, { eta: 1, phi: 2 }]);
  const NOISE = { ...JER, genJets: 'none' };

  test('other jets get Gaussian noise, the same in every variation', async () => {
    const { column } = await run(jetEvents(many), NOISE, ['CorrJet.pt']);
    const pulls = column('CorrJet.pt').flatMap((jets) => jets.map((pt) => (pt - 100) / 7.5));
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    expect(Math.abs(mean(pulls))).toBeLessThan(0.05);
    expect(Math.abs(mean(pulls.map((pull) => pull ** 2)) - 1)).toBeLessThan(0.07);
    expect(Math.abs(mean(many.map((_, i) => pulls[2 * i] * pulls[2 * i + 1])))).toBeLessThan(0.07);
    const raised = pulls.map((pull) => Math.max(100 + 24 * pull, 0));
    expectClose(column('CorrJet.pt', 'jerUp').flat(), raised, 0.01);
  });

  test('the noise depends on the event and the jet alone', async () => {
    const whole = await run(jetEvents(many), NOISE, ['CorrJet.pt']);
    const reversed = jetEvents(many.map((jets) => jets.toReversed()));
    const part = await run(reversed, NOISE, ['CorrJet.pt'], { firstEntry: 1500, taskSize: 0.01 });
    expect(part.column('CorrJet.pt').map((jets) => jets.toReversed())).toEqual(whole.column('CorrJet.pt').slice(1500));
  });

  test('jerNoise spares the jets outside it', async () => {
    const { column } = await run(jetEvents(many.slice(0, 1)), { ...NOISE, jerNoise: 'Jet_eta > 0.5' }, ['CorrJet.pt']);
    expect(column('CorrJet.pt')[0].map((pt) => pt === 100)).toEqual([true, false]);
  });
});

describe('MET', () => {
  test.each([{}, { ...JEC, lowPtJets: 'none' }])(
    'a jet of 100 at +3%% moves it by 3 the other way: %j',
    async (row) => {
      const events = jetEvents([[{ pt: row.jec ? 84 : 100 }, { pt: 14.9 }]]);
      const { column } = await run(events, { ...row, ...TOTAL, met: 'MET' }, [MET_X]);
      expectClose(
        [undefined, 'jesTotalUp', 'jesTotalDown'].map((variation) => column(MET_X, variation)[0]),
        [50, 47, 53],
      );
    },
  );

  test('shift takes the change against the stored pt', async () => {
    const events = jetEvents([[{ pt: 84, phi: Math.PI / 2 }]]);
    const { column } = await run(events, { ...JEC, met: 'MET', metMethod: 'shift' }, ['CorrMET.pt', 'CorrMET.phi']);
    expectClose([column('CorrMET.pt'), column('CorrMET.phi')], [[Math.hypot(50, 16)], [Math.atan2(-16, 50)]]);
  });

  test('type1 leaves out pileup, muons, electromagnetic jets and soft jets, and takes the unstored ones', async () => {
    const jets = [[{ pt: 84 }], [{ pt: 84, muonSubtrFactor: 0.5 }], [{ chEmEF: 0.5, neEmEF: 0.4 }], [{ pt: 15.9 }], []];
    const low = (value) => [[], [], [], [], [value]];
    const columns = {
      ...jetEvents(jets),
      ...{ CorrT1METJet_rawPt: low(20), CorrT1METJet_area: low(0.5), CorrT1METJet_muonSubtrFactor: low(0) },
      ...{ CorrT1METJet_eta: low(0), CorrT1METJet_phi: low(Math.PI) },
    };
    const { column, warnings } = await run(columns, { ...JEC, met: 'MET' }, [MET_X]);
    expectClose(column(MET_X), [50, 60, 70, 70, 74]);
    expect(warnings).toEqual([]);
  });

  test('type1 says when it lacks the unstored jets', async () => {
    const { warnings } = await run(jetEvents([[{}]]), { ...JEC, met: 'MET' }, [MET_X]);
    expect(warnings.join()).toMatch(/no CorrT1METJet/);
  });

  test.each([
    [{ MET_MetUnclustEnUpDeltaX: [2], MET_MetUnclustEnUpDeltaY: [0] }, [52, 48]],
    [
      {
        MET_ptUnclusteredUp: [53],
        MET_phiUnclusteredUp: [0],
        MET_ptUnclusteredDown: [49],
        MET_phiUnclusteredDown: [0],
      },
      [53, 49],
    ],
  ])('unclustered energy comes from %j', async (stored, want) => {
    const { column } = await run({ ...jetEvents([[{}]]), ...stored }, { met: 'MET', unclustered: true }, [MET_X]);
    expectClose([column(MET_X, 'unclusteredUp')[0], column(MET_X, 'unclusteredDown')[0]], want);
  });
});

test('large-radius jets match within 0.4, and their soft-drop mass follows all but the JEC', async () => {
  const columns = {
    ...jetEvents([[{ pt: 84, msoftdrop: 80 }], [{ pt: 84, msoftdrop: -1 }]], 'FatJet'),
    ...{ GenJetAK8_pt: [[80], [80]], GenJetAK8_eta: [[0.3], [0.3]], GenJetAK8_phi: [[0], [0]] },
    ...{ SubGenJetAK8_pt: [[35, 35], []], SubGenJetAK8_mass: [[35, 35], []] },
    ...{ SubGenJetAK8_eta: [[0, 0], []], SubGenJetAK8_phi: [[0, 0], []] },
  };
  const row = { collection: 'FatJet', ...JEC, ...JER, ...TOTAL, jms: '1, 1.1, 0.9', jmr: '1, 1.2, 0.8' };
  const { column } = await run(columns, row, ['CorrFatJet.pt', 'CorrFatJet.msoftdrop']);
  expectClose(column('CorrFatJet.pt'), [[105], [105]]);
  for (const [variation, mass] of [
    [undefined, 84],
    ['jesTotalUp', 86.52],
    ['jmsUp', 92.4],
    ['jmrUp', 86.1],
  ]) {
    expectClose(column('CorrFatJet.msoftdrop', variation), [[mass], [-1]]);
  }
});

test('corrected subjets give the soft-drop mass, each with the uncertainty at its own pt', async () => {
  const columns = {
    ...jetEvents([[{ pt: 84, msoftdrop: 80 }], [{ pt: 84, msoftdrop: 7 }]], 'FatJet'),
    ...{ 'FatJet_subJetIdx1:int32': [[1], [-1]], 'FatJet_subJetIdx2:int32': [[0], [-1]] },
    ...{ SubJet_pt: [[80, 640], []], SubJet_rawFactor: [[0, 0.5], []], SubJet_mass: [[0, 0], []] },
    ...{ SubJet_eta: [[0, 0], []], SubJet_phi: [[0, Math.PI / 3], []] },
    ...{ GenJetAK8_pt: [[80], [80]], GenJetAK8_eta: [[0], [0]], GenJetAK8_phi: [[0], [0]] },
  };
  const subjets = { subjetJec: 'V1_MC_JEC', subjetJecData: 'RunC_DATA_JEC', jms: '1, 1.1, 0.9' };
  const row = { collection: 'FatJet', ...JEC, ...JER, ...TOTAL, sources: 'Slope', ...subjets };
  const sources = ['CorrSubJet.pt', 'CorrFatJet.msoftdrop'];
  const { column } = await run(columns, row, sources);
  expectClose(column('CorrSubJet.pt'), [[100, 400], []]);
  // At 60 degrees, the mass of two massless subjets is the geometric mean of their momenta.
  for (const [variation, mass] of [
    [undefined, 200],
    ['jerUp', 200],
    ['jmsUp', 220],
    ['jesSlopeUp', Math.sqrt(110 * 560)],
  ])
    expectClose(column('CorrFatJet.msoftdrop', variation)[0], [mass]);
  expectClose(column('CorrFatJet.msoftdrop')[1], [7]);
  expectClose((await run(columns, row, sources, { dtype: 'data' })).column('CorrFatJet.msoftdrop'), [[240], [7]]);
});

describe('a veto map', () => {
  const hot = { phi: Math.fround(Math.PI) };
  const jets = [{ phi: 1 }, hot, { ...hot, pt: 14.9 }, { ...hot, neEmEF: 0.95 }, hot, hot];
  const columns = {
    ...jetEvents(jets.map((jet) => [jet])),
    'Jet_jetId:int32': [[6], [6], [6], [6], [2], [0]],
  };

  test('cuts the events with a candidate in it, in each variation', async () => {
    const { column, values } = await run(columns, { ...TOTAL, vetoMap: 'map' }, ['event * 1']);
    expect(column('event * 1')).toEqual([1, 3, 4, 5, 6]);
    expect(column('event * 1', 'jesTotalUp')).toEqual([1, 4, 5, 6]);
    expect(values('cutflow')).toEqual([0, 6, 5, 0]);
  });

  test('takes the ID from a file, with the lepton veto whichever is named', async () => {
    const withoutId = jetEvents(jets.map((jet) => [jet]));
    const each = (...values) => values.map((value) => [value]);
    const counts = {
      'Jet_chMultiplicity:int32': each(1, 1, 1, 1, 1, 0),
      'Jet_neMultiplicity:int32': each(1, 1, 1, 1, 1, 1),
    };
    const events = { ...withoutId, ...counts, Jet_muEF: each(0, 0, 0, 0, 0.9, 0) };
    const { column } = await run(events, { vetoMap: 'map', jetId: 'Tight' }, ['event * 1', 'CorrJet.passesJetId']);
    expect(column('event * 1')).toEqual([1, 3, 4, 5, 6]);
    expect(column('CorrJet.passesJetId').flat()).toEqual([1, 1, 1, 1, 0]);
  });

  test("mends NanoAOD v12's ID", async () => {
    const forward = [
      { eta: 2.8, neHEF: 0.995 },
      { eta: 2.8 },
      { eta: -4, neEmEF: 0.5 },
      { eta: -4 },
      { muEF: 0.9 },
      {},
    ];
    const events = {
      ...jetEvents(forward.map((jet) => [{ ...hot, neHEF: 0, muEF: 0, ...jet }])),
      'Jet_jetId:int32': forward.map(() => [6]),
    };
    const { column } = await run(events, { vetoMap: 'map', jetId: 'nanoV12' }, ['event * 1', 'CorrJet.passesJetId']);
    expect([column('event * 1'), column('CorrJet.passesJetId').flat()]).toEqual([
      [1, 3, 5],
      [0, 0, 1],
    ]);
  });

  test('takes other candidates, or only marks the jets', async () => {
    const own = await run(columns, { vetoMap: 'map', vetoCandidates: 'CorrJet.pt > 15' }, ['event * 1']);
    expect(own.column('event * 1')).toEqual([1, 3]);
    const marked = await run(columns, { vetoMap: 'map', vetoEvents: false }, ['CorrJet.vetoed']);
    expect(marked.column('CorrJet.vetoed').flat()).toEqual([0, 1, 1, 1, 1, 1]);
  });
});

describe('mistakes', () => {
  const fileList = eventsFile(jetEvents([[{}]]));
  test.each([
    [{ jec: 'V1_MC_JEC' }, /needs rho/],
    [{ ...JEC, jec: 'V2_MC_JEC' }, /Did you mean "V1_MC_JEC"/],
    [{ ...JEC, jec: '{period}_JEC' }, /has \{period\} in it/],
    [{ ...JEC, rho: 'Rho' }, /Did you mean "rho"/],
    [{ ...TOTAL, sources: 'Totl' }, /no uncertainty source "Totl".*\n.*Did you mean "Total"/],
    [{ ...TOTAL, sources: 'Total, Total' }, /listed twice/],
    [{ ...TOTAL, uncertainty: 'unc_Total' }, /must have \{source\}/],
    [{ sources: 'Total' }, /sources needs uncertainty/],
    [{ ...JER }, /no GenJet.*\n.*genJets=none/],
    [{ collection: 'Jets' }, /Did you mean "Jet"/],
    [{ output: 'Jet' }, /"Jet" is taken/],
    [{ metMethod: 'shift' }, /metMethod needs met/],
    [{ met: 'MET', metMethod: 'type1' }, /type1 needs jec/],
    [{ met: 'MET', rawMet: 'RawMET' }, /rawMet is only for metMethod=type1/],
    [{ ...JEC, met: 'RawMET' }, /no RawRawMET.*\n.*rawMet.*metMethod=shift/],
    [{ met: 'MET', unclustered: true }, /neither ptUnclusteredUp nor/],
    [{ jms: '1, 1.1, 0.9' }, /jms needs Jet_msoftdrop/],
    [{ vetoMap: 'map' }, /jetId.*\n.*vetoCandidates/],
  ])('%j', async (row, message) => {
    await expect(columnsOf({ fileList, jetEnergyScaleConfig: { file, ...row } }, [])).rejects.toMatchObject({
      exitStatus: 2,
      message: expect.stringMatching(message),
    });
  });
});
