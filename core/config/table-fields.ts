import { ConfigError, type Place } from '../errors.js';
import {
  Field,
  namesBySpelling,
  readField,
  readRow,
  resolveNode,
  wrongKind,
  type JsonSchema,
  type Row,
  type Settings,
} from './field.js';
import { objectSchema, schemaOfField } from './json-schema.js';
import { list, refuseRepeatedKeys, splitList } from './list-fields.js';
import { duplicateError, isSlipOf } from './main-keys.js';
import { isBlank, layersOf, type ConfigNode, type Mapping } from './node.js';
import { hasRows, parsePairs, parseRows, type RowSyntax } from './parse-text.js';
import type { Reading, TextParser } from './reading.js';
import { repeated, repeatField } from './repeated-rows.js';
import { matchesAnyName, namesOfSample } from './sample-patterns.js';
import { placed, text } from './value-fields.js';

/** The maps in a value that is a map, the name of a file, or a list of either. */
function mappingsIn(
  written: ConfigNode,
  outer: Reading,
  parseText: TextParser,
  bareField?: string,
): [Mapping, Reading][] {
  const [node, reading] = resolveNode(written, outer, parseText);
  if (node.kind === 'mapping') return [[node, reading]];
  if (node.kind === 'sequence') {
    return node.items.flatMap((value): [Mapping, Reading][] => {
      const isBare =
        bareField && value.kind === 'scalar' && /^\w+$/.test(value.text) && !reading.state.files.isFile(value);
      const { place } = value;
      if (isBare) return [[{ kind: 'mapping', entries: [{ key: bareField, place, value }], place }, reading]];
      return mappingsIn(value, reading, parseText, bareField);
    });
  }
  if (isBlank(node)) return [];
  if (/^\w+\s*=/.test(node.text)) {
    throw new ConfigError(`${reading.name} takes the name of a file, or YAML maps, not "${node.text}".`, {
      place: node.place,
      hint: 'Inside YAML, write "key: value" for key=value.',
    });
  }
  return splitList(node).flatMap((name) => mappingsIn(...reading.open(name, parseText), parseText, bareField));
}

/** The items of all layers. One that has the name of an earlier layer's takes its place. */
function readLayers<T>(node: ConfigNode, read: (layer: ConfigNode) => T[], nameOf: (item: T) => unknown): T[] {
  return layersOf(node)
    .map(read)
    .reduce((earlier, later) => {
      const replacing = (item: T): T | undefined =>
        nameOf(item) === undefined ? undefined : later.find((other) => nameOf(other) === nameOf(item));
      return [...new Set([...earlier.map((item) => replacing(item) ?? item), ...later])];
    });
}

function inlineOrFiles(inline: JsonSchema): JsonSchema {
  return {
    anyOf: [{ type: 'array', items: { anyOf: [inline, { type: 'string' }] } }, inline, { type: ['string', 'null'] }],
  };
}

interface RowOptions {
  /** Lets rows share a `name`. Otherwise only rows for different samples may. */
  readonly repeatNames?: boolean;
  /** A field with a list. Rows that both have it may share a `name` if their lists have nothing in common. */
  readonly apartBy?: string;
  /** A key that the YAML list may stand under, like `friends`. */
  readonly under?: string;
  /** A text file holds one row, with a `key = value` on each line, unless it has several fields on a line. */
  readonly pairFiles?: boolean;
  /** A line or a list item of one word is a row with only this field. */
  readonly bareField?: string;
  /** `a=b`, where `a` is nothing like a field, is a row with `a` and `b` as these two fields. */
  readonly pairFields?: readonly [string, string];
}

function pairsAsRows(row: Mapping, [first, second]: readonly string[], fields: ReadonlyMap<string, string>): Mapping[] {
  if (row.entries.some(({ key }) => key === 'for' || [...fields.keys()].some((field) => isSlipOf(key, field))))
    return [row];
  return row.entries.map(({ key, place, value }) => ({
    kind: 'mapping',
    place,
    entries: [
      { key: first, place, value: { kind: 'scalar', text: key, place } },
      { key: second, place, value },
    ],
  }));
}

