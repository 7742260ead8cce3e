import { columnName, flag, pairFile, stepRows, text, type Field, type Place, type Row } from '../../core/index.js';
import type { Actions, Target } from './actions.js';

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

export type CollectionRow<Steps> = Row<typeof FIELDS> & { readonly workflow: readonly Step<Steps>[] };

const adviceOn = (type: string): string | undefined =>
  /rochester|scale(and)?resolution/i.test(type)
    ? 'Use a row of momentumConfig: rochester takes a RoccoR text file, and scale and smear take expressions.'
    : undefined;

export function collectionField<Steps>(what: string, actions: Actions<Steps>): Field<CollectionRow<Steps> | undefined> {
  const fieldsByType = Object.fromEntries(
    Object.entries(actions).map(([type, { fields }]) => [type, { ...fields, enabled: flag().default(true) }]),
  );
  const workflowConfig = stepRows(fieldsByType, adviceOn).describe(
    'The steps, in order, each with its action as type.',
  );
  return pairFile({ ...FIELDS, workflowConfig })
    .map((given) => {
      if (!given.enabled) return undefined;
      const values = Object.fromEntries(Object.keys(FIELDS).map((key) => [key, given[key as keyof typeof FIELDS]]));
      const workflow = given
        .workflowConfig(values)
        .filter(({ row }) => row.enabled)
        .map(({ type, row }) => ({ place: row.place, run: (target: Target<Steps>) => actions[type].run(row, target) }));
      return { ...given, workflow };
    })
    .optional()
    .describe(`Corrected ${what}, step by step, as in RDFAnalyzerCore.`);
}
