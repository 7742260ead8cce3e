import { eventsFile } from '../../support/events.js';
import { binning, category, correction } from '../correction/builders.js';
import { file as jetFile, jetEvents } from '../jet-energy-scale/toy-corrections.js';
import { columnsOf, correctionFile, expectClose } from '../support/columns.js';

const MET_X = 'CorrMET.pt * cos(CorrMET.phi)';
const lepton = (name, pt, phi) => ({
  [`${name}_pt`]: [pt],
  [`${name}_eta`]: [pt.map((_, i) => 2 * i)],
  [`${name}_phi`]: [pt.map(() => phi)],
  [`${name}_mass`]: [pt.map(() => 1)],
});
const fileList = eventsFile({
  ...jetEvents([[{}]]),
  ...lepton('Electron', [40, 20], 0),
  ...lepton('Tau', [50], Math.PI),
});
const byEta = (barrel, endcap) => binning('eta', [0, 1.5, 3], [barrel, endcap]);
const SCALES = { data: byEta(1.1, 1.2), up: byEta(1.01, 1.05), down: byEta(0.99, 0.95) };
const file = correctionFile([correction('scale', { kind: 'string', eta: 'real' }, category('kind', SCALES))]);
const correctionConfig = [{ file, correctionName: 'scale', name: 'scale' }];
const ELECTRONS = {
  collection: 'Electron',
  dataScale: 'scale("data", Electron_eta)',
  scaleUp: 'scale("up", Electron_eta)',
  scaleDown: 'scale("down", Electron_eta)',
  met: 'MET',
};
const run = (momentumConfig, sources, rest = {}) =>
  columnsOf({ fileList, correctionConfig, momentumConfig, ...rest }, sources);

test('data is scaled, simulation is varied, and MET follows', async () => {
  const sources = ['CorrElectron.pt', 'CorrElectron.mass', MET_X];
  const data = await run([{ ...ELECTRONS, smear: 0.1 }], sources, { dtype: 'data' });
  expectClose(
    sources.map((source) => data.column(source)[0]),
    [[44, 24], [1, 1], 42],
  );
  expect(data.variations(MET_X)).toEqual([]);

  const { column, variations } = await run([ELECTRONS], sources);
  expect(variations(MET_X)).toEqual(['electronScaleDown', 'electronScaleUp']);
  expectClose([column('CorrElectron.pt'), column('CorrElectron.pt', 'electronScaleUp')], [[[40, 20]], [[40.4, 21]]]);
  expectClose([column(MET_X), column(MET_X, 'electronScaleDown')], [[50], [51.4]]);
});

test("a tau's mass changes too, and the rows of one output multiply", async () => {
  const row = { collection: 'Tau', met: 'MET' };
  const rows = [
    { ...row, scale: 1.1 },
    { ...row, scale: 2, scaleUp: 3, variation: 'prongs' },
  ];
  const { column } = await run(rows, ['CorrTau.mass', MET_X]);
  expectClose([column('CorrTau.mass'), column('CorrTau.mass', 'prongsScaleUp')], [[[2.2]], [[3.3]]]);
  expectClose(column(MET_X), [110]);
});

test('jets and leptons shift one MET, the leptons within their mask', async () => {
  const jetEnergyScaleConfig = { file: jetFile, uncertainty: 'unc_{source}', sources: 'Total', met: 'MET' };
  const rows = [
    { collection: 'Electron', scale: 1.5, met: 'MET', metMask: 'Electron_eta < 1' },
    { collection: 'Tau', scale: 1.1, met: 'MET' },
  ];
  const { column } = await run(rows, [MET_X], { jetEnergyScaleConfig });
  expectClose([column(MET_X), column(MET_X, 'jesTotalUp')], [[35], [32]]);
});

test('smearing has the given width, and its variations keep the random number', async () => {
  const each = (value) => Array.from({ length: 3000 }, (_, i) => value(i));
  const photons = { Photon_pt: each(() => [100]), Photon_eta: each(() => [1]), Photon_phi: each(() => [2]) };
  const row = { collection: 'Photon', smear: 0.02, smearUp: 0.03, smearDown: -0.01 };
  const source = 'CorrPhoton[0].pt - 100';
  const { column } = await run([row], [source], { fileList: eventsFile({ event: each((i) => i), ...photons }) });
  expect(Math.hypot(...column(source)) / Math.sqrt(3000)).toBeCloseTo(2, 1);
  expectClose(
    column(source, 'photonSmearUp'),
    column(source).map((shift) => 1.5 * shift),
  );
  expect(new Set(column(source, 'photonSmearDown'))).toEqual(new Set([0]));
});

test.each([
  [[{ collection: 'Tau' }], /does not say how to correct Tau/],
  [[{ collection: 'Taus', scale: 1 }], /Did you mean "Tau"/],
  [[{ collection: 'Tau', scale: 1, genPt: 0 }], /genPt is only for rochester/],
  [[{ collection: 'Tau', scale: 1, metMask: 'true' }], /metMask needs met/],
  [[{ collection: 'Tau', scale: 'Electron_pt' }], /length/],
  [[ELECTRONS, { ...ELECTRONS, output: 'Other', variation: 'other' }], /CorrMET would be corrected twice for Electron/],
  [[ELECTRONS, { collection: 'Tau', scale: 1, met: 'RawMET' }], /made from MET elsewhere/],
  [[ELECTRONS, { collection: 'Tau', scale: 1, output: 'CorrElectron' }], /differ in collection/],
  [[ELECTRONS, ELECTRONS], /give scaleUp under the name electron.*\n.*variation/],
])('%j is a mistake', async (rows, message) => {
  await expect(run(rows, [`Corr${rows[0].collection}.pt`])).rejects.toThrow(message);
});
