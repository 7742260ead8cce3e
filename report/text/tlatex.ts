import { CHARACTER_OF_NAME } from './symbols.js';

const ACCENTS = ['bar', 'tilde', 'hat', 'vec', 'dot', 'slash', 'sqrt'] as const;
export type Accent = (typeof ACCENTS)[number];

export interface TextStyle {
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly scale?: number;
}

export type TextNode =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'scripts'; readonly sub?: RichText; readonly sup?: RichText }
  | { readonly kind: 'accent'; readonly accent: Accent; readonly body: RichText }
  | { readonly kind: 'style'; readonly style: TextStyle; readonly body: RichText }
  | { readonly kind: 'frac' | 'splitline'; readonly above: RichText; readonly below: RichText };

export type RichText = readonly TextNode[];

/** Braces nested deeper than this are shown as they were typed. */
const DEEPEST = 20;
const COMMAND = /(?:#([a-z]+)|#(font|scale|color|kern|lower)\[([-\d.]+)\]|([_^]))\{/y;
const SYMBOL_NAMES = [...CHARACTER_OF_NAME.keys()].sort((a, b) => b.length - a.length);
const SYMBOL = new RegExp(`#(?:(?:left|right)([[\\](){}|])|(${SYMBOL_NAMES.join('|')}))`, 'y');

function matchAt(pattern: RegExp, source: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(source);
}

/** The index after the brace that closes the one at `open`. */
function endOfGroup(source: string, open: number): number | undefined {
  if (source[open] !== '{') return undefined;
  for (let i = open, depth = 0; i < source.length; i++) {
    if (source[i] === '{') depth++;
    else if (source[i] === '}' && --depth === 0) return i + 1;
  }
  return undefined;
}

function styleOf(command: string, argument: number): TextStyle | undefined {
  if (command === 'bf') return { bold: true };
  if (command === 'it') return { italic: true };
  if (['rm', 'mathrm', 'mbox', 'text'].includes(command)) return { italic: false };
  if (command === 'scale') return { scale: argument > 0 ? Math.min(argument, 3) : 1 };
  if (command === 'font') {
    const face = Math.floor(argument / 10);
    return { bold: [2, 3, 6, 7, 10, 11].includes(face), italic: [1, 3, 5, 7, 9, 11].includes(face) };
  }
  return ['color', 'kern', 'lower'].includes(command) ? {} : undefined;
}

function parseCommand(source: string, start: number, depth: number): { node: TextNode; end: number } | undefined {
  const match = depth < DEEPEST ? matchAt(COMMAND, source, start) : null;
  if (!match) return undefined;
  const open = start + match[0].length - 1;
  const end = endOfGroup(source, open);
  if (end === undefined) return undefined;
  const inside = (from: number, to: number): RichText => parse(source.slice(from + 1, to - 1), depth + 1);
  const name = match[1] ?? match[2] ?? match[4];

  if (name === '_' || name === '^') {
    return { node: { kind: 'scripts', [name === '_' ? 'sub' : 'sup']: inside(open, end) }, end };
  }
  if (name === 'frac' || name === 'splitline') {
    const last = endOfGroup(source, end);
    if (last === undefined) return undefined;
    return { node: { kind: name, above: inside(open, end), below: inside(end, last) }, end: last };
  }
  const accent = name === 'overline' ? 'bar' : ACCENTS.find((known) => known === name);
  if (accent) return { node: { kind: 'accent', accent, body: inside(open, end) }, end };
  const style = styleOf(name, Number(match[3]));
  return style && { node: { kind: 'style', style, body: inside(open, end) }, end };
}

function append(nodes: TextNode[], node: TextNode): void {
  const last = nodes.at(-1);
  if (last?.kind === 'text' && node.kind === 'text') nodes.splice(-1, 1, { ...last, text: last.text + node.text });
  else if (last?.kind === 'scripts' && node.kind === 'scripts' && !(last.sub && node.sub) && !(last.sup && node.sup)) {
    nodes.splice(-1, 1, { ...last, ...node });
  } else nodes.push(node);
}

function parse(source: string, depth: number): RichText {
  const nodes: TextNode[] = [];
  for (let i = 0; i < source.length;) {
    const command = parseCommand(source, i, depth);
    const symbol = command ? null : matchAt(SYMBOL, source, i);
    const text = symbol ? (CHARACTER_OF_NAME.get(symbol[2]) ?? symbol[1]) : source[i];
    append(nodes, command?.node ?? { kind: 'text', text });
    i = command?.end ?? i + (symbol?.[0].length ?? 1);
  }
  return nodes;
}

/** On one line, and without what XML forbids. */
const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]+/gu, ' ');

/** Reads ROOT's TLatex. Whatever is not a well-formed command stays as it was typed, so this never fails. */
export function parseTLatex(source: string): RichText {
  return parse(printable(source), 0);
}

/** A name that is to be shown as it is. */
export function verbatim(text: string): RichText {
  return [{ kind: 'text', text: printable(text) }];
}
