import { conjuncts, rebuild, ZERO } from './build.js';
import { isStored, makeTerm, type Source, type Kind, type ListReducer, type ScalarReducer, type Term } from './term.js';

/** One level of a loop nest: a variable that runs over a half-open range, or a condition. */
export type Clause = { readonly index: Term; readonly from: Term; readonly to: Term } | { readonly when: Term };

function variable(id: number): Term {
  return makeTerm({ op: 'variable', variable: id }, { kind: 'int32' });
}

// Variables that are not bound yet are negative; bound ones count up from 1.
let lastUnbound = 0;

export function newIndex(): Term {
  return variable(--lastUnbound);
}

function rename(term: Term, from: number, to: Term, done = new Map<Term, Term>()): Term {
  if (!term.free.includes(from)) return term;
  if (term.form.op === 'variable') return to;
  let renamed = done.get(term);
  if (!renamed) {
    const args = term.args.map((arg) => rename(arg, from, to, done));
    done.set(term, (renamed = rebuild(term, args)));
  }
  return renamed;
}

/** Puts `index` in the place of a variable that is not bound yet. */
export function substitution(variable: Term, index: Term): (term: Term) => Term {
  const done = new Map<Term, Term>();
  return (term) => rename(term, variable.free[0], index, done);
}

/** The body of a `for` statement, with `index` for its variable. */
export function bodyAt({ detail, args }: Term, index: Term): Term {
  return rename(args[2], detail, index);
}

export function nest(body: Term, clause: Clause): Term {
  if ('when' in clause) {
    return conjuncts(clause.when).reduceRight((inner, when) => makeTerm({ op: 'when' }, inner, [when, inner]), body);
  }
  // Numbered by what it encloses, a variable shadows no other, and equal loops become the same term.
  const bound = body.height + 1;
  const renamed = rename(body, clause.index.free[0], variable(bound));
  return makeTerm({ op: 'for', variable: bound }, body, [clause.from, clause.to, renamed]);
}

export function statements(clauses: readonly Clause[], yielded: readonly Term[]): Term {
  return clauses.reduceRight(nest, makeTerm({ op: 'yield' }, yielded[yielded.length - 1], yielded));
}

export function reduce(reducer: ScalarReducer, kind: Kind, clauses: readonly Clause[], value: Term): Term {
  const stored = reducer === 'min' || reducer === 'max' ? value.stored : undefined;
  const body = statements(clauses, [value]);
  return makeTerm({ op: 'reduce', reducer }, { kind, stored }, [body]);
}

export function list(reducer: ListReducer, clauses: readonly Clause[], row: readonly Term[]): Term {
  const body = statements(clauses, row);
  const copied = reducer === 'collect' ? copiedBy(body) : undefined;
  return copied ?? makeTerm({ op: 'reduce', reducer }, { kind: body.kind, stored: body.stored, isList: true }, [body]);
}

/** The elements of `statement`, if it is a loop from 0 that yields one each time. */
function eachOf({ form, args: [from, to, body] }: Term): { readonly to: Term; readonly element: Term } | undefined {
  const isPlain = form.op === 'for' && from === ZERO && body.form.op === 'yield' && body.args.length === 1;
  return isPlain ? { to, element: body.args[0] } : undefined;
}

function isAsLong(list: Term, length: Term): boolean {
  const { form, args } = list;
  if (length.form.op === 'length' && length.args[0] === list) return true;
  if (form.op === 'output') return form.index === 0 && (args[0].form as { source: Source }).source.length === length;
  return form.op === 'reduce' && form.reducer === 'collect' && eachOf(args[0])?.to === length;
}

/** The list of which a statement yields every element in turn, if that is what it does. */
function copiedBy(statement: Term): Term | undefined {
  const each = eachOf(statement);
  if (each?.element.form.op !== 'at') return undefined;
  const [source, index] = each.element.args;
  const isInTurn = index.form.op === 'variable' && index.detail === statement.detail;
  return isInTurn && isStored(source) && isAsLong(source, each.to) ? source : undefined;
}

/** The list of `first`, `links[first]` and so on, up to a negative or repeated index. */
export function chain(links: Term, first: Term): Term {
  const body = makeTerm({ op: 'follow' }, { kind: 'int32' }, [links, first]);
  return makeTerm({ op: 'reduce', reducer: 'collect' }, { kind: 'int32', isList: true }, [body]);
}

/** For each of `ours` positions and then each of `theirs`, its partner or -1. Earlier pairs have the first choice. */
export function partners(pairs: Term, ours: Term, theirs: Term): Term {
  const body = makeTerm({ op: 'pairOff' }, { kind: 'int32' }, [pairs, ours, theirs]);
  return makeTerm({ op: 'reduce', reducer: 'collect' }, { kind: 'int32', isList: true }, [body]);
}

/** The row that the last turn of a loop leaves. `next` gets that of the turn before. All values are doubles. */
export function carry(clauses: readonly Clause[], first: readonly Term[], next: (row: Term[]) => Term[]): Term {
  const { index: turn } = clauses.at(-1) as { index: Term };
  const before = first.map((_, index) => makeTerm({ op: 'carried', index }, { kind: 'float' }, [turn]));
  const body = statements(clauses, next(before));
  return makeTerm({ op: 'reduce', reducer: 'carry' }, { kind: 'float', isList: true }, [body, ...first]);
}

/** Whether a statement is loops and conditions around a `yield`. */
export const isNest = ({ form: { op } }: Term): boolean => op !== 'follow' && op !== 'pairOff';
