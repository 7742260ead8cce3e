import { resolve } from 'node:path';
import { ConfigError, suggestName, type Place } from '../errors.js';
import { Expression } from '../expr/expression.js';
import { isRemote } from '../io/sources/location.js';
import { Field, wrongKind, type JsonSchema } from './field.js';
import type { ConfigNode, Scalar } from './node.js';
import { expandPath } from './paths.js';
import type { Reading } from './reading.js';

const ANY_SCALAR = { type: ['string', 'number', 'boolean'] };
/** An editor sees `${key}` before it is filled in. */
const REFERENCE = { type: 'string', pattern: '\\$\\{' };

function asScalar(node: ConfigNode, reading: Reading): Scalar {
  if (node.kind !== 'scalar') throw wrongKind(node, reading, 'one value');
  if (/^[‘’“”„]/.test(node.text)) {
    throw new ConfigError(`The value of ${reading.name} has curly quotes.`, {
      place: node.place,
      hint: 'Replace them by straight ones.',
    });
  }
  return node;
}

function scalarField<T>(type: string, schema: JsonSchema, parse: (scalar: Scalar, reading: Reading) => T): Field<T> {
  return new Field({
    type,
    schema,
    parse(node, reading) {
      const scalar = asScalar(node, reading);
      if (scalar.text !== '' || scalar.hashTail === undefined) return parse(scalar, reading);
      throw new ConfigError(`${reading.name} has no value, because "#" after a blank begins a comment.`, {
        place: node.place,
        hint: 'Put a value that begins with "#" in quotes.',
      });
    },
  });
}

function refuse({ text, place }: Scalar, reading: Reading, expected: string, hint?: string): ConfigError {
  return new ConfigError(`${reading.name} must be ${expected}, not "${text}".`, { place, hint });
}

export function text(): Field<string> {
  return scalarField('text', ANY_SCALAR, (scalar) => scalar.text);
}

/** Text in ROOT's TLatex, where `#eta` begins no comment. */
export function label(): Field<string> {
  const parse = (node: ConfigNode, reading: Reading): string => {
    const scalar = asScalar(node, reading);
    return (scalar.text + (scalar.hashTail ?? '')).trim();
  };
  return new Field({ type: 'label', schema: ANY_SCALAR, syntax: 'label', parse });
}

/** A name that an expression can use as it stands. */
export function columnName(): Field<string> {
  return scalarField('name', { type: 'string' }, (scalar, reading) => {
    if (/^[A-Za-z_]\w*$/.test(scalar.text)) return scalar.text;
    throw refuse(scalar, reading, 'a name', 'A name has letters, digits and "_", and does not begin with a digit.');
  });
}

export function expression(): Field<Expression> {
  const { definition } = scalarField(
    'expression',
    ANY_SCALAR,
    (scalar) => new Expression(scalar.layout ?? scalar.text, scalar.place),
  );
  return new Field({ ...definition, syntax: 'expression' });
}

interface Bounds {
  readonly min?: number;
  readonly max?: number;
}

const NUMBER = /^[+-]?(\d+(_\d+)*(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i;

/** The number that the text spells, or NaN. */
export function parseNumber(written: string): number {
  const plain = written.trim().replaceAll('\u2212', '-');
  return NUMBER.test(plain) ? Number(plain.replaceAll('_', '')) : NaN;
}

function numeric(type: 'number' | 'integer', { min, max }: Bounds): Field<number> {
  const expected = type === 'number' ? 'a number' : 'a whole number';
  return scalarField(type, { anyOf: [{ type, minimum: min, maximum: max }, REFERENCE] }, (scalar, reading) => {
    const value = parseNumber(scalar.text);
    if (!(type === 'number' ? Number.isFinite(value) : Number.isSafeInteger(value))) {
      const hasSeparator = /^[+-]?[\d.]+([,' ][\d.]+)+$/.test(scalar.text);
      throw refuse(
        scalar,
        reading,
        expected,
        hasSeparator ? 'Write a decimal point, not a comma, and nothing between thousands.' : undefined,
      );
    }
    if (min !== undefined && value < min) throw refuse(scalar, reading, `at least ${min}`);
    if (max !== undefined && value > max) throw refuse(scalar, reading, `at most ${max}`);
    return value;
  });
}

export function number(bounds: Bounds = {}): Field<number> {
  return numeric('number', bounds);
}

export function integer(bounds: Bounds = {}): Field<number> {
  return numeric('integer', bounds);
}

/** A whole number from 1 up. Where 0 makes sense, use `integer({ min: 0 })`. */
export function count(bounds: Bounds = {}): Field<number> {
  return integer({ min: 1, ...bounds });
}

/** Nothing if the word means neither. */
export function truthOf(word: string): boolean | undefined {
  return /^(true|yes|on|1)$/i.test(word) ? true : /^(false|no|off|0)$/i.test(word) ? false : undefined;
}

export function flag(): Field<boolean> {
  const schema = { anyOf: [{ type: 'boolean' }, { enum: ['yes', 'no', 'on', 'off', 0, 1] }, REFERENCE] };
  return scalarField('true or false', schema, (scalar, reading) => {
    const truth = truthOf(scalar.text);
    if (truth !== undefined) return truth;
    throw refuse(scalar, reading, 'true or false');
  });
}

/** One of the given words, in any letter case. */
export function choice<const C extends readonly string[]>(...choices: C): Field<C[number]> {
  const type = choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices.join();
  return scalarField(type, { anyOf: [{ enum: choices }, REFERENCE] }, (scalar, reading) => {
    const chosen =
      choices.find((word) => word === scalar.text) ??
      choices.find((word) => word.toLowerCase() === scalar.text.toLowerCase());
    if (chosen === undefined) throw refuse(scalar, reading, type, suggestName(scalar.text, choices));
    return chosen;
  });
}

/** A local file or folder that must exist, as an absolute path. `eventloom:NAME` is one in the package's `cfg/`. */
export function inputPath(): Field<string> {
  return scalarField('path', { type: 'string' }, (scalar, reading) => {
    if (isRemote(scalar.text)) throw refuse(scalar, reading, 'a local file', 'Download it, and give its path.');
    return reading.input(scalar);
  });
}

/** An absolute path, or a URL as written. */
export function outputPath(): Field<string> {
  return scalarField('path', { type: 'string' }, ({ text }, reading) =>
    isRemote(text) ? text : resolve(reading.state.files.cwd, expandPath(text)),
  );
}

/** Something that may be a path, but need not exist as written: a glob, a URL, a package's name. */
export interface PathPattern {
  readonly text: string;
  readonly place: Place;
  /** Where to look for it: beside the file that names it, then in the working directory. */
  readonly folders: readonly string[];
}

export function pathPattern(): Field<PathPattern> {
  return scalarField('path', { type: 'string' }, (scalar, reading) => ({
    text: expandPath(scalar.text),
    place: scalar.place,
    folders: reading.state.files.foldersOf(scalar),
  }));
}

/** The field's value together with its place, for an error that is found later. */
export function placed<T>(field: Field<T>): Field<{ readonly value: T; readonly place: Place }> {
  return field.map((value, place) => ({ value, place }));
}
