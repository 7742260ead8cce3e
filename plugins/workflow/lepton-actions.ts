// The workflow actions of leptons and photons, with RDFAnalyzerCore's names and defaults.
import { col, expr, expression, flag, list, text, type Expression } from '../../core/index.js';
import type { MomentumSteps } from '../momentum/steps.js';
import { actionOn, applyToMass, blank, correction, inputs, name, SIDES, strings } from './action.js';
import type { Actions, Target } from './action.js';
import { COMMON_ACTIONS, scalingBy, setColumns } from './common-actions.js';
import { varyBy } from './vary-by.js';

const action = actionOn<MomentumSteps>();

const RANDOM_FIELDS = { runColumn: blank, lumiColumn: blank, eventColumn: blank, salt: blank };
type RandomRow = Readonly<Partial<Record<keyof typeof RANDOM_FIELDS, string>>>;

function gaussians(sizeColumn: string, row: RandomRow, { wiring }: Target<MomentumSteps>): Expression {
  const {
    runColumn = wiring.runColumn ?? 'run',
    lumiColumn = wiring.lumiColumn ?? 'luminosityBlock',
    eventColumn = wiring.eventColumn ?? 'event',
  } = row;
  const key = [row.salt ?? '', ...[runColumn, lumiColumn, eventColumn].map(col)];
  return expr`${col(sizeColumn)}.map((_, i) => gaussian(${key}, i))`;
}

const smeared = (pt: Expression, sigma: Expression, gaussian: Expression): Expression =>
  expr`max(0, ${pt} + ${sigma} * ${gaussian})`;

const applyRelativePtUncertaintySystematic = action(
  {
    correction,
    systematicName: name,
    stringArgs: strings,
    inputColumns: inputs,
    inputPtColumn: blank,
    uncertaintyColumn: blank.alias('outputUncertaintyColumn'),
    scaleFactorPrefix: blank,
    outputPtPrefix: blank,
    applyToMass,
    inputMassColumn: blank,
    outputMassPrefix: blank,
  },
  (row, target) => {
    const { steps, corrections, frame, wiring } = target;
    const { systematicName: variation, inputPtColumn: pt = wiring.ptColumn } = row;
    const { uncertaintyColumn = `${variation}_uncertainty`, scaleFactorPrefix = `${variation}_sf` } = row;
    corrections.applyCorrectionVec(row.correction, row.stringArgs, row.inputColumns, uncertaintyColumn);
    const names = { ...row, inputPtColumn: pt, outputPtPrefix: row.outputPtPrefix ?? `${pt}_${variation}` };
    varyBy(target, variation, names, (side, toPt, mass) => {
      const factor = `${scaleFactorPrefix}_${side}`;
      frame.define(factor, expr`1 + ${side === 'up' ? 1 : -1} * ${col(uncertaintyColumn)}`.at(row.place));
      steps.applyCorrection(pt, col(factor), toPt, ...mass);
    });
  },
);

const applyResolutionSmearingSystematic = action(
  {
    correction,
    systematicName: name,
    inputColumns: inputs,
    nominalStringArgs: list(text()).default('smear'),
    upStringArgs: list(text()).default('smear_up'),
    downStringArgs: list(text()).default('smear_down'),
    inputPtColumn: blank,
    outputPtColumn: blank.alias('nominalOutputPtColumn'),
    outputPtPrefix: blank,
    sigmaColumnPrefix: blank,
    randomColumn: blank,
    sizeColumn: blank,
    skipRandomDefinition: flag().default(false),
    ...RANDOM_FIELDS,
  },
  (row, target) => {
    const { steps, corrections, frame, wiring } = target;
    const { systematicName: variation, inputPtColumn: pt = wiring.ptColumn, place } = row;
    const { sigmaColumnPrefix = `${variation}_sigma`, outputPtPrefix = `${pt}_${variation}` } = row;
    const { randomColumn = `${sigmaColumnPrefix}_random`, salt = variation } = row;
    if (!row.skipRandomDefinition)
      frame.define(randomColumn, gaussians(row.sizeColumn ?? pt, { ...row, salt }, target).at(place));
    const smear = (side: 'nominal' | 'up' | 'down', output: string): string => {
      const sigma = `${sigmaColumnPrefix}_${side}`;
      corrections.applyCorrectionVec(row.correction, row[`${side}StringArgs`], row.inputColumns, sigma);
      frame.define(output, smeared(col(pt), col(sigma), col(randomColumn)).at(place));
      return output;
    };
    smear('nominal', row.outputPtColumn ?? wiring.correctedPtColumn);
    const [up, down] = SIDES.map((side) => smear(side, `${outputPtPrefix}_${side}`));
    steps.addVariation(variation, up, down);
  },
);

export const LEPTON_ACTIONS: Actions<MomentumSteps> = {
  ...COMMON_ACTIONS,
  setObjectColumns: setColumns,
  applyCorrectionlib: scalingBy<MomentumSteps>(({ wiring }) => wiring.ptColumn),
  defineReproducibleGaussian: action({ outputColumn: name, sizeColumn: name, ...RANDOM_FIELDS }, (row, target) =>
    target.frame.define(row.outputColumn, gaussians(row.sizeColumn, row, target).at(row.place)),
  ),
  applyResolutionSmearing: action(
    { inputPtColumn: expression(), sigmaColumn: expression(), randomColumn: expression(), outputPtColumn: name },
    (row, { frame }) =>
      frame.define(row.outputPtColumn, smeared(row.inputPtColumn, row.sigmaColumn, row.randomColumn).at(row.place)),
  ),
  applyRelativePtUncertaintySystematic,
  applyResolutionSmearingSystematic,
};
