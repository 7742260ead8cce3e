import {
  columnName,
  ConfigError,
  Field,
  flag,
  pairFile,
  rows,
  suggestName,
  text,
  type Place,
  type Row,
  type Settings,
} from '../../core/index.js';
import type { Actions, Target } from './actions.js';

type Node = Parameters<Field<unknown>['definition']['parse']>[0];
type Values = Readonly<Record<string, unknown>>;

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

const STEP_FIELDS = { type: text(), enabled: flag().default(true) };
const MUON_ACTION = /rochester|scale(and)?resolution/i;

/** Fills in `${key}` where it is one of these, and leaves the main keys to the config. */
function filled(node: Node, values: Values): Node {
  if (node.kind === 'sequence') return { ...node, items: node.items.map((item) => filled(item, values)) };
  if (node.kind === 'mapping') {
    return { ...node, entries: node.entries.map((entry) => ({ ...entry, value: filled(entry.value, values) })) };
  }
  const text = node.text.replace(/(?<!\$)\$\{(\w+)\}/g, (written, key: string) =>
    Object.hasOwn(values, key) ? String(values[key] ?? '') : written,
  );
  return text === node.text ? node : { ...node, text, layout: undefined };
}

function actionOf<Steps>(node: Node, actions: Actions<Steps>): Actions<Steps>[string] {
  const type = node.kind === 'mapping' ? node.entries.find(({ key }) => key === 'type')?.value : undefined;
  if (type?.kind !== 'scalar') throw new ConfigError('This row of workflowConfig lacks "type".', { place: node.place });
  const names = Object.keys(actions);
  const name = names.find((known) => known.toLowerCase() === type.text.toLowerCase());
  if (name !== undefined) return actions[name];
  const hint = MUON_ACTION.test(type.text)
    ? 'Use a row of momentumConfig: rochester takes a RoccoR text file, and scale and smear take expressions.'
    : (suggestName(type.text, names) ?? `Known: ${names.join(', ')}.`);
  throw new ConfigError(`This workflow has no action "${type.text}".`, { place: type.place, hint });
}

/** Each row has the fields of its own action, and may refer to the keys around the workflow. So it is read last. */
function workflowField<Steps>(actions: Actions<Steps>): Field<(values: Values) => Step<Steps>[]> {
  const anyFields: Settings = Object.fromEntries(
    [STEP_FIELDS, ...Object.values(actions).map(({ fields }) => fields)].flatMap((fields) => Object.entries(fields)),
  );
  const parseText = rows(anyFields).definition.parseText!;
  return new Field({
    type: 'rows',
    schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'object', required: ['type'] } }] },
    parseText,
    absent: () => () => [],
    parse: (written, outer) => (values: Values) => {
      const [content, reading] = written.kind === 'scalar' ? outer.open(written, parseText) : [written, outer];
      const node = filled(content, { ...values, sampleClass: reading.sample?.dtype ?? 'mc' });
      return (node.kind === 'sequence' ? node.items : [node]).flatMap((item) => {
        const { fields, run } = actionOf(item, actions);
        return rows({ ...fields, ...STEP_FIELDS })
          .definition.parse(item, reading)
          .filter(({ enabled }) => enabled)
          .map((row) => ({ place: row.place, run: (target: Target<Steps>) => run(row, target) }));
      });
    },
  });
}

export function collectionField<Steps>(what: string, actions: Actions<Steps>): Field<CollectionRow<Steps> | undefined> {
  const workflowConfig = workflowField(actions).describe('The steps, in order, each with its action as type.');
  return pairFile({ ...FIELDS, workflowConfig })
    .map((row) => {
      const values = Object.fromEntries(Object.keys(FIELDS).map((key) => [key, row[key as keyof typeof FIELDS]]));
      return row.enabled ? { ...row, workflow: row.workflowConfig(values) } : undefined;
    })
    .optional()
    .describe(`Corrected ${what}, step by step, as in RDFAnalyzerCore.`);
}
