import { ConfigError, suggestName, type Place } from '../errors.js';
import { duplicateError } from './main-keys.js';
import { isBlank, nodeOf, type ConfigNode, type Entry } from './node.js';
import { parseValue } from './parse-text.js';
import type { Reading, TextParser } from './reading.js';
import { tracedText } from './trace.js';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** Keys, or the fields of a row, by name. */
export type Settings = Readonly<Record<string, Field<unknown>>>;

/** What reading those keys gives. */
export type SettingValues<S extends Settings> = { readonly [K in keyof S]: S[K] extends Field<infer T> ? T : never };

interface FieldDefinition<T> {
  /** What the user writes, in a few words: `expression`, `list of numbers`. */
  readonly type: string;
  readonly schema: JsonSchema;
  readonly parse: (node: ConfigNode, reading: Reading) => T;
  /** The value when nothing is written. Without it the field is required. */
  readonly absent?: (reading: Reading) => T;
  /** How to read a file that is included here and is not YAML. */
  readonly parseText?: TextParser;
  /** The fields inside it. */
  readonly fields?: Settings;
  readonly shownDefault?: unknown;
  readonly help?: string;
  readonly aliases?: readonly string[];
  /** A main key that is the user's own wherever a config, a plugin or a script has a use for it. */
  readonly yields?: boolean;
  /** Labels keep `#eta`; expressions keep their quotes and line breaks. */
  readonly syntax?: 'label' | 'expression';
}

/** The declaration of a key or of a field in a row: how to read it, and what to tell the user about it. */
export class Field<out T> {
  /** @internal */
  readonly definition: FieldDefinition<T>;

  /** @internal */
  constructor(definition: FieldDefinition<T>) {
    this.definition = definition;
  }

  /** What `describe` was given. */
  get help(): string | undefined {
    return this.definition.help;
  }

  optional(): Field<T | undefined> {
    return new Field<T | undefined>({ ...this.definition, absent: () => undefined });
  }

  /** A string is read as if the user had written it, so that `expression().default('1')` works. */
  default(value: T | string): Field<T> {
    const absent = (reading: Reading): T =>
      typeof value === 'string'
        ? this.definition.parse(nodeOf(value, { file: `the default of ${reading.name}` }), reading)
        : value;
    return new Field({ ...this.definition, absent, shownDefault: value });
  }

  /** A sentence for `--help`, the reference and the editor. */
  describe(help: string): Field<T> {
    return new Field({ ...this.definition, help });
  }

  /** Other spellings of the key. */
  alias(...aliases: string[]): Field<T> {
    return new Field({ ...this.definition, aliases: [...(this.definition.aliases ?? []), ...aliases] });
  }

  /** Takes a map too, which `mapped` reads. `isMap` tells one that is written as text, such as `a:1`. */
  orMap<U>(mapped: Field<U>, isMap: (text: string) => boolean = () => false): Field<T | U> {
    const [plain, other] = [this.definition, mapped.definition];
    const takesMap = (node: ConfigNode): boolean =>
      node.kind === 'mapping' || (node.kind === 'scalar' && isMap(node.text));
    return new Field<T | U>({
      type: `${plain.type}, or ${other.type}`,
      schema: { anyOf: [other.schema, plain.schema] },
      fields: other.fields,
      parse: (node, reading) => (takesMap(node) ? other : plain).parse(node, reading),
    });
  }

  /** Reads the value only when the function is called: for an input that an earlier run of the same config makes. */
  later(): Field<() => T> {
    const { parse } = this.definition;
    const parseLater = (node: ConfigNode, reading: Reading): (() => T) => {
      if (reading.trace && (node.kind !== 'scalar' || reading.state.files.isFile(node))) parse(node, reading);
      return () => parse(node, reading);
    };
    return new Field({ ...this.definition, absent: undefined, parse: parseLater });
  }

  /** For an optional main key that is new, and must not take its name from a user who has a key of that name. */
  yielding(): Field<T> {
    return new Field({ ...this.definition, yields: true });
  }

  /** Checks or converts what was read. Comes before `optional` and `default`. */
  map<U>(convert: (value: T, place: Place) => U): Field<U> {
    const { parse, absent } = this.definition;
    return new Field({
      ...this.definition,
      parse: (node, reading) => convert(parse(node, reading), node.place),
      absent: absent && ((reading) => convert(absent(reading), { file: `the default of ${reading.name}` })),
    });
  }
}

