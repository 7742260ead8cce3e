import { join } from 'node:path';
import { scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { file, jetEvents } from '../jet-energy-scale/toy-corrections.js';
import { columnsOf, expectClose } from '../support/columns.js';

const fileList = eventsFile({
  ...jetEvents([[{ pt: 60 }, { pt: 84 }]]),
  ...jetEvents([[{ pt: 300 }]], 'FatJet'),
  ...{ Photon_pt: [[40, 20]], Photon_eta: [[0, 1]], Photon_phi: [[0, 0]], run: [1], luminosityBlock: [1] },
  matchedPt: [[60, 80]],
});

const JETS = `
ptColumn=Jet_pt
etaColumn=Jet_eta
phiColumn=Jet_phi
massColumn=Jet_mass
correctedPtColumn=Jet_pt_final
correctedMassColumn=Jet_mass_final
outputCollection=jets
variationMapColumn=jets_variations
workflowConfig=workflow.txt
`;
const WORKFLOW = `
type=registerCorrection name=jec file=\${jetFile} correctionName=V1_MC_JEC inputVariables=Jet_area,Jet_eta,Jet_pt_raw,rho sample=mc
type=registerCorrection name=jec file=\${jetFile} correctionName=RunC_DATA_JEC inputVariables=Jet_area,Jet_eta,Jet_pt_raw,rho sample=data
type=registerCorrection name=resolution file=\${jetFile} correctionName=resolution
type=registerCorrection name=factor file=\${jetFile} correctionName=factor
type=registerCorrection name=unc file=\${jetFile} correctionName=unc_{source}
type=removeExistingCorrections rawFactorColumn=Jet_rawFactor sample=all
type=applyCorrectionlib correction=jec inputPtColumn=\${ptColumn}_raw outputPtColumn=Jet_pt_jec applyToMass=true
type=setJERSmearingColumns genJetPtColumn=matchedPt rhoColumn=rho eventColumn=event
type=applyjersmearing ptResolutionCorrection=resolution scaleFactorCorrection=factor systematic=nom inputPtColumn=Jet_pt_jec outputPtColumn=\${correctedPtColumn} applyToMass=yes
type=registerSystematicSources setName=few sources=Total sample=mc
type=applySystematicSet correctionName=unc setName=few inputPtColumn=\${correctedPtColumn} outputPtPrefix=Jet_pt_jes applyToMass=true sample=mc
type=propagateMET baseMETPtColumn=MET_pt baseMETPhiColumn=MET_phi nominalJetPtColumn=Jet_pt variedJetPtColumn=Jet_pt_final outputMETPtColumn=met outputMETPhiColumn=metPhi ptThreshold=80
type=applyCorrection inputPtColumn=none sfColumn=none outputPtColumn=Jet_pt_final enabled=false
`;

function runJets(workflow, sources, rest = {}) {
  const path = join(scratch({ 'jets.txt': JETS, 'workflow.txt': workflow }), 'jets.txt');
  return columnsOf({ fileList, jetFile: file, correctedJetCollectionConfig: path, ...rest }, sources);
}

test('a workflow of jets in text files', async () => {
  const { column, warnings } = await runJets(WORKFLOW, ['jets.pt', 'jets[0].mass', 'jets_TotalUp.pt', 'met']);
  expectClose([column('jets.pt'), column('jets[0].mass'), column('met')], [[[105, 72.5]], [12.5], [29]]);
  for (const up of [column('jets.pt', 'TotalUp'), column('jets_TotalUp.pt')]) expectClose(up, [[108.15, 74.675]]);
  expectClose(column('met', 'TotalUp'), [25.85]);
  expect(warnings).toEqual([]);
  expectClose((await runJets(WORKFLOW, ['jets.pt'], { dtype: 'data' })).column('jets.pt'), [[120, 84]]);
});

test('workflows of photons and large-radius jets in YAML', async () => {
  const scaled = (sfColumn, outputPtColumn) => ({
    type: 'applyCorrection',
    inputPtColumn: '${correctedPtColumn}',
    sfColumn,
    outputPtColumn,
  });
  const identity = { runColumn: 'run', lumiColumn: 'luminosityBlock', eventColumn: 'event' };
  const smearing = { inputPtColumn: 'Photon_pt', sigmaColumn: 'width', randomColumn: 'noise' };
  const config = {
    fileList,
    defineConfig: { width: 'Photon_pt / 20', doubled: '2 * FatJet_pt' },
    correctedFatJetCollectionConfig: { correctedPtColumn: 'doubled', outputCollection: 'fat' },
    correctedTauCollectionConfig: { enabled: false, correctedPtColumn: 'none', outputCollection: 'taus' },
    correctedPhotonCollectionConfig: {
      correctedPtColumn: 'smeared',
      outputCollection: 'photons',
      workflowConfig: [
        { type: 'defineReproducibleGaussian', outputColumn: 'noise', sizeColumn: 'Photon_pt', ...identity },
        { type: 'applyResolutionSmearing', ...smearing, outputPtColumn: 'smeared' },
        { type: 'defineRelativeUncertaintyScaleFactors', inputColumn: '0.1', upColumn: 'more', downColumn: 'less' },
        scaled('more', 'high'),
        scaled('less', 'low'),
        { type: 'addVariation', systematicName: 'scale', upPtColumn: 'high', downPtColumn: 'low' },
      ],
    },
  };
  const { column } = await columnsOf(config, ['photons.pt', 'noise', 'fat.pt', 'fat.mass']);
  const [[a, b]] = column('noise');
  expect(a).not.toBe(b);
  expectClose(column('photons.pt'), [[40 + 2 * a, 20 + b]]);
  expectClose(column('photons.pt', 'scaleDown'), [[36 + 1.8 * a, 18 + 0.9 * b]]);
  expect([column('fat.pt'), column('fat.mass')]).toEqual([[[600]], [[10]]]);
});

test.each([
  ['type=removeExisting', 'type=removExisting', /workflow.txt:7:6: .*\n.*Did you mean "removeExistingCorrections"/],
  ['type=removeExistingCorrections', 'type=applyRochesterCorrection', /no action/],
  ['type=removeExistingCorrections', '', /workflow.txt:7:.*lacks "type"/],
  ['rawFactorColumn=', 'sfColumn=', /workflow.txt:7:.*no field "sfColumn"/],
  ['=Jet_rawFactor', '=Jet_rawFacter', /workflow.txt:7:.*\n.*Did you mean "Jet_rawFactor"/],
  ['correction=jec', 'correction=jes', /workflow.txt:8:.*No correction is registered as "jes"/],
  ['${ptColumn}', '${pt}', /workflow.txt:8:.*names no main key/],
])('%s as %s is refused at its row', async (from, to, message) => {
  await expect(
    runJets(
      WORKFLOW.replace(from, () => to),
      [],
    ),
  ).rejects.toThrow(message);
});

test('a map of variations is refused where it is used', async () => {
  await expect(runJets(WORKFLOW, ['jets_variations'])).rejects.toThrow(/Use jets; it is varied by itself/);
});
