// What is probably a mistake is marked in its term, so that it gets a warning only if a result depends on it.
import type { Site } from '../site.js';
import { makeTerm, type Term } from './term.js';

/** `advice` says what to write instead, and how to state that it is meant. */
export function doubted(term: Term, reason: string, advice: string, site?: Site): Term {
  const doubt = `${reason}${site?.quotation() || '.'}\n  ${advice}`;
  return makeTerm({ op: 'doubted', doubt, place: site?.place }, term, [term]);
}

export function doubtsIn(terms: readonly Term[]): Extract<Term['form'], { op: 'doubted' }>[] {
  const reached = new Set(terms.filter(({ isDoubted }) => isDoubted));
  for (const { args } of reached) for (const arg of args) if (arg.isDoubted) reached.add(arg);
  return [...reached].flatMap(({ form }) => (form.op === 'doubted' ? form : []));
}

/** The branch whose value this is, as it is read or looked up. */
export function branchOf({ form, args }: Term): string | undefined {
  if (form.op === 'source') return args.length === 0 ? form.source.label : undefined;
  const isPassedOn = ['at', 'output', 'cache', 'varied', 'doubted'].includes(form.op);
  return isPassedOn ? branchOf(args[0]) : form.op === 'if' ? branchOf(args[1]) : undefined;
}
