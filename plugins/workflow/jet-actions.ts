// The workflow actions of jets, with RDFAnalyzerCore's names and defaults.
import type { JetSteps } from '../jet-energy-scale/jet-steps.js';
import { actionOn, applyToMass, blank, correction, inputs, name, type Actions } from './action.js';
import { COMMON_ACTIONS, massOf, SCALING, scalingBy, setColumns } from './common-actions.js';
import { applyCorrectionlibVariation, applyIndexedCorrectionlibVariations } from './jet-variations.js';

const action = actionOn<JetSteps>();

export const JET_ACTIONS: Actions<JetSteps> = {
  ...COMMON_ACTIONS,
  setJetColumns: setColumns,
  applyCorrectionlib: scalingBy<JetSteps>(({ steps, wiring }) => steps.getRawPtColumn() || wiring.ptColumn),
  applyCorrectionlibVariation,
  applyIndexedCorrectionlibVariations,
  removeExistingCorrections: action({ rawFactorColumn: name }, (row, { steps }) =>
    steps.removeExistingCorrections(row.rawFactorColumn),
  ),
  setRawPtColumn: action({ rawPtColumn: name }, (row, { steps }) => steps.setRawPtColumn(row.rawPtColumn)),
  setJERSmearingColumns: action({ genJetPtColumn: name, rhoColumn: name, eventColumn: name }, (row, { steps }) =>
    steps.setJERSmearingColumns(row.genJetPtColumn, row.rhoColumn, row.eventColumn),
  ),
  applyJERSmearing: action(
    {
      ptResolutionCorrection: name,
      scaleFactorCorrection: name,
      systematic: blank,
      ptResolutionInputs: inputs,
      scaleFactorInputs: inputs,
      ...SCALING,
    },
    (row, { steps, corrections }) =>
      steps.applyJERSmearing(
        corrections,
        row.ptResolutionCorrection,
        row.scaleFactorCorrection,
        row.inputPtColumn,
        row.outputPtColumn,
        row.systematic,
        ...massOf(row),
        row.ptResolutionInputs,
        row.scaleFactorInputs,
      ),
  ),
  applySystematicSet: action(
    {
      correction,
      setName: name,
      inputPtColumn: name,
      outputPtPrefix: name,
      applyToMass,
      inputColumns: inputs,
      inputMassColumn: blank,
    },
    (row, { steps, corrections }) =>
      steps.applySystematicSet(
        corrections,
        row.correction,
        row.setName,
        row.inputPtColumn,
        row.outputPtPrefix,
        row.applyToMass,
        row.inputColumns,
        row.inputMassColumn,
      ),
  ),
};