const sampleField = list(placed(text()))
  .optional()
  .describe('Limits the row to mc, data, or these sample, process or group names (globs allowed).');

/**
 * A row file, a YAML list of maps, or a list of both. Absent, it is empty. Every row may carry `sample=` and `for=`,
 * unless `fields` gives the word a meaning of its own.
 */
export function rows<S extends Settings>(
  fields: S,
  { repeatNames = false, apartBy, under, pairFiles = false, bareField, pairFields }: RowOptions = {},
): Field<readonly Row<S>[]> {
  const selectsSamples = !namesBySpelling(fields).has('sample');
  const allFields: Settings = selectsSamples ? { ...fields, sample: sampleField } : fields;
  const names = namesBySpelling(allFields);
  const syntax: RowSyntax = {
    bareField,
    isField: (key) => names.has(key) || key === 'for' || pairFields !== undefined,
    isLabel: (key) => allFields[names.get(key) ?? '']?.definition.syntax === 'label',
  };
  const parseText: TextParser = (source) =>
    pairFiles && !hasRows(source, syntax) ? parsePairs(source) : parseRows(source, syntax);
  const unwrap = ([mapping, reading]: [Mapping, Reading]): [Mapping, Reading][] =>
    mapping.entries.length === 1 && mapping.entries[0].key === under
      ? mappingsIn(mapping.entries[0].value, reading, parseText)
      : [[mapping, reading]];

  const areApart = (...pair: Row<Settings>[]): boolean => {
    const [ours, theirs] = pair.map((row) => (apartBy === undefined ? undefined : row[apartBy]));
    return Array.isArray(ours) && Array.isArray(theirs) && !ours.some((item) => theirs.includes(item));
  };

  const readRows = (node: ConfigNode, outer: Reading): Row<S>[] => {
    const rowsOfName = new Map<string, Row<Settings>[]>();
    return mappingsIn(node, outer, parseText, bareField)
      .flatMap(unwrap)
      .flatMap(([row, reading]) =>
        (pairFields ? pairsAsRows(row, pairFields, names) : [row])
          .flatMap((each) => (names.has('for') ? [each] : repeated(each, reading)))
          .map((each) => [each, reading] as const),
      )
      .flatMap(([{ entries, place }, reading]) => {
        const traced = reading.trace?.length;
        const row = readRow(allFields, entries, place, reading);
        const patterns = selectsSamples ? (row.sample as SamplePatterns | undefined) : undefined;
        reading.trace?.push({
          kind: 'row',
          name: typeof row.name === 'string' ? row.name : '',
          samples: patterns?.map(({ value }) => value),
          items: reading.trace.splice(traced!).filter(({ name }) => !patterns || name !== 'sample'),
        });
        if (patterns && !appliesTo(patterns, reading)) return [];
        if (!repeatNames && typeof row.name === 'string') {
          const key = JSON.stringify([row.name, reading.sample ? [] : (patterns ?? []).map(({ value }) => value)]);
          const namesakes = rowsOfName.get(key) ?? [];
          const first = namesakes.find((other) => !areApart(other, row))?.place;
          const forSample = reading.sample ? ` for the sample ${reading.sample.name}` : '';
          if (first)
            throw duplicateError(
              `The name "${row.name}" in ${reading.name}${forSample}`,
              place,
              first,
              first === place ? 'Put what it is repeated for into its name, as in "jet${n}".' : 'Rename one of them.',
            );
          rowsOfName.set(key, [...namesakes, row]);
        }
        return [row as Row<S>];
      });
  };
  const nameOf = (row: Row<S>): unknown => (repeatNames ? undefined : row.name);
  const parse = (node: ConfigNode, outer: Reading): Row<S>[] => readLayers(node, (one) => readRows(one, outer), nameOf);
  const schema = inlineOrFiles(objectSchema({ for: repeatField.optional(), ...allFields }));
  return new Field<readonly Row<S>[]>({ type: 'rows', schema, fields: allFields, parseText, parse, absent: () => [] });
}

