// Rows that differ in their fields, as the steps of a workflow do.
import { ConfigError, suggestName } from '../errors.js';
import { Field, namesBySpelling, type Row, type Settings } from './field.js';
import type { ConfigNode, Entry, Mapping } from './node.js';
import type { Reading } from './reading.js';
import { filled } from './repeated-rows.js';
import { rows } from './table-fields.js';
import { flag, text } from './value-fields.js';

type Values = Readonly<Record<string, unknown>>;

const GATES = { enabled: flag().default(true) };

/** RDFAnalyzerCore's words for the samples, which it takes in any letter case. */
const SAMPLE_WORDS = new Map(Object.entries({ mc: 'mc', data: 'data', all: 'all', any: 'all', always: 'all' }));

function asSampleField(entry: Entry): Entry {
  const { value } = entry;
  if (value.kind !== 'scalar') return { ...entry, key: 'sample' };
  return {
    ...entry,
    key: 'sample',
    value: { ...value, text: SAMPLE_WORDS.get(value.text.toLowerCase()) ?? value.text },
  };
}

/** A type that has a field called `enabled`, `sample` or `when` keeps it for itself. */
function readStep(fields: Settings, written: Mapping, reading: Reading): readonly Row<Settings>[] {
  const own = namesBySpelling(fields);
  const isGate = ({ key }: Entry, ...keys: string[]): boolean => keys.includes(key) && !own.has(key);
  const entries = written.entries.map((entry) =>
    isGate(entry, 'sample', 'when') && !own.has('sample') ? asSampleField(entry) : entry,
  );
  const read = (settings: Settings, chosen: readonly Entry[]): readonly Row<Settings>[] =>
    rows<Settings>({ ...GATES, ...settings })
      .definition.parse({ ...written, entries: chosen }, reading)
      .filter(({ enabled }) => enabled || own.has('enabled'));
  if (!entries.some(({ key }) => key === 'for')) {
    const traced = reading.trace?.length;
    if (
      read(
        {},
        entries.filter((entry) => isGate(entry, 'enabled', 'sample')),
      ).length === 0
    )
      return [];
    reading.trace?.splice(traced!);
  }
  try {
    return read({ ...fields, type: text() }, entries);
  } catch (error) {
    // The config of a job for simulation need not have the files of data. A sample that takes the row reads it again.
    const mayBeIdle = !reading.sample && entries.some((entry) => isGate(entry, 'sample'));
    if (mayBeIdle && error instanceof ConfigError) return [];
    throw error;
  }
}

/**
 * Rows that each name a `type`, in any letter case, and have that type's fields. They are read when the function is
 * called, whose values they may use as `${key}`, beside the main keys and `${sampleClass}`, which is mc or data.
 * Of a row that `enabled`, `sample` or `when` leaves out, no more is read.
 */
export function stepRows(
  fieldsByType: Readonly<Record<string, Settings>>,
  adviceOn?: (unknownType: string) => string | undefined,
): Field<(values: Values) => { readonly type: string; readonly row: Row<Settings> }[]> {
  const types = Object.keys(fieldsByType);
  const anyFields = Object.assign({ type: text(), when: text(), ...GATES }, ...Object.values(fieldsByType)) as Settings;
  const parseText = rows(anyFields).definition.parseText!;
  const typeOf = (node: ConfigNode, key: string): string => {
    const given = node.kind === 'mapping' ? node.entries.find((entry) => entry.key === 'type')?.value : undefined;
    if (given?.kind !== 'scalar') throw new ConfigError(`This row of ${key} lacks "type".`, { place: node.place });
    const type = types.find((known) => known.toLowerCase() === given.text.toLowerCase());
    if (type !== undefined) return type;
    const hint = adviceOn?.(given.text) ?? suggestName(given.text, types) ?? `Known: ${types.join(', ')}.`;
    throw new ConfigError(`This workflow has no action "${given.text}".`, { place: given.place, hint });
  };
  return new Field({
    type: 'rows',
    schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'object', required: ['type'] } }] },
    parseText,
    absent: () => () => [],
    parse: (written, outer) => (values: Values) => {
      const [content, reading] = written.kind === 'scalar' ? outer.open(written, parseText) : [written, outer];
      const node = filled(content, { ...values, sampleClass: reading.sample?.dtype ?? 'mc' });
      return (node.kind === 'sequence' ? node.items : [node]).flatMap((item) => {
        const type = typeOf(item, reading.name);
        return readStep(fieldsByType[type], item as Mapping, reading).map((row) => ({ type, row }));
      });
    },
  });
}
