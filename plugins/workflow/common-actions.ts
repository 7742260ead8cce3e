// The workflow actions of every kind of object, with RDFAnalyzerCore's names and defaults.
import { expr, expression, flag, inputPath, list, number, text, type Row } from '../../core/index.js';
import type { MomentumSteps } from '../momentum/steps.js';
import { actionOn, applyToMass, blank, correction, inputs, name, strings } from './action.js';
import type { Action, Actions, Target } from './action.js';

const action = actionOn<MomentumSteps>();

export const SCALING = {
  inputPtColumn: name,
  outputPtColumn: name,
  applyToMass,
  inputMassColumn: blank,
  outputMassColumn: blank,
};

export function massOf(
  row: Pick<Row<typeof SCALING>, 'applyToMass' | 'inputMassColumn' | 'outputMassColumn'>,
): [boolean, string | undefined, string | undefined] {
  return [row.applyToMass, row.inputMassColumn, row.outputMassColumn];
}

export const setColumns = action(
  { ptColumn: name, etaColumn: name, phiColumn: name, massColumn: blank },
  (row, { steps }) => steps.setObjectColumns(row.ptColumn, row.etaColumn, row.phiColumn, row.massColumn),
);

/** `applyCorrectionlib`, which by default goes from `startOf` to the collection's corrected pt. */
export function scalingBy<Steps extends MomentumSteps>(startOf: (target: Target<Steps>) => string): Action<Steps> {
  const fields = {
    correction,
    stringArgs: strings,
    inputColumns: inputs,
    outputIsRelativeDelta: flag().default(false),
    direction: number().default(1),
    ...SCALING,
    inputPtColumn: blank,
    outputPtColumn: blank,
  };
  return actionOn<Steps>()(fields, (row, target) =>
    target.steps.applyCorrectionlib(
      target.corrections,
      row.correction,
      row.stringArgs,
      row.inputPtColumn ?? startOf(target),
      row.outputPtColumn ?? target.wiring.correctedPtColumn,
      ...massOf(row),
      row.inputColumns,
      row.outputIsRelativeDelta,
      row.direction,
    ),
  );
}

export const COMMON_ACTIONS: Actions<MomentumSteps> = {
  registerCorrection: action(
    { name, file: inputPath(), correctionName: name, inputVariables: inputs },
    (row, { corrections }) =>
      corrections.registerCorrection(row.name, row.file, row.correctionName, row.inputVariables),
  ),
  applyCorrectionVec: action(
    { correction, stringArgs: strings, inputColumns: inputs, outputColumn: blank.alias('outputBranch') },
    (row, { corrections }) =>
      corrections.applyCorrectionVec(row.correction, row.stringArgs, row.inputColumns, row.outputColumn),
  ),
  defineRelativeUncertaintyScaleFactors: action(
    { inputColumn: expression(), upColumn: name, downColumn: name },
    (row, { frame }) => {
      frame.define(row.upColumn, expr`1 + ${row.inputColumn}`.at(row.place));
      frame.define(row.downColumn, expr`1 - ${row.inputColumn}`.at(row.place));
    },
  ),
  setMETColumns: action({ metPtColumn: name, metPhiColumn: name }, (row, { steps }) =>
    steps.setMETColumns(row.metPtColumn, row.metPhiColumn),
  ),
  applyCorrection: action({ sfColumn: expression(), ...SCALING }, (row, { steps }) =>
    steps.applyCorrection(row.inputPtColumn, row.sfColumn, row.outputPtColumn, ...massOf(row)),
  ),
  addVariation: action(
    { systematicName: name, upPtColumn: name, downPtColumn: name, upMassColumn: blank, downMassColumn: blank },
    (row, { steps }) =>
      steps.addVariation(row.systematicName, row.upPtColumn, row.downPtColumn, row.upMassColumn, row.downMassColumn),
  ),
  propagateMET: action(
    {
      baseMETPtColumn: name,
      baseMETPhiColumn: name,
      nominalPtColumn: name.alias('nominalJetPtColumn'),
      variedPtColumn: name.alias('variedJetPtColumn'),
      outputMETPtColumn: name,
      outputMETPhiColumn: name,
      ptThreshold: number().default(0),
    },
    (row, { steps }) =>
      steps.propagateMET(
        row.baseMETPtColumn,
        row.baseMETPhiColumn,
        row.nominalPtColumn,
        row.variedPtColumn,
        row.outputMETPtColumn,
        row.outputMETPhiColumn,
        row.ptThreshold,
      ),
  ),
  registerSystematicSources: action({ setName: name, sources: list(text()) }, (row, { steps }) =>
    steps.registerSystematicSources(row.setName, row.sources),
  ),
};
