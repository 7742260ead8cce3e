import { isStored, type Term } from './term.js';

/**
 * Says which definition the outermost stored terms in `term` work for, so that a profile can speak of what the user
 * wrote. An earlier definition keeps its own.
 */
export function labelled(term: Term, label: string | undefined): Term {
  if (label === undefined || term.label !== undefined) return term;
  term.label = label;
  if (!isStored(term)) for (const arg of term.args) labelled(arg, label);
  return term;
}
