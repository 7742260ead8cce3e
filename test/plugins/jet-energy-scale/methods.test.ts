import { Frame } from '../../../core/index.js';
import { CorrectionManager } from '../../../plugins/correction/correction-manager.js';
import { JetEnergyScaleManager } from '../../../plugins/jet-energy-scale/jet-energy-scale-manager.js';
import { eventsFile } from '../../support/events.js';
import { category, correction } from '../correction/builders.js';
import { code, columnsOf, correctionFile, expectClose } from '../support/columns.js';
import { file, jetEvents } from './toy-corrections.js';

const fileList = eventsFile({
  ...jetEvents([[{ pt: 90, rawFactor: 0.6, eta: 1 }, { pt: 60, eta: 3 }, { pt: 84 }]]),
  fixedGridRhoFastjetAll: [8],
  matchedPt: [[0, 60, 80]],
});
const run = (declare, sources, rest = {}) =>
  columnsOf({ fileList, ...rest }, sources, code([JetEnergyScaleManager, CorrectionManager, Frame], declare));

function recalibrate(jes, corrections) {
  corrections.registerCorrection('jec', file, 'V1_MC_JEC');
  jes.removeExistingCorrections('Jet_rawFactor');
  jes.applyCorrectionlib(corrections, 'jec', [], 'Jet_pt_raw', 'Jet_pt_jec');
}

test('the steps from raw jets to varied collections and MET', async () => {
  const sources = ['good_jec.pt', 'good_jec.mass', 'good_TotalDown.pt', 'Jet_pt_jes_Total_up', 'jec', 'MET_pt_jec'];
  const { column, variations, warnings } = await run((jes, corrections, frame) => {
    jes.setJetColumns('Jet_pt', 'Jet_eta', 'Jet_phi', 'Jet_mass');
    jes.setMETColumns('MET_pt', 'MET_phi');
    frame.define('good', 'Jet.filter(j => abs(j.eta) < 2.4)');
    recalibrate(jes, corrections);
    corrections.registerCorrection('unc', file, 'unc_{source}');
    jes.registerSystematicSources('reduced', ['Total']);
    jes.applySystematicSet(corrections, 'unc', 'reduced', 'Jet_pt_jec', 'Jet_pt_jes');
    jes.propagateMET('MET_pt', 'MET_phi', 'Jet_pt', 'Jet_pt_jec', 'MET_pt_jec', 'MET_phi_jec');
    jes.setInputJetCollection('good');
    jes.defineCollectionOutput('Jet_pt_jec', 'good_jec');
    jes.defineVariationCollections('good_jec', 'good', 'good_variations');
    expect([jes.getRawPtColumn(), jes.getMETPtColumn(), jes.getVariations()[0].downMass]).toEqual([
      'Jet_pt_raw',
      'MET_pt',
      'Jet_mass_jes_Total_down',
    ]);
  }, sources);
  const want = [[100, 40], [1000 / 84, 40 / 9], [97, 38.8], [41.2, 72.1, 103], [40 / 36, 70 / 60, 100 / 84], 74];
  expectClose(
    sources.map((source) => column(source)[0]),
    want,
  );
  expectClose(column('good_jec.pt', 'TotalUp'), [[103, 41.2]]);
  expectClose(column('good_jec.mass', 'TotalUp')[0][0], 1030 / 84);
  expectClose(column('MET_pt_jec', 'TotalUp'), [74 - 6.3]);
  expect([variations('good_TotalDown.pt'), warnings]).toEqual([[], []]);
});

test('MET that would get the JEC twice gets a warning', async () => {
  const { warnings } = await run((jes, corrections) => {
    recalibrate(jes, corrections);
    jes.propagateMET('MET_pt', 'MET_phi', 'Jet_pt_raw', 'Jet_pt_jec', 'pt', 'phi');
  }, []);
  expect(warnings.join()).toMatch(/counts twice/);
});

test.each([
  ['factors', 1.03, 0.98],
  ['signed shifts', 0.03, -0.02],
  ['shifts', 0.03, 0.02],
])('a source with a direction may hold %s', async (_, up, down) => {
  const inputs = { source: 'string', direction: 'string', pt: 'real' };
  const directed = correction('unc', inputs, category('source', { A: category('direction', { up, down }) }));
  const { column } = await run(
    (jes, corrections) => {
      corrections.registerCorrection('unc', correctionFile([directed]), 'unc', ['Jet_pt']);
      jes.registerSystematicSources('set', ['A']);
      jes.applySystematicSet(corrections, 'unc', 'set', 'Jet_pt', 'shifted');
    },
    ['Jet[1].pt'],
  );
  expectClose([column('Jet[1].pt', 'AUp'), column('Jet[1].pt', 'ADown')], [[61.8], [58.8]]);
});

test('smearing is that of the config, and its variations are added by name', async () => {
  const jetEnergyScaleConfig = { file, rho: 'rho', jec: 'V1_MC_JEC', genJets: 'none' };
  Object.assign(jetEnergyScaleConfig, { jerResolution: 'resolution', jerScaleFactor: 'factor' });
  const { column } = await run(
    (jes, corrections) => {
      recalibrate(jes, corrections);
      for (const name of ['resolution', 'factor']) corrections.registerCorrection(name, file, name);
      jes.setJERSmearingColumns('matchedPt', 'rho', 'event');
      for (const shift of ['nom', 'up', 'down']) {
        jes.applyJERSmearing(corrections, 'resolution', 'factor', 'Jet_pt_jec', `Jet_pt_${shift}`, shift);
      }
      jes.defineCollectionOutput('Jet_pt_nom', 'jets');
      jes.addVariation('res', 'Jet_pt_up', 'Jet_pt_down', 'Jet_mass_up', 'Jet_mass_down');
    },
    ['jets.pt', 'CorrJet[0].pt'],
    { jetEnergyScaleConfig },
  );
  expectClose(column('jets.pt'), [[105, 72.5, ...column('CorrJet[0].pt')]]);
  expectClose(column('jets.pt', 'resDown'), [[98, 69, 40]]);
});

test('columns of any names make a collection', async () => {
  const defineConfig = { momenta: 'Jet_pt', etas: 'Jet_eta', phis: 'Jet_phi' };
  const declare = (jes) => {
    jes.setJetColumns('momenta', 'etas', 'phis');
    jes.applyCorrection('momenta', '1 + etas', 'scaled');
    jes.defineCollectionOutput('scaled', 'jets');
  };
  const { column } = await run(declare, ['jets.pt', 'jets.eta'], { defineConfig });
  expect([column('jets.pt'), column('jets.eta')]).toEqual([[[240, 180, 84]], [[3, 1, 0]]]);
});

test.each([
  [(jes) => jes.addVariation('a', 'Jet_pt', 'Jet_pt'), /a has no nominal pt to replace/],
  [(jes) => jes.addVariation('a', 'Jet_pt', 'Jet_pt', 'Jet_mass'), /both masses/],
  [(jes) => jes.getSystematicSources('full'), /no set of sources "full"/],
  [(jes, corrections) => jes.applyJERSmearing(corrections, 'a', 'b', 'Jet_pt', 'out'), /needs setJERSmearingColumns/],
  [
    (jes, corrections) => {
      corrections.registerCorrection('unc', file, 'unc_Total');
      jes.registerSystematicSources('set', ['Slope']);
      jes.applySystematicSet(corrections, 'unc', 'set', 'Jet_pt', 'shifted');
    },
    /does not depend on the source "Slope"/,
  ],
])('mistake %#', (declare, message) => expect(run(declare, [])).rejects.toThrow(message));
