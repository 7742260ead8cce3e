// The rows of RDFAnalyzerCore's workflows, with its names and defaults.
import {
  col,
  expr,
  expression,
  flag,
  inputPath,
  list,
  number,
  text,
  type Frame,
  type Row,
  type Settings,
} from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';
import type { JetSteps } from '../jet-energy-scale/jet-steps.js';
import type { MomentumSteps } from '../momentum/steps.js';

export interface Target<Steps> {
  readonly steps: Steps;
  readonly corrections: CorrectionManager;
  readonly frame: Frame;
}

interface Action<Steps> {
  readonly fields: Settings;
  readonly run: (row: object, target: Target<Steps>) => void;
}

export type Actions<Steps> = Readonly<Record<string, Action<Steps>>>;

function actionOn<Steps>() {
  return <S extends Settings>(fields: S, run: (row: Row<S>, target: Target<Steps>) => unknown): Action<Steps> => ({
    fields,
    run: (row, target) => void run(row as Row<S>, target),
  });
}
const [action, jetAction] = [actionOn<MomentumSteps>(), actionOn<JetSteps>()];

const name = text();
const blank = text().optional();
const strings = list(text()).default([]);
const inputs = list(expression()).default([]);
const correction = text().alias('correctionName');
const applyToMass = flag().default(false);
const SCALING = {
  inputPtColumn: name,
  outputPtColumn: name,
  applyToMass,
  inputMassColumn: blank,
  outputMassColumn: blank,
};

function massOf(row: Row<typeof SCALING>): [boolean, string | undefined, string | undefined] {
  return [row.applyToMass, row.inputMassColumn, row.outputMassColumn];
}

const setColumns = action({ ptColumn: name, etaColumn: name, phiColumn: name, massColumn: blank }, (row, { steps }) =>
  steps.setObjectColumns(row.ptColumn, row.etaColumn, row.phiColumn, row.massColumn),
);

const COMMON_ACTIONS: Actions<MomentumSteps> = {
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
  applyCorrectionlib: action(
    { correction, stringArgs: strings, inputColumns: inputs, ...SCALING },
    (row, { steps, corrections }) =>
      steps.applyCorrectionlib(
        corrections,
        row.correction,
        row.stringArgs,
        row.inputPtColumn,
        row.outputPtColumn,
        ...massOf(row),
        row.inputColumns,
      ),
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

export const LEPTON_ACTIONS: Actions<MomentumSteps> = {
  ...COMMON_ACTIONS,
  setObjectColumns: setColumns,
  defineReproducibleGaussian: action(
    { outputColumn: name, sizeColumn: name, runColumn: name, lumiColumn: name, eventColumn: name, salt: blank },
    (row, { frame }) => {
      const key = [row.salt ?? '', ...[row.runColumn, row.lumiColumn, row.eventColumn].map(col)];
      frame.define(row.outputColumn, expr`${col(row.sizeColumn)}.map((_, i) => gaussian(${key}, i))`.at(row.place));
    },
  ),
  applyResolutionSmearing: action(
    { inputPtColumn: expression(), sigmaColumn: expression(), randomColumn: expression(), outputPtColumn: name },
    ({ inputPtColumn: pt, sigmaColumn: sigma, randomColumn: gaussian, outputPtColumn, place }, { frame }) =>
      frame.define(outputPtColumn, expr`max(0, ${pt} + ${sigma} * ${gaussian})`.at(place)),
  ),
};

export const JET_ACTIONS: Actions<JetSteps> = {
  ...COMMON_ACTIONS,
  setJetColumns: setColumns,
  removeExistingCorrections: jetAction({ rawFactorColumn: name }, (row, { steps }) =>
    steps.removeExistingCorrections(row.rawFactorColumn),
  ),
  setRawPtColumn: jetAction({ rawPtColumn: name }, (row, { steps }) => steps.setRawPtColumn(row.rawPtColumn)),
  setJERSmearingColumns: jetAction({ genJetPtColumn: name, rhoColumn: name, eventColumn: name }, (row, { steps }) =>
    steps.setJERSmearingColumns(row.genJetPtColumn, row.rhoColumn, row.eventColumn),
  ),
  applyJERSmearing: jetAction(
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
  applySystematicSet: jetAction(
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
