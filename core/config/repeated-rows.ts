// `for`: one written row that stands for several.
import { ConfigError } from '../errors.js';
import { readField } from './field.js';
import { LIMITS } from './limits.js';
import { list, map } from './list-fields.js';
import { isBlank, type ConfigNode, type Mapping } from './node.js';
import type { Reading } from './reading.js';
import { text } from './value-fields.js';

type Values = Readonly<Record<string, unknown>>;

/** Fills in `${key}` where it is one of these, and leaves the main keys to the config. `used` gets their names. */
export function filled(node: ConfigNode, values: Values, used = new Set<string>()): ConfigNode {
  const fill = (written: string): string =>
    written.replace(/(?<!\$)\$\{(\w+)\}/g, (reference, key: string) =>
      Object.hasOwn(values, key) && used.add(key) ? String(values[key] ?? '') : reference,
    );
  if (node.kind === 'sequence') return { ...node, items: node.items.map((item) => filled(item, values, used)) };
  if (node.kind === 'scalar') {
    const [text, layout, hashTail] = [node.text, node.layout, node.hashTail].map((part) => part && fill(part));
    return { ...node, text: text!, layout, hashTail };
  }
  const entries = node.entries.map(({ key, place, value }) => ({
    key: fill(key),
    place,
    value: filled(value, values, used),
  }));
  return { ...node, entries };
}

const item = text().map((written, place): string[] => {
  const [, first, last] = /^(-?\d+)\.\.(-?\d+)$/.exec(written) ?? [];
  if (first === undefined) return [written];
  const length = Number(last) - Number(first) + 1;
  if (length >= 1 && length <= LIMITS.repeats)
    return Array.from({ length }, (_, index) => String(Number(first) + index));
  throw new ConfigError(`"${written}" is no rising range of up to ${LIMITS.repeats} numbers.`, { place });
});

export const repeatField = map(list(item).default([])).describe(
  'Repeats the row for each value, or each combination: { n: [0, 1, 2] } or { n: 0..2 }. ${n} stands for the value.',
);

/** The rows as if they were written out. The last name varies fastest. */
export function repeated(row: Mapping, reading: Reading): Mapping[] {
  const repeat = row.entries.find(({ key }) => key === 'for');
  if (!repeat) return [row];
  const rest: Mapping = { ...row, entries: row.entries.filter((entry) => entry !== repeat) };
  if (isBlank(repeat.value)) return [rest];
  const { place } = repeat.value;
  const traced = reading.trace?.length;
  const lists = Object.entries(readField(repeatField, repeat.value, reading.of('for')));
  // The results are those of the rows that it stands for.
  reading.trace?.splice(traced!);
  let choices: Values[] = [{}];
  for (const [name, items] of lists) {
    const values = items.flat();
    if (choices.length * values.length > LIMITS.repeats)
      throw new ConfigError(`This row is repeated more than the limit of ${LIMITS.repeats} times.`, { place });
    choices = choices.flatMap((choice) => values.map((value) => ({ ...choice, [name]: value })));
  }
  const used = new Set<string>();
  const rows = choices.map((choice) => filled(rest, choice, used) as Mapping);
  const idle = lists.find(([name]) => !used.has(name))?.[0];
  if (idle === undefined || rows.length === 0) return rows;
  throw new ConfigError(`The row is repeated for "${idle}", but does not use it.`, {
    place,
    hint: `Write \${${idle}} where the value belongs, and in the row's name.`,
  });
}
