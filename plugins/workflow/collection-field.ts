import { columnName, flag, pairFile, stepRows, text, type Field, type Place, type Row } from '../../core/index.js';
import { blank, type Actions, type Target } from './action.js';

interface Step<Steps> {
  readonly place: Place;
  run(target: Target<Steps>): void;
}

const FIELDS = {
  enabled: flag().default(true).describe('false switches all of this off.'),
  inputCollection: text().optional().describe('The objects to correct. By default all of them.'),
  ptColumn: text().optional().describe("Their stored pt. By default NanoAOD's, as for the next three."),
  etaColumn: text().optional().describe('Their eta.'),
  phiColumn: text().optional().describe('Their phi.'),
  massColumn: text().optional().describe('Their stored mass.'),
  correctedPtColumn: text().describe('The pt of the output, for all stored objects.'),
  correctedMassColumn: text().optional().describe('The mass of the output.'),
  outputCollection: columnName().describe('The corrected objects, in descending pt.'),
  variationMapColumn: columnName().optional().describe('Accepted, but not needed: the output is varied by itself.'),
};

/** Each stands for a row that sets it, and is a placeholder of the workflow. */
const WIRING = {
  metPtColumn: blank.describe('With metPhiColumn, as setMETColumns.'),
  metPhiColumn: blank.describe('See metPtColumn.'),
  rawFactorColumn: blank.describe('Jets: as removeExistingCorrections.'),
  rawPtColumn: blank.describe('Jets: as setRawPtColumn. applyCorrectionlib starts from the raw pt.'),
  jerGenJetPtColumn: blank.describe('Jets: with the next two, as setJERSmearingColumns.'),
  jerRhoColumn: blank.describe('See jerGenJetPtColumn.'),
  jerEventColumn: blank.describe('See jerGenJetPtColumn.'),
  runColumn: blank.describe("With the next two, what random numbers depend on. By default NanoAOD's."),
  lumiColumn: blank.describe('See runColumn.'),
  eventColumn: blank.describe('See runColumn.'),
  chargeColumn: blank.describe('Muons: with the next four, as setRochesterInputColumns.'),
  genPtColumn: blank.describe('See chargeColumn.'),
  nLayersColumn: blank.describe('See chargeColumn.'),
  u1Column: blank.describe('See chargeColumn.'),
  u2Column: blank.describe('See chargeColumn.'),
};

export type CollectionRow<Steps> = Row<typeof FIELDS & typeof WIRING> & { readonly workflow: readonly Step<Steps>[] };

export function collectionField<Steps>(what: string, actions: Actions<Steps>): Field<CollectionRow<Steps> | undefined> {
  const fieldsByType = Object.fromEntries(Object.entries(actions).map(([type, { fields }]) => [type, fields]));
  const workflowConfig = stepRows(fieldsByType).describe('The steps, in order, each with its action as type.');
  return pairFile({ ...FIELDS, ...WIRING, workflowConfig })
    .map((given) => {
      if (!given.enabled) return undefined;
      // One of the wiring that is not set leaves its name to the main keys.
      const values = Object.fromEntries(
        Object.entries(given).filter(([key, value]) => key in FIELDS || (key in WIRING && value !== undefined)),
      );
      const workflow = given
        .workflowConfig(values)
        .map(({ type, row }) => ({ place: row.place, run: (target: Target<Steps>) => actions[type].run(row, target) }));
      return { ...given, workflow };
    })
    .optional()
    .describe(`Corrected ${what}, step by step, as in RDFAnalyzerCore.`);
}
