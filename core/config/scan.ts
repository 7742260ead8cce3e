import { advance, type Scalar } from './node.js';

const OPENERS = '([{';
const CLOSERS = ')]}';

/** Where the quotation that opens at `start` closes on the same line, or -1. The prime in `Z'` opens none. */
function closingQuote(text: string, start: number): number {
  const quote = text[start];
  if ((quote !== '"' && quote !== "'") || /[\p{L}\p{N}_)\]}'"\\]/u.test(text[start - 1] ?? '')) return -1;
  for (let i = start + 1; i < text.length && text[i] !== '\n'; i++) {
    if (text[i] === quote) return i;
    if (text[i] === '\\') i++;
  }
  return -1;
}

/** Calls `visit` for each character outside quotes, until it returns true. Gives that position, or -1. */
function findUnquoted(text: string, visit: (index: number) => boolean | void, from = 0): number {
  for (let i = from; i < text.length; i++) {
    const close = closingQuote(text, i);
    if (close >= 0) i = close;
    else if (visit(i)) return i;
  }
  return -1;
}

/** Brackets opened less brackets closed. */
export function bracketBalance(text: string): number {
  let balance = 0;
  findUnquoted(text, (i) => {
    if (OPENERS.includes(text[i])) balance++;
    else if (CLOSERS.includes(text[i])) balance--;
  });
  return balance;
}

/** The positions of `characters` outside quotes and outside brackets that close. */
export function topLevelPositions(text: string, characters: string): number[] {
  const positions: number[] = [];
  const foundBeforeOpening: number[] = [];
  findUnquoted(text, (i) => {
    if (OPENERS.includes(text[i])) foundBeforeOpening.push(positions.length);
    else if (CLOSERS.includes(text[i])) positions.length = foundBeforeOpening.pop() ?? positions.length;
    else if (characters.includes(text[i])) positions.push(i);
  });
  return positions;
}

/** Where the line's comment begins, or its length. */
export function commentStart(line: string, from = 0): number {
  const start = findUnquoted(line, (i) => line[i] === '#' && (i === 0 || /\s/.test(line[i - 1])), from);
  return start < 0 ? line.length : start;
}

/** What a label keeps of the blanks and comment after it: ` #eta and #phi`, up to a `#` that no letter follows. */
export function hashTailOf(rest: string): string | undefined {
  if (!/^\s+#[A-Za-z]/.test(rest)) return undefined;
  return rest.split(/\s#(?![A-Za-z])/, 1)[0].trimEnd();
}

export function trimmed(scalar: Scalar): Scalar {
  const { text, place } = scalar;
  return { ...scalar, text: text.trim(), place: advance(place, text, text.length - text.trimStart().length) };
}

/** The value inside the quotes, if it is quoted as a whole. */
export function unquoted(scalar: Scalar): Scalar {
  const { text, place } = scalar;
  if (text.length < 2 || closingQuote(text, 0) !== text.length - 1) return scalar;
  return { ...scalar, text: text.slice(1, -1).replaceAll(`\\${text[0]}`, text[0]), place: advance(place, text, 1) };
}

/** The non-empty parts between `separators` outside brackets and quotes, each with its own place. */
export function splitScalar(scalar: Scalar, separators: string): Scalar[] {
  const text = scalar.layout ?? scalar.text;
  const { folder, isExpanded } = scalar;
  const parts: Scalar[] = [];
  let { place } = scalar;
  let start = 0;
  for (const end of [...topLevelPositions(text, separators), text.length]) {
    const hashTail = end === text.length ? scalar.hashTail : undefined;
    const part = trimmed({ kind: 'scalar', text: text.slice(start, end), place, folder, isExpanded, hashTail });
    if (part.text !== '' || hashTail !== undefined) parts.push(part);
    place = advance(place, text, end + 1, start);
    start = end + 1;
  }
  return parts;
}
