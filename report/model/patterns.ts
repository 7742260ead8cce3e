import { matchesAnyName } from '../../core/config/sample-patterns.js';
import { ConfigError, suggestName, UnknownResultError, type Place } from '../../core/errors.js';

/** Names or globs, as the user wrote them. */
export type Patterns = readonly { readonly value: string; readonly place: Place }[];

/** The known names that match, or all of them without patterns. A pattern that matches nothing is an error. */
export function select(what: string, patterns: Patterns | undefined, known: Iterable<string>): string[] {
  const names = [...new Set(known)];
  if (!patterns?.length) return names;
  const selected = patterns.flatMap(({ value, place }) => {
    const matches = names.filter((name) => matchesAnyName(value, [name]));
    if (matches.length > 0) return matches;
    const Refusal = /histogram|variation/.test(what) ? UnknownResultError : ConfigError;
    throw new Refusal(`There is no ${what} "${value}".`, { place, hint: suggestName(value, names) });
  });
  return [...new Set(selected)];
}
