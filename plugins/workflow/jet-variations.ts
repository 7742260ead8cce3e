// The workflow actions that stand for all the steps of one variation of jets, or of several.
import { ConfigError, flag, formatPlace, inputPath, integer, number, text, type Row } from '../../core/index.js';
import { MET_THRESHOLD } from '../jet-energy-scale/formulas.js';
import type { JetSteps } from '../jet-energy-scale/jet-steps.js';
import { actionOn, blank, correction, inputs, name, required, strings, type Target } from './action.js';
import { varyBy } from './vary-by.js';

const action = actionOn<JetSteps>();

const MOST_SLOTS = 1000;

const VARIATION_FIELDS = {
  upStringArgs: strings,
  downStringArgs: strings,
  outputIsRelativeDelta: flag().default(false),
  inputColumns: inputs,
  inputPtColumn: name,
  outputPtPrefix: name,
  applyToMass: flag().default(true),
  inputMassColumn: blank,
  outputMassPrefix: blank,
  baseMETPtColumn: blank,
  baseMETPhiColumn: blank,
  nominalJetPtColumn: blank.alias('nominalPtColumn'),
  outputMETPtPrefix: blank,
  outputMETPhiPrefix: blank,
  ptThreshold: number().default(MET_THRESHOLD),
};

type VariationRow = Row<typeof VARIATION_FIELDS>;

function vary(variation: string, registered: string, row: VariationRow, target: Target<JetSteps>): void {
  const { steps, corrections, logger } = target;
  const { inputPtColumn, inputColumns, outputIsRelativeDelta } = row;
  if (!outputIsRelativeDelta && String(row.upStringArgs) === String(row.downStringArgs)) {
    logger.warn(
      `${formatPlace(row.place)}: Up and Down of ${variation} are the same, and multiply the pt by the correction's ` +
        'value. If that is a relative shift, add outputIsRelativeDelta=true. Otherwise give upStringArgs and downStringArgs.',
    );
  }
  varyBy(target, variation, row, (side, pt, mass) => {
    const [args, direction] = [row[`${side}StringArgs`], side === 'up' ? 1 : -1];
    steps.applyCorrectionlib(
      corrections,
      registered,
      args,
      inputPtColumn,
      pt,
      ...mass,
      inputColumns,
      outputIsRelativeDelta,
      direction,
    );
    if (!(row.baseMETPtColumn ?? row.baseMETPhiColumn ?? row.outputMETPtPrefix ?? row.outputMETPhiPrefix)) return;
    const [basePt, basePhi, toPt, toPhi] = (
      ['baseMETPtColumn', 'baseMETPhiColumn', 'outputMETPtPrefix', 'outputMETPhiPrefix'] as const
    ).map((field) => required(row[field], field));
    const before = row.nominalJetPtColumn ?? inputPtColumn;
    steps.propagateMET(basePt, basePhi, before, pt, `${toPt}_${side}`, `${toPhi}_${side}`, row.ptThreshold);
  });
}

export const applyCorrectionlibVariation = action(
  { correction, systematicName: name, ...VARIATION_FIELDS },
  (row, target) => vary(row.systematicName, row.correction, row, target),
);

/** Its sources are in main keys such as `source1Enabled`, `source1Label` and `source1CorrectionName`. */
export const applyIndexedCorrectionlibVariations = action(
  {
    slotPrefix: name,
    firstIndex: integer({ min: 0, max: MOST_SLOTS }).default(1),
    lastIndex: integer({ min: 0, max: MOST_SLOTS }).alias('slotCount'),
    file: inputPath(),
    inputVariables: inputs,
    registrationNamePrefix: blank,
    systematicNamePrefix: blank,
    enabledFieldSuffix: text().default('Enabled'),
    labelFieldSuffix: text().default('Label'),
    correctionFieldSuffix: text().default('CorrectionName'),
    ...VARIATION_FIELDS,
  },
  (row, target) => {
    const { config, corrections, logger } = target;
    if (row.lastIndex < row.firstIndex) throw new ConfigError('lastIndex is below firstIndex.');
    const before = target.steps.getVariations().length;
    for (let index = row.firstIndex; index <= row.lastIndex; index++) {
      const slot = row.slotPrefix + index;
      const isEnabled = config.get(slot + row.enabledFieldSuffix, flag().default(false));
      const [label, correctionName] = [row.labelFieldSuffix, row.correctionFieldSuffix].map((suffix) =>
        config.get(slot + suffix, isEnabled ? name : blank),
      );
      if (!isEnabled) continue;
      const registered = `${row.registrationNamePrefix ?? ''}${label}`;
      corrections.registerCorrection(registered, row.file, correctionName!, row.inputVariables);
      const prefixes = (['outputPtPrefix', 'outputMassPrefix', 'outputMETPtPrefix', 'outputMETPhiPrefix'] as const).map(
        (field) => [field, row[field] && `${row[field]}_${label}`],
      );
      vary(
        `${row.systematicNamePrefix ?? ''}${label}`,
        registered,
        { ...row, ...Object.fromEntries(prefixes) },
        target,
      );
    }
    if (target.steps.getVariations().length === before)
      logger.info(
        `${formatPlace(row.place)}: No key such as ${row.slotPrefix}${row.firstIndex}${row.enabledFieldSuffix} is true, so this row varies nothing.`,
      );
  },
);
