import { distance } from 'fastest-levenshtein';

/** Where in the user's files something was written. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

interface ErrorDetails {
  readonly place?: Place;
  /** The remedy, as a sentence. */
  readonly hint?: string;
  readonly cause?: unknown;
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** A failure that is explained to the user without a stack trace. */
export class EventloomError extends Error {
  override name = 'EventloomError';
  readonly exitStatus: number = 1;
  readonly place?: Place;
  readonly hint?: string;

  constructor(
    /** The cause alone; `message` adds the place and the hint. */
    readonly reason: string,
    { place, hint, cause }: ErrorDetails = {},
  ) {
    super(`${place ? `${formatPlace(place)}: ` : ''}${reason}${hint ? `\n  ${hint}` : ''}`, { cause });
    this.place = place;
    this.hint = hint;
  }
}

/** The configuration or the command line is wrong. */
export class ConfigError extends EventloomError {
  override name = 'ConfigError';
  override readonly exitStatus = 2;
}

/** A key names a result that there is none of. */
export class UnknownResultError extends ConfigError {}

/** An event file is absent, unreachable, truncated or corrupt. Its place is that file. */
export class BadFileError extends EventloomError {
  override name = 'BadFileError';
}

export function messageOf(error: unknown): string {
  // Not `instanceof`: errors of Node's own modules come from another realm under a test runner.
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** Two neighbouring letters in the wrong order are one slip. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits !== 2 || a.length !== b.length) return edits;
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b ? 1 : edits;
}

/** The known name that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const edits = editsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

const MOST_NAMES_LISTED = 12;

/** A hint for an unknown name: the nearest known one, or else all of them when they are few. */
export function suggestName(name: string, known: Iterable<string>): string | undefined {
  const names = [...known];
  const nearest = nearestName(name, names);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return names.length > 0 && names.length <= MOST_NAMES_LISTED ? `Known: ${names.join(', ')}.` : undefined;
}
