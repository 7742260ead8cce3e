import { join } from 'node:path';
import { scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { category, correction, formula } from '../correction/builders.js';
import { file as jetFile, jetEvents } from '../jet-energy-scale/toy-corrections.js';
import { muonEvents, muonPayload } from '../momentum/muon-payload.js';
import { columnsOf, correctionFile, expectClose } from '../support/columns.js';

const fileList = eventsFile({
  ...muonEvents([[[80, 1]]]),
  ...jetEvents([[{ pt: 168, rawFactor: 0.5 }]]),
  ...{ Photon_pt: [[40]], Photon_eta: [[0]], Photon_phi: [[0]], run: [1], luminosityBlock: [1], matched: [[80]] },
});
const TRACK = Object.fromEntries(['q', 'eta', 'phi', 'pt', 'gen', 'layers', 'u1', 'u2'].map((name) => [name, 'real']));
const file = correctionFile([
  correction(
    'energy',
    { word: 'string', pt: 'real' },
    category('word', { smear: 1, smear_up: 2, smear_down: 0, escale: 0.05 }),
  ),
  correction('sides', { word: 'string' }, category('word', { up: 1.1, down: 0.8 })),
  correction('rochester', { word: 'string', ...TRACK }, formula('1 + x / y', ['layers', 'pt'])),
  correction('errors', { source: 'string', word: 'string', ...TRACK }, category('word', { up: 1.5, down: 0.5 })),
]);

function run(kind, own, rows, sources = [], rest = {}) {
  const spec = `correctedPtColumn=${kind}_pt_corr\noutputCollection=out\nworkflowConfig=steps.txt\n${own.replaceAll(' ', '\n')}`;
  const path = join(scratch({ 'spec.txt': spec, 'steps.txt': rows.join('\n') }), 'spec.txt');
  return columnsOf({ fileList, [`corrected${kind}CollectionConfig`]: path, ...rest }, ['out.pt', ...sources]);
}
const sidesOf = (column, source, name) => ['Up', 'Down'].flatMap((side) => column(source, name + side).flat());

describe('jets', () => {
  const WIRED =
    'rawFactorColumn=Jet_rawFactor metPtColumn=MET_pt metPhiColumn=MET_phi jerGenJetPtColumn=matched jerRhoColumn=rho jerEventColumn=event';
  const register = (name, correctionName, from = jetFile) =>
    `type=registerCorrection name=${name} file=${from} correctionName=${correctionName}`;
  const JEC = [register('jec', 'V1_MC_JEC'), 'type=applyCorrectionlib correction=jec applyToMass=true'];

  test("the collection's file stands for the rows that name columns, and the JEC starts from the raw pt", async () => {
    const smearing =
      'type=applyJERSmearing ptResolutionCorrection=r scaleFactorCorrection=f systematic=up inputPtColumn=${correctedPtColumn} outputPtColumn=wider';
    const rows = [
      'type=removeExistingCorrections rawFactorColumn=${rawFactorColumn}',
      ...JEC,
      register('r', 'resolution'),
      register('f', 'New_ScaleFactor'),
      smearing,
    ];
    const { column, warnings } = await run('Jet', WIRED, rows, ['wider']);
    expectClose([column('out.pt'), column('wider')], [[[100]], [[110]]]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['sample=MC', 100],
    ['when=Any', 100],
    ['when=Data file=${unset}', 168],
    ['enabled=${off} unknown=${unset}', 168],
  ])('a row with %s', async (gate, pt) => {
    const rows = [JEC[0], `type=applyCorrectionlib correction=jec outputPtColumn=maybe ${gate}`];
    const rest = { off: false, defineConfig: { Jet_pt_corr: 'has("maybe") ? maybe : Jet_pt' } };
    expectClose((await run('Jet', WIRED, rows, [], rest)).column('out.pt'), [[pt]]);
  });

  test('one row makes a variation of pt and mass, and the columns of its MET', async () => {
    const met =
      'baseMETPtColumn=${metPtColumn} baseMETPhiColumn=MET_phi nominalPtColumn=Jet_pt_corr outputMETPtPrefix=met outputMETPhiPrefix=phi';
    const row = `type=applyCorrectionlibVariation correction=s systematicName=all upStringArgs=up downStringArgs=down inputPtColumn=Jet_pt_corr outputPtPrefix=Jet_pt_all ${met}`;
    const { column } = await run(
      'Jet',
      WIRED,
      [...JEC, register('s', 'sides', file), row],
      ['out.mass', 'met_up', 'met_down'],
    );
    expectClose(sidesOf(column, 'out.pt', 'all'), [110, 80]);
    expectClose(
      sidesOf(column, 'out.mass', 'all'),
      [110, 80].map((pt) => pt / 16.8),
    );
    expectClose([column('met_up'), column('met_down')], [[40], [70]]);
  });

  test('numbered main keys give the sources, and a shift that is taken for a factor gets a warning', async () => {
    const row = `type=applyIndexedCorrectionlibVariations slotPrefix=s slotCount=3 file=${jetFile} systematicNamePrefix=jes inputPtColumn=Jet_pt_corr outputPtPrefix=Jet_pt_jes`;
    const slots = {
      s1Enabled: true,
      s1Label: 'A',
      s1CorrectionName: 'unc_Total',
      s2Enabled: false,
      s2Label: 'B',
      s2CorrectionName: 'gone',
    };
    const { column, variations, warnings } = await run(
      'Jet',
      WIRED,
      [...JEC, `${row} outputIsRelativeDelta=true`],
      [],
      slots,
    );
    expectClose(sidesOf(column, 'out.pt', 'jesA'), [103, 97]);
    expect([variations('out.pt'), warnings]).toEqual([['jesADown', 'jesAUp'], []]);
    expect((await run('Jet', WIRED, [...JEC, row], [], slots)).warnings.join()).toMatch(/outputIsRelativeDelta=true/);
    await expect(run('Jet', WIRED, [...JEC, row], [], { s1Enabled: true })).rejects.toThrow(/"s1Label" is required/);
  });
});

test('two rows smear and scale photons', async () => {
  const rows = [
    `type=registerCorrection name=energy file=${file} correctionName=energy inputVariables=Photon_pt`,
    'type=applyResolutionSmearingSystematic correction=energy systematicName=width',
    'type=applyRelativePtUncertaintySystematic correction=energy stringArgs=escale systematicName=scale',
    'type=defineReproducibleGaussian outputColumn=same sizeColumn=Photon_pt salt=width',
  ];
  const { column } = await run('Photon', '', rows, ['same']);
  const [[draw]] = column('same');
  expect(draw).not.toBe(0);
  expectClose([column('out.pt')[0][0], ...sidesOf(column, 'out.pt', 'width')], [40 + draw, 40 + 2 * draw, 40]);
  expectClose(sidesOf(column, 'out.pt', 'scale'), [42, 38]);
});

describe('muons', () => {
  test('one row gives the Run 3 scale and resolution', async () => {
    const rows = [`type=applyScaleResolutionSystematics jsonFile=${muonPayload()}`];
    const { column } = await run('Muon', '', rows);
    expectClose([column('out.pt')[0][0], ...sidesOf(column, 'out.pt', 'muon_smear')], [107.5, 110, 105]);
    expectClose(column('out.pt', 'muon_scaleUp'), [[107.5 * 1.03075]]);
    expectClose((await run('Muon', '', rows, [], { primaryDataset: 'Muon' })).column('out.pt'), [[400 / 7]]);
  });

  test('a single step takes one side, and is told if it takes the sample for the other kind', async () => {
    const row = `type=applyScaleAndResolution jsonFile=${muonPayload()} inputPtColumn=Muon_pt outputPtColumn=Muon_pt_corr`;
    expectClose((await run('Muon', '', [`${row} resolutionVariation=up`])).column('out.pt'), [[110]]);
    expect((await run('Muon', '', [`${row} isData=true`])).warnings.join()).toMatch(/isData is true .* simulation/);
  });

  test('Rochester corrections come from correctionlib', async () => {
    const rows = [
      ...['rochester', 'errors'].map(
        (name) => `type=registerCorrection name=${name} file=${file} correctionName=${name}`,
      ),
      'type=applyRochesterCorrection correctionName=rochester inputPtColumn=Muon_pt outputPtColumn=Muon_pt_corr',
      'type=registerSystematicSources setName=all sources=stat',
      'type=applyRochesterSystematicSet correctionName=errors setName=all inputPtColumn=Muon_pt outputPtPrefix=pt',
    ];
    const { column } = await run(
      'Muon',
      'chargeColumn=Muon_charge genPtColumn=matched u1Column=Muon_phi u2Column=Muon_phi',
      rows,
    );
    expectClose([column('out.pt')[0][0], ...sidesOf(column, 'out.pt', 'stat')], [90, 120, 40]);
    await expect(run('Muon', '', rows)).rejects.toThrow(/steps.txt:3:.*needs genPtColumn/);
  });
});
