import { ConfigError } from '../errors.js';
import { isYamlPath } from './config-files.js';
import { Field, readField, resolveNode, wrongKind } from './field.js';
import { duplicateError } from './main-keys.js';
import { advance, isBlank, type ConfigNode, type Entry, type Scalar } from './node.js';
import { parseLines } from './parse-text.js';
import type { Reading } from './reading.js';
import { splitScalar, topLevelPositions, trimmed, unquoted } from './scan.js';

/** `[a, b]` in a text file or on the command line is the list `a, b`. */
function withoutBrackets(scalar: Scalar, open: string, close: string): Scalar {
  const text = scalar.layout ?? scalar.text;
  if (!text.startsWith(open) || !text.endsWith(close)) return scalar;
  const inner = text.slice(1, -1);
  const closesEarly = inner.includes(close) && (!inner.includes(open) || inner.indexOf(close) < inner.indexOf(open));
  return closesEarly ? scalar : { ...scalar, text: inner, layout: undefined, place: advance(scalar.place, text, 1) };
}

export function splitList(scalar: Scalar, item?: Field<unknown>): Scalar[] {
  const whole = withoutBrackets(scalar, '[', ']');
  if (item?.definition.syntax === 'expression') return splitScalar(whole, ',');
  return splitScalar(whole, item?.definition.syntax === 'label' ? ',' : ',\n').map(unquoted);
}

/** Visits the items of a list. An included list, or one that `${key}` stands for, is spliced in. */
function readItems<T>(
  node: ConfigNode,
  reading: Reading,
  item: Field<unknown>,
  read: (node: ConfigNode, reading: Reading) => T[],
): T[] {
  if (node.kind === 'mapping') return read(node, reading);
  if (node.kind === 'scalar') return splitList(node, item).flatMap((part) => read(part, reading));
  return node.items.flatMap((written) => {
    const [child, inner] = resolveNode(written, reading, item.definition.parseText ?? parseLines);
    if (node.isLayered) return isBlank(child) ? [] : readItems(child, inner, item, read);
    const isSpliced =
      child.kind === 'sequence' && (written.kind === 'scalar' || !item.definition.type.startsWith('list'));
    return isSpliced ? readItems(child, inner, item, read) : read(child, inner);
  });
}

/** A YAML list, or text that is split at commas outside brackets and quotes. */
export function list<T>(item: Field<T>): Field<readonly T[]> {
  const { type, schema, fields, syntax, parseText } = item.definition;
  return new Field<readonly T[]>({
    type: `list (${type})`,
    schema: { anyOf: [{ type: 'array', items: schema }, schema, { type: 'string' }] },
    fields,
    syntax,
    parseText: fields ? parseText : parseLines,
    parse: (node, reading) => readItems(node, reading, item, (child, inner) => [readField(item, child, inner)]),
  });
}

const LIST_FILE_ENDING = /\.(txt|ya?ml|cfg|list|dat)$/i;

function namesListFile(scalar: Scalar, { state: { files } }: Reading): boolean {
  const mayBeFile =
    LIST_FILE_ENDING.test(scalar.text) ||
    (!/\.(json|gz)$|\.root/i.test(scalar.text) && /[./]/.test(scalar.text) && files.isFile(scalar));
  if (!mayBeFile) return false;
  // A certification JSON is an item, although its name ends in .txt.
  const path = files.find(scalar);
  return isYamlPath(path) || !files.source(path, scalar.place).text.trimStart().startsWith('{');
}

/**
 * A list that may also be kept in files, with an item on each line. With `firstWord`, what follows the first word of
 * a line in such a file is a remark. Absent, it is empty.
 */
export function listFile<T>(item: Field<T>, { firstWord = false } = {}): Field<readonly T[]> {
  const read = (node: ConfigNode, reading: Reading): T[] => {
    if (node.kind !== 'scalar' || !namesListFile(node, reading)) return [readField(item, node, reading)];
    const [content, inner] = resolveNode(...reading.open(node, parseItems), parseItems);
    const items = isBlank(content) ? [] : readItems(content, inner, item, read);
    if (items.length > 0) return items;
    throw new ConfigError(`"${node.text}" lists nothing.`, {
      place: node.place,
      hint: `Write an item on each line, or remove ${reading.name}.`,
    });
  };
  const parseItems: typeof parseLines = (source) => {
    const lines = parseLines(source);
    const items = (lines.items as Scalar[]).flatMap((line) => splitScalar(line, ','));
    return { ...lines, items: items.map((part) => unquoted(firstWord ? splitScalar(part, ' \t')[0] : part)) };
  };
  return new Field<readonly T[]>({
    ...list(item).definition,
    type: `list (${item.definition.type}), or a file of them`,
    parseText: parseItems,
    parse: (node, reading) => readItems(node, reading, item, read),
    absent: () => [],
  });
}

function splitEntries(scalar: Scalar, reading: Reading): Entry[] {
  return splitScalar(withoutBrackets(scalar, '{', '}'), ',').map((part) => {
    const [colon] = topLevelPositions(part.text, ':');
    if (colon === undefined) throw wrongKind(part, reading, 'name:value');
    const key = unquoted(trimmed({ ...part, text: part.text.slice(0, colon) })).text;
    const value = trimmed({
      ...part,
      text: part.text.slice(colon + 1),
      place: advance(part.place, part.text, colon + 1),
    });
    return { key, place: part.place, value: unquoted(value) };
  });
}

export function refuseRepeatedKeys(entries: readonly Pick<Entry, 'key' | 'place'>[], within: string): void {
  const seen = new Map<string, Entry['place']>();
  for (const { key, place } of entries) {
    const first = seen.get(key);
    if (first) throw duplicateError(`"${key}" in ${within}`, place, first);
    seen.set(key, place);
  }
}

/** A YAML map, or `a:x,b:y` in text. */
export function map<T>(value: Field<T>): Field<Readonly<Record<string, T>>> {
  return new Field({
    type: `map (name: ${value.definition.type})`,
    schema: { anyOf: [{ type: 'object', additionalProperties: value.definition.schema }, { type: 'string' }] },
    fields: value.definition.fields,
    syntax: value.definition.syntax,
    parse(node, reading) {
      if (node.kind === 'sequence') throw wrongKind(node, reading, 'a map');
      const entries = node.kind === 'mapping' ? node.entries : splitEntries(node, reading);
      refuseRepeatedKeys(entries, reading.name);
      const values = entries.map((entry) => [entry.key, readField(value, entry.value, reading.of(entry.key))] as const);
      // Without a prototype, so that looking up a user's "constructor" finds nothing.
      return Object.setPrototypeOf(Object.fromEntries(values), null) as Record<string, T>;
    },
  });
}
