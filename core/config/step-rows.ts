// Rows that differ in their fields, as the steps of a workflow do.
import { ConfigError, suggestName } from '../errors.js';
import { Field, type Row, type Settings } from './field.js';
import type { ConfigNode } from './node.js';
import { filled } from './repeated-rows.js';
import { rows } from './table-fields.js';
import { text } from './value-fields.js';

type Values = Readonly<Record<string, unknown>>;

/**
 * Rows that each name a `type`, in any letter case, and have that type's fields. They are read when the function is
 * called, whose values they may use as `${key}`, beside the main keys and `${sampleClass}`, which is mc or data.
 */
export function stepRows(
  fieldsByType: Readonly<Record<string, Settings>>,
  adviceOn?: (unknownType: string) => string | undefined,
): Field<(values: Values) => { readonly type: string; readonly row: Row<Settings> }[]> {
  const types = Object.keys(fieldsByType);
  const anyFields = Object.assign({ type: text() }, ...Object.values(fieldsByType)) as Settings;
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
        const read = rows<Settings>({ ...fieldsByType[type], type: text() }).definition.parse(item, reading);
        return read.map((row) => ({ type, row }));
      });
    },
  });
}
