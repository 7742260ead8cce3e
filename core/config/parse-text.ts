import { ConfigError } from '../errors.js';
import { advance, type Entry, type Mapping, type Scalar, type Sequence, type Source } from './node.js';
import { bracketBalance, commentStart, hashTailOf, topLevelPositions, trimmed, unquoted } from './scan.js';

/** RDFAnalyzerCore's guide writes this key once per friend, and with a colon. */
export const REPEATABLE_KEY = 'friendTreeConfig';

const YAML_HINT = 'If this file is YAML, its name must end in .yaml.';
const LABEL_KEY = /(label|title|legend)s?$/i;
const CONTINUATION = /^\s+[.+\-*/%&|^<>=!?:,]/;
const PAIR_START = new RegExp(`^\\s*(?:(${REPEATABLE_KEY})\\s*:|([^\\s=]+|"[^"]*")\\s*=(?![=>]))`);

function linesOf({ text, file, folder }: Source): Scalar[] {
  return text
    .split('\n')
    .map((line, i) => ({ kind: 'scalar', text: line, place: { file, line: i + 1, column: 1 }, folder }));
}

function slice(line: Scalar, start: number, end: number): Scalar {
  return { ...line, text: line.text.slice(start, end), place: advance(line.place, line.text, start) };
}

function withoutComment(text: string): string {
  return text.slice(0, commentStart(text)).trimEnd();
}

function notAPair(line: Scalar, expected: string): ConfigError {
  const { text, place } = trimmed(line);
  const hint = /^(-\s|[\w-]+:(\s|$))/.test(text) ? YAML_HINT : 'Begin a comment with #.';
  return new ConfigError(`Expected ${expected}, but found "${text.slice(0, 60)}".`, { place, hint });
}

/** One `key = value` per line. A value keeps its line breaks, so that a position in it is a position in the file. */
export function parsePairs(source: Source): Mapping {
  const lines = linesOf(source);
  const code = lines.map(({ text }) => withoutComment(text));
  const entries: Entry[] = [];
  for (let first = 0; first < lines.length; first++) {
    if (code[first] === '') continue;
    const line = lines[first];
    const match = PAIR_START.exec(code[first]);
    if (!match) throw notAPair(line, 'key = value');
    const { text: key, place } = unquoted({ ...trimmed(line), text: match[1] ?? match[2] });
    const last = LABEL_KEY.test(key) ? first : lastLineOf(code, first, line);
    const text = code.slice(first, last + 1).join('\n');
    const hashTail = last === first ? hashTailOf(line.text.slice(text.length)) : undefined;
    const value = trimmed(slice({ ...line, text }, match[0].length, text.length));
    const inner = unquoted(value);
    entries.push({ key, place, value: inner === value ? { ...value, hashTail } : inner });
    first = last;
  }
  return { kind: 'mapping', entries, place: { file: source.file } };
}

function lastLineOf(code: readonly string[], first: number, line: Scalar): number {
  let last = first;
  let open = bracketBalance(code[first]);
  for (let next = first + 1; next < code.length; next++) {
    if (code[next] === '') continue;
    const isAwaited = /[,=&|+?:]$/.test(code[last]) && /^\s/.test(code[next]) && !PAIR_START.test(code[next]);
    if (open <= 0 && !CONTINUATION.test(code[next]) && !isAwaited) break;
    open += bracketBalance(code[next]);
    last = next;
  }
  if (open <= 0) return last;
  throw new ConfigError('A bracket in this value is never closed.', {
    place: trimmed(line).place,
    hint: 'Close it, or put the value in quotes.',
  });
}

/** What the row parser must know of the fields. */
export interface RowSyntax {
  /** The field that a line of one word gives. */
  readonly bareField?: string;
  isField(key: string): boolean;
  isLabel(key: string): boolean;
}

/** One row of `key=value` fields per line. */
export function parseRows(source: Source, syntax: RowSyntax): Sequence {
  const rows = linesOf(source).filter(({ text }) => !/^\s*(#|$)/.test(text));
  return { kind: 'sequence', items: rows.map((line) => parseRow(trimmed(line), syntax)), place: { file: source.file } };
}

/** Whether some line holds several fields, which a line of a pair file never does. */
export function hasRows(source: Source, syntax: RowSyntax): boolean {
  return linesOf(source).some((line) => {
    const text = withoutComment(line.text).trim();
    FIELD_START.lastIndex = 0;
    if (!FIELD_START.test(text)) return false;
    return parseRow({ ...line, text }, syntax).entries.filter(({ key }) => syntax.isField(key)).length > 1;
  });
}

const FIELD_START = /([A-Za-z_]\w*)(\s*)=(?![=>])/y;

function parseRow(line: Scalar, syntax: RowSyntax): Mapping {
  const { text } = line;
  const word = withoutComment(text);
  if (syntax.bareField && /^[\w.]+$/.test(word)) {
    const entry = { key: syntax.bareField, place: line.place, value: { ...line, text: word } };
    return { kind: 'mapping', entries: [entry], place: line.place };
  }
  const starts: { key: string; at: number; valueAt: number }[] = [];
  let comment = commentStart(text);
  /** Passes the hashes before `limit` that belong to a label, and tells whether a comment begins before it. */
  const endsBefore = (limit: number): boolean => {
    const inLabel = starts.length > 0 && syntax.isLabel(starts[starts.length - 1].key);
    while (inLabel && comment < limit && /[A-Za-z]/.test(text[comment + 1] ?? ''))
      comment = commentStart(text, comment + 1);
    return comment < limit;
  };
  for (const at of [0, ...topLevelPositions(text, ' \t').map((blank) => blank + 1)]) {
    if (endsBefore(at)) break;
    FIELD_START.lastIndex = at;
    const match = FIELD_START.exec(text);
    // Blanks before the sign are taken only after a field's name, so that "label=Events with N = 2" stays whole.
    if (match && (match[2] === '' || syntax.isField(match[1])))
      starts.push({ key: match[1], at, valueAt: at + match[0].length });
    else if (at === 0) throw notAPair(line, 'a row of key=value fields');
  }
  endsBefore(text.length);
  let { place } = line;
  const entries = starts.map(({ key, at, valueAt }, i) => {
    place = advance(place, text, at, starts[i - 1]?.at);
    const written = text.slice(valueAt, Math.min(comment, starts[i + 1]?.at ?? comment));
    return {
      key,
      place,
      value: unquoted(trimmed({ ...line, text: written, place: advance(place, text, valueAt, at) })),
    };
  });
  return { kind: 'mapping', entries, place: line.place };
}

/** One item per line. */
export function parseLines(source: Source): Sequence {
  const lines = linesOf(source).map((line) => trimmed({ ...line, text: withoutComment(line.text) }));
  return { kind: 'sequence', items: lines.filter(({ text }) => text !== ''), place: { file: source.file } };
}

/** The whole file as one value. */
export function parseValue(source: Source): Scalar {
  const lines = linesOf(source);
  return trimmed({ ...lines[0], text: lines.map(({ text }) => withoutComment(text)).join('\n') });
}
