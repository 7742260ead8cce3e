import type { Place } from '../errors.js';

/** What a config file holds, whatever its syntax, before any key gives it a meaning. */
export type ConfigNode = Scalar | Sequence | Mapping;

export interface Scalar {
  readonly kind: 'scalar';
  readonly text: string;
  /** Of the first character, inside any quotes. */
  readonly place: Place;
  /** The folder of the file that it stands in. None on the command line. */
  readonly folder?: string;
  /** The text with the line breaks and indentation that it has in the file, where YAML has folded them away. */
  readonly layout?: string;
  /** The comment that follows, if it reads like TLatex (` #eta`). */
  readonly hashTail?: string;
  /** Tagged `!include`: the text names a file. */
  readonly isInclude?: boolean;
  /** `${key}` has been filled in already. */
  readonly isExpanded?: boolean;
}

export interface Sequence {
  readonly kind: 'sequence';
  readonly items: readonly ConfigNode[];
  /** The items are one key's values in the presets and in the config. A later one overrides an earlier one's names. */
  readonly isLayered?: boolean;
  readonly place: Place;
}

export interface Mapping {
  readonly kind: 'mapping';
  /** In the order written, with any duplicates. */
  readonly entries: readonly Entry[];
  readonly place: Place;
}

export interface Entry {
  readonly key: string;
  readonly place: Place;
  readonly value: ConfigNode;
}

/** A file's text, with the name that messages give it. */
export interface Source {
  readonly text: string;
  readonly file: string;
  readonly folder: string;
}

export function isBlank(node: ConfigNode): boolean {
  return node.kind === 'scalar' && node.text === '' && node.hashTail === undefined;
}

export function layersOf(node: ConfigNode): readonly ConfigNode[] {
  return node.kind === 'sequence' && node.isLayered ? node.items : [node];
}

/** The place of `text[to]`, given that of `text[from]`. */
export function advance(place: Place, text: string, to: number, from = 0): Place {
  if (place.line === undefined || place.column === undefined) return place;
  let { line, column } = place;
  for (let i = from; i < to; i++) {
    if (text[i] === '\n') [line, column] = [line + 1, 1];
    else column++;
  }
  return { file: place.file, line, column };
}

/** Plain data as nodes that all have one place. */
export function nodeOf(value: unknown, place: Place, folder?: string): ConfigNode {
  if (Array.isArray(value)) return { kind: 'sequence', items: value.map((item) => nodeOf(item, place, folder)), place };
  if (typeof value !== 'object' || value === null) return { kind: 'scalar', text: String(value ?? ''), place, folder };
  const entries = Object.entries(value).map(([key, item]) => ({ key, place, value: nodeOf(item, place, folder) }));
  return { kind: 'mapping', entries, place };
}