/** For rows on which `sample=` could have no effect. `instead` is the field that the user may have meant. */
export function withoutSample<S extends Settings>(
  field: Field<readonly Row<S>[]>,
  instead?: string,
): Field<readonly Row<S>[]> {
  const { definition } = field;
  const fields = Object.fromEntries(Object.entries(definition.fields ?? {}).filter(([name]) => name !== 'sample'));
  return new Field({ ...definition, fields, schema: inlineOrFiles(objectSchema(fields)) }).map((all) => {
    const row = all.find(({ sample }) => sample !== undefined);
    if (!row) return all;
    throw new ConfigError("This row can't be limited to samples.", {
      place: row.place,
      hint: `Remove "sample"${instead ? `, or use "${instead}"` : ''}.`,
    });
  });
}

type SamplePatterns = readonly { readonly value: string; readonly place: Place }[];

function appliesTo(patterns: SamplePatterns, { state, sample }: Reading): boolean {
  for (const { value, place } of patterns) if (!state.samplePatterns.has(value)) state.samplePatterns.set(value, place);
  return sample === undefined || patterns.some(({ value }) => matchesAnyName(value, namesOfSample(sample)));
}

export interface Pair<T> {
  readonly name: string;
  readonly value: T;
  /** Of the name. */
  readonly place: Place;
  /** Whether it comes from a preset, and not from the config itself. */
  readonly isOfPreset?: boolean;
}

/** A pair file with names of the user's choice, a YAML map, or a list of both. Absent, it is empty. */
export function pairs<T>(value: Field<T>): Field<readonly Pair<T>[]> {
  const readPairs = (node: ConfigNode, outer: Reading): Pair<T>[] => {
    const isOfPreset = outer.state.keys.ofPresets.has(node);
    const entries = mappingsIn(node, outer, parsePairs).flatMap(([mapping, reading]) =>
      mapping.entries.map((entry) => ({ ...entry, reading })),
    );
    refuseRepeatedKeys(entries, outer.name);
    return entries.map(({ key, place, value: written, reading }) => ({
      name: key,
      value: readField(value, written, reading.of(key)),
      place,
      ...(isOfPreset && { isOfPreset }),
    }));
  };
  return new Field<readonly Pair<T>[]>({
    type: `pairs (name = ${value.definition.type})`,
    schema: inlineOrFiles({ type: 'object', additionalProperties: schemaOfField(value) }),
    fields: value.definition.fields,
    parseText: parsePairs,
    absent: () => [],
    parse: (node, outer) =>
      readLayers(
        node,
        (layer) => readPairs(layer, outer),
        ({ name }) => name,
      ),
  });
}

/**
 * A pair file with fixed keys, or a YAML map. In a list of them, a later one overrides an earlier one's keys, so that
 * a preset can be adjusted. For several independent ones, use `list(pairFile(...))`.
 */
export function pairFile<S extends Settings>(fields: S): Field<Row<S>> {
  return new Field({
    type: 'pairs',
    schema: { anyOf: [objectSchema(fields), { type: ['string', 'array'] }] },
    fields,
    parseText: parsePairs,
    parse(node, reading) {
      const mappings = mappingsIn(node, reading, parsePairs);
      if (mappings.length === 0) throw wrongKind(node, reading, 'a file or map that is not empty');
      for (const [{ entries }] of mappings) refuseRepeatedKeys(entries, reading.name);
      const latest = new Map(mappings.flatMap(([{ entries }]) => entries.map((entry) => [entry.key, entry] as const)));
      const [{ place }, inner] = mappings[mappings.length - 1];
      return readRow(fields, [...latest.values()], place, inner);
    },
  });
}
