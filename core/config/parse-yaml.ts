import {
  isAlias,
  isMap,
  isScalar,
  LineCounter,
  parseDocument,
  type ParsedNode,
  type Scalar as YamlScalar,
  type YAMLError,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { ConfigError, type Place } from '../errors.js';
import { LIMITS } from './limits.js';
import type { ConfigNode, Entry, Mapping, Scalar, Sequence, Source } from './node.js';
import { bracketBalance, commentStart, hashTailOf } from './scan.js';

const QUOTE_IT = 'Put the whole value in quotes.';
const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/;
const NULL = /^(~|null|Null|NULL)$/;

// A private-use character hides a label's hashes from YAML, which would take the rest of `{ label: Muon #eta, ... }`
// for a comment. It has the same length, so no position moves.
const HIDDEN_HASH = '\ue000';
const FLOW_LABEL = /([{,]\s*\w{0,40}(?:label|title|legend):)([^,\n"']*)/gi;

/** Every value stays text, as it was written. `load` reads the file of a `<<: !include FILE`. */
export function parseYaml(source: Source, load: (include: Scalar) => ConfigNode): ConfigNode {
  if (!/^\t/m.test(source.text)) return new YamlReader(source, load).read();
  const text = withSpaces(source.text);
  const written = source.text.split('\n');
  const addedWidths = text.split('\n').map((line, i) => line.length - written[i].length);
  return new YamlReader({ ...source, text }, load, addedWidths).read();
}

/** YAML forbids indenting with tabs, but under a top-level key that has no other indentation their meaning is clear. */
function withSpaces(text: string): string {
  return text
    .split(/^(?=[^\s#-])/m)
    .map((block) => (/^ +[^\s#]/m.test(block) ? block : block.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length))))
    .join('');
}

class YamlReader {
  private readonly lines = new LineCounter();
  private readonly anchors = new Map<string, { node: ConfigNode; size: number }>();
  private values = 0;
  private aliasedValues = 0;

  constructor(
    private readonly source: Source,
    private readonly load: (include: Scalar) => ConfigNode,
    /** By how many characters each line is longer here than in the file. */
    private readonly addedWidths: readonly number[] = [],
  ) {}

  read(): ConfigNode {
    const text = this.source.text.replace(
      FLOW_LABEL,
      (_, key: string, label: string) => key + label.replace(/#(?=[A-Za-z])/g, HIDDEN_HASH),
    );
    const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter: this.lines } as const;
    const { contents, errors } = this.guardingDepth(() => parseDocument(text, options));
    if (errors.length > 0) throw this.syntaxError(errors[0]);
    return this.convert(contents, 0, 0);
  }

  private guardingDepth<T>(parse: () => T): T {
    try {
      return parse();
    } catch (error) {
      throw (error as Error).name === 'RangeError' ? this.tooDeep(0) : error;
    }
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.source.file, line, column: Math.max(1, col - (this.addedWidths[line - 1] ?? 0)) };
  }

  private refuse(offset: number, reason: string, hint?: string): ConfigError {
    return new ConfigError(reason, { place: this.placeAt(offset), hint });
  }

  private tooDeep(offset: number): ConfigError {
    return this.refuse(offset, `Lists and maps are nested deeper than the limit of ${LIMITS.nesting}.`);
  }

  private restOfLine(offset: number): string {
    const end = this.source.text.indexOf('\n', offset);
    return this.source.text.slice(offset, end < 0 ? undefined : end);
  }

  private syntaxError({ code, message, pos: [offset] }: YAMLError): ConfigError {
    if (code === 'RESOURCE_EXHAUSTION') return this.tooDeep(offset);
    if (code === 'TAB_AS_INDENT')
      return this.refuse(offset, 'This block is indented with both tabs and spaces.', 'Indent with spaces.');
    if (code === 'MULTIPLE_DOCS')
      return this.refuse(offset, 'This file holds a second YAML document.', 'Remove the "---".');
    const line = this.restOfLine(offset - this.lines.linePos(offset).col + 1);
    let hint = `Check the indentation. A value that has ": " in it, begins with one of ! & * [ { " or has commas or brackets inside { } or [ ] must be put in quotes as a whole.`;
    if (line.startsWith('```')) hint = 'Remove the lines of backticks, which belong to Markdown.';
    if (/[‘’“”]/.test(line)) hint = 'Replace the curly quotes by straight ones.';
    if (/^\s*\w+\s*=/.test(line))
      hint = 'YAML is written "key: value". A file of key=value lines must not end in .yaml.';
    return this.refuse(offset, `This is not valid YAML: ${message}.`, hint);
  }

  private convert(node: ParsedNode | null, offset: number, depth: number): ConfigNode {
    if (node === null) return { kind: 'scalar', text: '', place: this.placeAt(offset) };
    const [start] = node.range;
    if (depth > LIMITS.nesting) throw this.tooDeep(start);
    if (isAlias(node)) return this.aliased(node.source, start);
    if (node.tag !== undefined && !STANDARD_TAG.test(node.tag) && !(node.tag === '!include' && isScalar(node))) {
      const tagStart = Math.max(0, this.source.text.lastIndexOf('!', start - 1));
      throw this.refuse(tagStart, 'YAML takes a leading "!" for a tag, and the only tag is "!include FILE".', QUOTE_IT);
    }
    const before = this.values++;
    const converted = isScalar(node)
      ? this.scalar(node)
      : isMap(node)
        ? this.mapping(node, depth + 1)
        : this.sequence(node, depth + 1);
    if (node.anchor) this.anchors.set(node.anchor, { node: converted, size: this.values - before });
    return converted;
  }

  private aliased(name: string, offset: number): ConfigNode {
    const anchor = this.anchors.get(name);
    if (!anchor)
      throw this.refuse(offset, `YAML takes "*${name}" for an alias, and no "&${name}" comes before it.`, QUOTE_IT);
    this.values += anchor.size;
    this.aliasedValues += anchor.size;
    if (this.aliasedValues <= LIMITS.aliasedValues) return anchor.node;
    throw this.refuse(offset, `YAML aliases repeat more than the limit of ${LIMITS.aliasedValues} values.`);
  }

  private scalar(node: YamlScalar.Parsed): Scalar {
    const [start, end] = node.range;
    const written = this.source.text.slice(start, end);
    const text = String(node.value ?? '').replaceAll(HIDDEN_HASH, '#');
    const common = { kind: 'scalar', folder: this.source.folder, isInclude: node.tag === '!include' } as const;
    if (node.type === 'PLAIN') {
      const rest = /^[ \t]*#/.test(this.source.text.slice(end, end + 200)) ? this.restOfLine(end) : '';
      const hashTail = hashTailOf(text === '' ? ` ${rest}` : rest);
      const layout = written.includes('\n') ? written : undefined;
      return { ...common, text: NULL.test(text) ? '' : text, place: this.placeAt(start), layout, hashTail };
    }
    if (node.type === 'QUOTE_DOUBLE' || node.type === 'QUOTE_SINGLE') {
      const layout = written.includes('\n') && !/\\|''/.test(written) ? written.slice(1, -1) : undefined;
      return { ...common, text, place: this.placeAt(start + 1), layout };
    }
    const [, ...body] = written.split('\n');
    const code = body.map((line) => line.slice(0, commentStart(line)).padEnd(line.length)).join('\n');
    return { ...common, text: text.trim(), place: this.placeAt(end - code.trimStart().length), layout: code.trim() };
  }

  private sequence(node: YAMLSeq.Parsed, depth: number): Sequence {
    const items = node.items.map((item) => {
      if (node.flow) this.refuseCutValue(item);
      return this.convert(item, node.range[0], depth);
    });
    return { kind: 'sequence', items, place: this.placeAt(node.range[0]) };
  }

  /** Inside `[ ]` and `{ }`, `max(a, b)` falls into `max(a` and `b)`. */
  private refuseCutValue(node: ParsedNode | null): void {
    if (!isScalar(node) || node.type !== 'PLAIN' || bracketBalance(String(node.value)) <= 0) return;
    const reason = `The value "${String(node.value)}" lacks a closing bracket. Inside { } and [ ], YAML ends a value at the first comma.`;
    throw this.refuse(node.range[0], reason, QUOTE_IT);
  }

  private mapping(node: YAMLMap.Parsed, depth: number): Mapping {
    const entries: Entry[] = [];
    const merged: Entry[] = [];
    for (const { key, value } of node.items) {
      const offset = key?.range[0] ?? node.range[0];
      const name = this.convert(key, offset, depth);
      if (name.kind !== 'scalar')
        throw this.refuse(offset, 'YAML takes this for a key, because ": " follows it.', QUOTE_IT);
      if (node.flow && value === null) {
        const reason = `"${name.text}" has no value. Inside { }, YAML ends a value at the first comma, and needs a blank after a key's colon.`;
        throw this.refuse(
          offset,
          reason,
          'Put a value with commas in quotes, or a list in [ ]. Decimals take a point.',
        );
      }
      if (node.flow) this.refuseCutValue(value);
      const converted = this.convert(value, offset, depth);
      if (name.text === '<<') merged.push(...this.mergedEntries(converted));
      else entries.push({ key: name.text, place: name.place, value: converted });
    }
    const taken = new Set(entries.map(({ key }) => key));
    const inherited = merged.filter(({ key }) => !taken.has(key) && taken.add(key));
    return { kind: 'mapping', entries: [...inherited, ...entries], place: this.placeAt(node.range[0]) };
  }

  private mergedEntries(node: ConfigNode): readonly Entry[] {
    if (node.kind === 'sequence') return node.items.flatMap((item) => this.mergedEntries(item));
    const content = node.kind === 'scalar' && node.isInclude ? this.load(node) : node;
    if (content.kind === 'mapping') return content.entries;
    throw new ConfigError('"<<" takes a map, an alias of one, or !include FILE.', { place: node.place });
  }
}
