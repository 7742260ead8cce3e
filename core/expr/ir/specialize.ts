import { rebuild } from './build.js';
import { labelled } from './labels.js';
import type { Term } from './term.js';

const isAny: (variation: string) => boolean = () => true;

function rewrite(term: Term, variation: string | undefined): Term {
  const { form, args } = term;
  if (form.op === 'varied') {
    return specialize(args[variation === undefined ? 0 : form.names.indexOf(variation) + 1], variation);
  }
  const specialized = args.map((arg) => specialize(arg, variation));
  return labelled(rebuild(term, specialized), term.label);
}

/**
 * The term as one variation has it, or the nominal one. Whatever the variation does not reach stays the nominal term,
 * and so is not computed again.
 */
export function specialize(term: Term, variation?: string): Term {
  if (term.variations.size === 0) return term;
  if (variation === undefined || !term.variations.has(variation)) return (term.nominal ??= rewrite(term, undefined));
  const versions = (term.versions ??= new Map<string, Term>());
  let known = versions.get(variation);
  if (!known) versions.set(variation, (known = rewrite(term, variation)));
  return known;
}

/** The variations under which any of the terms is another computation, in alphabetical order. */
export function variationsChanging(terms: readonly Term[], isWanted = isAny): string[] {
  const candidates = new Set(terms.flatMap((term) => [...term.variations]));
  return [...candidates]
    .filter((name) => isWanted(name) && terms.some((term) => specialize(term, name) !== specialize(term)))
    .sort();
}
