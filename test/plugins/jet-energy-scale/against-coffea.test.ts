import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithDataAndPeers, python, sharedData } from '../../support/environment.js';
import { columnsOf, expectClose } from '../support/columns.js';

const [fileList, file] = ['nano_tt_v12.root', 'jet_jerc_Summer22_V3.json.gz'].map(sharedData);
const named = (name) => `Summer22_22Sep2023_${name}_AK4PFPuppi`;
const ROW = {
  file,
  rho: 'Rho_fixedGridRhoFastjetAll',
  jec: named('V3_MC_L1L2L3Res'),
  jecData: named('RunCD_V3_DATA_L1L2L3Res'),
  uncertainty: named('V3_MC_{source}'),
  sources: 'Total',
};
const run = (row, sources, dtype = 'mc') =>
  columnsOf({ fileList, dtype, jetEnergyScaleConfig: { ...ROW, ...row } }, sources);

// coffea works in single precision.
describeWithDataAndPeers('real jets agree with coffea', () => {
  let coffea;
  beforeAll(() => {
    coffea = python(readFileSync(join(__dirname, 'coffea-jets.py'), 'utf8'), fileList, file);
  }, 120_000);

  test('the JEC, its uncertainty and Type-1 MET', async () => {
    const sources = ['CorrJet.pt', 'CorrJet.mass', 'CorrMET.pt', 'CorrMET.phi'];
    const { column, variations } = await run({ met: 'MET', unclustered: true }, sources);
    expect(['nominal', ...variations('CorrMET.pt')].sort()).toEqual(Object.keys(coffea.met).sort());
    for (const [output, expected, tolerance] of [
      ['CorrJet', coffea.jets, 1e-6],
      ['CorrMET', coffea.met, 2e-5],
    ]) {
      for (const [variation, fields] of Object.entries(expected)) {
        for (const field in fields) expectClose(column(`${output}.${field}`, variation), fields[field], tolerance);
      }
    }
  });

  test('the JEC of data', async () => {
    expectClose((await run({}, ['CorrJet.pt'], 'data')).column('CorrJet.pt'), coffea.data, 1e-6);
  });

  test('the smearing of matched jets', async () => {
    const row = { jerResolution: named('JRV1_MC_PtResolution'), jerScaleFactor: named('JRV1_MC_ScaleFactor') };
    const { column } = await run(row, ['CorrJet.pt']);
    const matched = (jets) => jets.flat().filter((_, i) => coffea.matched[i]);
    expect(matched(coffea.data).length).toBeGreaterThan(800);
    for (const [variation, { pt }] of Object.entries(coffea.smeared)) {
      expectClose(matched(column('CorrJet.pt', variation)), matched(pt), 1e-6);
    }
  });

  test('the squares of the sets of sources add up to their totals', async () => {
    for (const [set, total, count] of [
      ['full', 'Total', 27],
      ['regrouped', 'Regrouped_Total', 11],
    ]) {
      const { column, variations } = await run({ sources: [set, total] }, ['CorrJet.pt']);
      const nominal = column('CorrJet.pt').flat();
      const shifts = (name) =>
        column('CorrJet.pt', name)
          .flat()
          .map((pt, i) => pt / nominal[i] - 1);
      const parts = variations('CorrJet.pt')
        .filter((name) => /(?<!Total)Up$/.test(name))
        .map(shifts);
      expect(parts).toHaveLength(count);
      const sums = nominal.map((_, i) => Math.hypot(...parts.map((part) => part[i])));
      // The file interpolates each source by itself, so a few jets are off.
      const agreeing = shifts(`jes${total}Up`).filter((shift, i) => Math.abs(sums[i] / shift - 1) < 0.02);
      expect(agreeing.length / nominal.length).toBeGreaterThan(0.97);
    }
  });
});
