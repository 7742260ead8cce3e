import { parseExpression } from '@babel/parser';
import type { Node } from '@babel/types';
import { advance } from '../config/node.js';
import { messageOf, type Place } from '../errors.js';
import type { Expression } from './expression.js';
import { Site } from './site.js';

export const MOST_NESTING = 200;
const MOST_CHARACTERS = 50_000;

/** Spellings of C++ and Python that don't parse, with ours. */
const HABITS: readonly (readonly [RegExp, (found: RegExpExecArray) => string])[] = [
  [/\b(and|or|not)\b/, ([word]) => `Write ${{ and: '&&', or: '||', not: '!' }[word]} for "${word}".`],
  [/(?<![\w.])(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)(?:[fFuUlL]+)\b/, ([all, digits]) => `Write ${digits} for ${all}.`],
  [
    /\b(?:TMath|std)::(\w+)/,
    ([all, name]) => `Write ${{ Pi: 'PI', Power: 'pow', fabs: 'abs' }[name] ?? name.toLowerCase()} for ${all}.`,
  ],
  [/\b(?:\w+::)+(\w+)/, ([all, name]) => `Write ${name} for ${all}.`],
  [/\blambda\b/, () => 'Write a function as j => j.pt > 30.'],
  [/^[^{]*\bif\b.*\belse\b/s, () => 'Write a choice as condition ? a : b.'],
  [/\[[^[\]?]*:[^[\]]*\]/, () => 'Write a slice as x.slice(from, to).'],
  [/->/, () => 'Write . for ->.'],
  [/[‘’“”]/, () => 'Use straight quotes, not curly ones.'],
  [/[−–—]/, () => 'Use a plain - for the minus sign.'],
  [/[≤≥≠]/, () => 'Write <=, >= or !=.'],
  [
    /\((?:int|float|double|bool)\)/,
    () => 'There are no casts: arithmetic is in double precision, and trunc(x) truncates.',
  ],
  [/=>\s*\{\s*(\.\.\.|\w+\s*[:,])/, () => 'Put an object after => in brackets: j => ({ ...j, pt: 1 }).'],
  [/\b(auto|float|double|int|bool) +\w+ *=/, ([, type]) => `Write const for "${type}".`],
  [
    /=>\s*\{[^]*\b(const|return)\b/,
    () => 'In a block, end each declaration with ";". YAML\'s ">" joins lines, and "|" keeps them.',
  ],
  [
    /\b(return|const)\b|;/,
    () => 'Write one expression, without "return" or ";". For local names: (() => { const a = 1; return a; })().',
  ],
];

function habitIn(text: string): string | undefined {
  const outsideStrings = text.replace(/"[^"]*"|'[^']*'/g, '""');
  for (const [pattern, advice] of HABITS) {
    const found = pattern.exec(outsideStrings);
    if (found) return advice(found);
  }
  return undefined;
}

/** The part of an expression from `start` to `end`. One without a place of its own is blamed on `fallback`. */
export function siteIn(expression: Expression, fallback: Place | undefined, start = 0, end?: number): Site {
  const { place, text, parts } = expression;
  if (parts.length > 0) {
    const own = parts.flat().find((part) => typeof part === 'object' && 'place' in part && part.place) as
      Expression | undefined;
    return new Site(place ?? fallback ?? own?.place, '');
  }
  return new Site(place ? advance(place, text, start) : fallback, text.slice(start, end));
}

function checkNesting(expression: Expression, site: Site): void {
  let depth = 0;
  for (const character of expression.text) {
    if ('([{'.includes(character) && ++depth > MOST_NESTING) {
      throw site.error(`Brackets are nested more than ${MOST_NESTING} deep`);
    }
    if (')]}'.includes(character)) depth--;
  }
}

const parsed = new Map<string, Node>();
const MOST_KEPT = 10_000;

export function parse(expression: Expression, fallback: Place | undefined): Node {
  const { text } = expression;
  const known = parsed.get(text);
  if (known) return known;
  const whole = siteIn(expression, fallback);
  if (text.trim() === '') throw whole.error('The expression is empty');
  if (text.length > MOST_CHARACTERS) {
    throw whole.error(
      `The expression is longer than ${MOST_CHARACTERS} characters`,
      'Split it into definitions. A large table belongs in a correction or a friend.',
    );
  }
  checkNesting(expression, whole);

  let tree;
  try {
    // TypeScript reads `a < b && c > (d)` as a call with type arguments, so JavaScript's reading comes first.
    tree = parseAs(text, []);
  } catch (error) {
    try {
      tree = parseAs(text, ['typescript']);
    } catch {
      if (error instanceof RangeError) throw whole.error('The expression is nested too deeply');
      const at = new Site(siteIn(expression, fallback, (error as { pos?: number }).pos).place, text);
      const reason = messageOf(error)
        .replace(/ \(\d+:\d+\)$/, '')
        .replace(/^Unexpected parseExpression\(\) input:.*/, 'Unexpected text after its end');
      throw at.error(`This is not a valid expression. ${reason}`, habitIn(text));
    }
  }
  const comment = tree.comments?.find(({ type }) => type === 'CommentLine');
  if (comment) {
    throw siteIn(expression, fallback, comment.start).error(
      '"//" would hide the rest of the line',
      'Write floor(a / b) to divide, and # for a comment.',
    );
  }
  if (parsed.size >= MOST_KEPT) parsed.clear();
  parsed.set(text, tree);
  return tree;
}

function parseAs(text: string, plugins: 'typescript'[]): ReturnType<typeof parseExpression> {
  return parseExpression(text, { sourceType: 'module', plugins, attachComment: false });
}
