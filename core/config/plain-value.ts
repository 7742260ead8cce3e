import { Field, readField } from './field.js';
import { refuseRepeatedKeys } from './list-fields.js';

export type PlainValue = string | readonly PlainValue[] | { readonly [key: string]: PlainValue };

/** Whatever is written, as text, lists and maps. */
export function plainValue(): Field<PlainValue> {
  const field: Field<PlainValue> = new Field<PlainValue>({
    type: 'anything',
    schema: {},
    absent: () => '',
    parse(node, reading) {
      if (node.kind === 'scalar') return node.text;
      if (node.kind === 'sequence') return node.items.map((item) => readField(field, item, reading));
      refuseRepeatedKeys(node.entries, reading.name);
      return Object.fromEntries(node.entries.map(({ key, value }) => [key, readField(field, value, reading)]));
    },
  });
  return field;
}