/** The node with `${key}` filled in and `!include` followed. */
export function resolveNode(
  written: ConfigNode,
  reading: Reading,
  parseText: TextParser = parseValue,
): [ConfigNode, Reading] {
  const node = reading.expand(written);
  return node.kind === 'scalar' && node.isInclude
    ? resolveNode(...reading.open(node, parseText), parseText)
    : [node, reading];
}

/** A value is noted unless its parts have been, or it is the default, or it only says where something lies. */
function readTraced<T>(definition: FieldDefinition<T>, node: ConfigNode, reading: Reading): T {
  const [trace, { type, syntax, shownDefault, parse }] = [reading.trace!, definition];
  const { length } = trace;
  const value = parse(node, reading);
  if (trace.length > length || /^(list \()?path\)?$/.test(type) || value === shownDefault) return value;
  trace.push({ kind: syntax === 'label' ? 'label' : 'value', name: reading.name, text: tracedText(value, node) });
  return value;
}

export function readField<T>(field: Field<T>, written: ConfigNode, outer: Reading): T {
  const { definition } = field;
  const [node, reading] = resolveNode(written, outer, definition.parseText);
  if (!isBlank(node)) return reading.trace ? readTraced(definition, node, reading) : definition.parse(node, reading);
  if (definition.absent) return definition.absent(reading);
  throw new ConfigError(`${reading.name} has no value.`, {
    place: written.place,
    hint: `It takes: ${definition.type}.`,
  });
}

export function spellingsOf(name: string, field: Field<unknown>): string[] {
  return [name, ...(field.definition.aliases ?? [])];
}

/** Each spelling, with the name that it stands for. */
export function namesBySpelling(fields: Settings): Map<string, string> {
  return new Map(
    Object.entries(fields).flatMap(([name, field]) => spellingsOf(name, field).map((spelling) => [spelling, name])),
  );
}

interface Placed<S extends Settings> {
  readonly place: Place;
  /** Where that field's value stands; the row's own place if the field was left out. */
  readonly placeOf: (field: keyof S & string) => Place;
}

export type Row<S extends Settings> = SettingValues<S> & Placed<S>;

/** Reads a map whose keys are `fields`, and refuses any other key. */
export function readRow<S extends Settings>(
  fields: S,
  entries: readonly Entry[],
  place: Place,
  reading: Reading,
): Row<S> {
  const names = namesBySpelling(fields);
  const given = new Map<string, Entry>();
  for (const entry of entries) {
    const name = names.get(entry.key);
    if (name === undefined) {
      const hint = suggestName(entry.key, names.keys()) ?? `Known: ${Object.keys(fields).join(', ')}.`;
      throw new ConfigError(`${reading.name} has no field "${entry.key}".`, { place: entry.place, hint });
    }
    const first = given.get(name);
    if (first) throw duplicateError(`The field "${name}"`, entry.place, first.place);
    given.set(name, entry);
  }
  const row: Record<string, unknown> = {
    place,
    placeOf: (name: string): Place => given.get(name)?.value.place ?? place,
  };
  for (const [name, field] of Object.entries(fields)) {
    const entry = given.get(name);
    const { absent, type, help } = field.definition;
    if (entry) row[name] = readField(field, entry.value, reading.of(entry.key));
    else if (absent) row[name] = absent(reading.of(name));
    else
      throw new ConfigError(`This entry of ${reading.name} lacks "${name}".`, {
        place,
        hint: `Add ${name} (${type}).${help ? ` ${help}` : ''}`,
      });
  }
  return row as Row<S>;
}

/** For a node of the wrong kind, which is most often a value that YAML has given its own meaning. */
export function wrongKind(node: ConfigNode, reading: Reading, expected: string): ConfigError {
  if (node.kind === 'scalar') {
    return new ConfigError(`${reading.name} takes ${expected}, not "${node.text}".`, { place: node.place });
  }
  const [found, cause] =
    node.kind === 'mapping' ? ['a map', 'has ": " in it or begins with "{"'] : ['a list', 'begins with "["'];
  return new ConfigError(`${reading.name} takes ${expected}, but this is ${found}.`, {
    place: node.place,
    hint: `In YAML, a value that ${cause} must be put in quotes.`,
  });
}
