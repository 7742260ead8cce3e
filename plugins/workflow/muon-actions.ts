// The workflow actions of muons, with RDFAnalyzerCore's names and defaults.
import { choice, flag, formatPlace, inputPath, text } from '../../core/index.js';
import type { MuonOutputs, MuonSteps } from '../momentum/muon-steps.js';
import { actionOn, blank, correction, name, SIDES, type Actions } from './action.js';
import { LEPTON_ACTIONS } from './lepton-actions.js';

const action = actionOn<MuonSteps>();

const side = choice('nom', 'up', 'down')
  .map((word) => (({ nom: 0, up: 1, down: -1 }) as const)[word])
  .default('nom');

export const MUON_ACTIONS: Actions<MuonSteps> = {
  ...LEPTON_ACTIONS,
  setRochesterInputColumns: action(
    { chargeColumn: name, genPtColumn: blank, nLayersColumn: blank, u1Column: blank, u2Column: blank },
    (row, { steps }) => steps.setMuonColumns(row),
  ),
  setScaleResolutionEventColumns: action({ lumiColumn: name, eventColumn: name }, (row, { steps }) =>
    steps.setMuonColumns(row),
  ),
  applyRochesterCorrection: action({ correction, inputPtColumn: name, outputPtColumn: name }, (row, target) =>
    target.steps.applyRochester(target.corrections, row.correction, ['nom'], row.inputPtColumn, row.outputPtColumn),
  ),
  applyRochesterSystematicSet: action(
    { correction, setName: name, inputPtColumn: name, outputPtPrefix: name },
    (row, { steps, corrections }) => {
      for (const source of steps.getSystematicSources(row.setName)) {
        const [up, down] = SIDES.map((direction) => {
          const output = `${row.outputPtPrefix}_${source}_${direction}`;
          steps.applyRochester(corrections, row.correction, [source, direction], row.inputPtColumn, output);
          return output;
        });
        steps.addVariation(source, up, down);
      }
    },
  ),
  applyScaleAndResolution: action(
    {
      jsonFile: inputPath(),
      isData: flag().optional(),
      inputPtColumn: name,
      outputPtColumn: name,
      scaleVariation: side,
      resolutionVariation: side,
    },
    (row, { steps, corrections, logger, sample }) => {
      const { isData = sample.isData } = row;
      if (isData !== sample.isData) {
        logger.warn(
          `${formatPlace(row.placeOf('isData'))}: isData is ${isData} for the sample ${sample.name}, which is ` +
            `${sample.isData ? 'data' : 'simulation'}. Leave it out, or limit the row with sample.`,
        );
      }
      const outputs: MuonOutputs = { [row.outputPtColumn]: [row.scaleVariation, row.resolutionVariation] };
      steps.applyScaleAndResolution(corrections, row.jsonFile, isData, row.inputPtColumn, outputs);
    },
  ),
  applyScaleResolutionSystematics: action(
    {
      jsonFile: inputPath(),
      inputPtColumn: blank,
      outputPtColumn: blank.alias('nominalOutputPtColumn'),
      scaleSystematicName: text().default('muon_scale'),
      scaleOutputPtPrefix: blank,
      resolutionSystematicName: text().default('muon_smear'),
      resolutionOutputPtPrefix: blank,
    },
    (row, { steps, corrections, wiring, sample: { isData } }) => {
      const { inputPtColumn: pt = wiring.ptColumn, outputPtColumn = wiring.correctedPtColumn } = row;
      const { scaleOutputPtPrefix: scale = `${pt}_scale`, resolutionOutputPtPrefix: smear = `${pt}_smear` } = row;
      const varied: MuonOutputs = {
        [`${scale}_up`]: [1, 0],
        [`${scale}_down`]: [-1, 0],
        [`${smear}_up`]: [0, 1],
        [`${smear}_down`]: [0, -1],
      };
      steps.applyScaleAndResolution(corrections, row.jsonFile, isData, pt, {
        [outputPtColumn]: [0, 0],
        ...(!isData && varied),
      });
      if (isData) return;
      steps.addVariation(row.scaleSystematicName, `${scale}_up`, `${scale}_down`);
      steps.addVariation(row.resolutionSystematicName, `${smear}_up`, `${smear}_down`);
    },
  ),
};
