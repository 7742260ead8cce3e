import { isStored, type Term } from './term.js';

// Which definition a stored term works for, so that a profile can speak of what the user wrote.
const labels = new WeakMap<Term, string>();

export function labelOf(term: Term): string | undefined {
  return labels.get(term);
}

/** Labels the outermost stored terms in `term`, unless an earlier definition has. */
export function labelled(term: Term, label: string | undefined, seen = new Set<Term>()): Term {
  if (label === undefined || seen.has(term)) return term;
  seen.add(term);
  if (!isStored(term)) for (const arg of term.args) labelled(arg, label, seen);
  else if (!labels.has(term)) labels.set(term, label);
  return term;
}
