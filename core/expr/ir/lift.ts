// Takes the calls of batch functions out of the loops that they stand in.
//
// A kernel can't wait for a model in the middle of an event. So the loops around a call are run once before, to list
// its arguments. The function gets those rows for the whole batch, and the call becomes a look-up of its own row.
import { addIndex, math, subtractIndex } from './arithmetic.js';
import { and, at, choose, lengthOf, not, ONE, rebuild, TRUE, ZERO } from './build.js';
import { labelled } from './labels.js';
import { bodyAt, list, nest, newIndex, statements, type Clause } from './loops.js';
import { isClosed, isStored, makeTerm, type Callee, type Term } from './term.js';

type Loop = Extract<Clause, { index: Term }>;

interface Lifted {
  readonly source: Term;
  /** Among those of the event. */
  readonly row: Term;
}

function usesCarried(term: Term): boolean {
  const reached = new Set([term]);
  for (const { args } of reached) for (const arg of args) if (!isClosed(arg)) reached.add(arg);
  return [...reached].some(({ form, free }) => form.op === 'carried' && term.free.includes(free[0]));
}

/** The loops that the terms depend on, and the conditions that depend on no others. */
function clausesFor(terms: readonly Term[], all: readonly Clause[]): Clause[] {
  const needed = new Set(terms.flatMap(({ free }) => free));
  const isNeeded = (clause: Clause): boolean => 'index' in clause && needed.has(clause.index.free[0]);
  for (const clause of all.toReversed())
    if ('index' in clause && isNeeded(clause))
      for (const each of [...clause.from.free, ...clause.to.free]) needed.add(each);
  return all.filter((clause) =>
    'index' in clause
      ? isNeeded(clause)
      : clause.when.free.every((each) => needed.has(each)) && !usesCarried(clause.when),
  );
}

/** How many rows a nest of loops has yielded before the one at hand. */
function rowWithin(clauses: readonly Clause[]): Term {
  let [row, outer, condition] = [ZERO, [] as readonly Clause[], TRUE];
  const firstOf = (count: Term): Term =>
    outer.length === 0 ? ZERO : at(list('offsets', outer, [choose(condition, count, ZERO)]), row);
  for (const [position, clause] of clauses.entries()) {
    if ('when' in clause) {
      condition = and(condition, clause.when);
      continue;
    }
    const { index, from, to } = clause;
    row = addIndex(firstOf(math('max', subtractIndex(to, from), ZERO)), subtractIndex(index, from));
    [outer, condition] = [clauses.slice(0, position + 1), TRUE];
  }
  return condition === TRUE ? row : firstOf(ONE);
}

/** Its value in each row. For a list, all its values, and then its length in each row. */
function listed(term: Term, clauses: readonly Clause[]): Term[] {
  if (!term.isList) return [list('collect', clauses, [term])];
  const each: Loop = { index: newIndex(), from: ZERO, to: lengthOf(term) };
  return [list('collect', [...clauses, each], [at(term, each.index)]), list('collect', clauses, [each.to])];
}

function lift(callee: Callee, [runs, ...args]: readonly Term[], around: readonly Clause[]): Lifted {
  const clauses = [...clausesFor([runs, ...args], around), { when: runs }];
  if (
    [runs, ...args, ...clauses.flatMap((clause) => ('to' in clause ? [clause.from, clause.to] : []))].some(usesCarried)
  )
    throw callee.site.error(
      `${callee.label} can't take what reduce has accumulated`,
      'Call it before, or on the result.',
    );
  // A list is made room for before its innermost loop, so it needs one.
  const loops = clauses.some((clause) => 'index' in clause)
    ? clauses
    : [...clauses, { index: newIndex(), from: ZERO, to: ONE }];
  const columns = [ONE, ...args].flatMap((arg) => listed(arg, loops));
  return {
    source: makeTerm({ op: 'source', source: callee }, { kind: 'bool' }, [TRUE, ...columns]),
    row: rowWithin(clauses),
  };
}

/** The loops and conditions around a term. What has been lifted further out serves here too. */
class Surroundings {
  private readonly terms = new Map<Term, Term>();
  private readonly calls = new Map<Term, Lifted>();

  constructor(
    private readonly clauses: readonly Clause[] = [],
    private readonly outer?: Surroundings,
  ) {}

  rewrite(term: Term): Term {
    if (!term.awaits) return term;
    return isStored(term) ? lifted(term) : (this.known('terms', term) ?? this.rewriteAnew(term));
  }

  rewriteAnew(term: Term): Term {
    const result = labelled(this.rewriteWithin(term), term.label);
    this.terms.set(term, result);
    return result;
  }

  private rewriteWithin(term: Term): Term {
    const { form, args } = term;
    if (form.op === 'awaited') return this.call(term).row;
    if (form.op === 'answers') return makeTerm({ op: 'output', index: form.index }, term, [this.call(args[0]).source]);
    if (form.op === 'reduce') return rebuild(term, [this.statement(args[0]), ...this.all(args.slice(1))]);
    if (form.op !== 'if') return rebuild(term, this.all(args));
    const condition = this.rewrite(args[0]);
    const [then, otherwise] = [condition, not(condition)].map((when) => this.within({ when }));
    return choose(condition, then.rewrite(args[1]), otherwise.rewrite(args[2]));
  }

  private statement(statement: Term): Term {
    const { form, args } = statement;
    if (form.op === 'yield') return statements([], this.all(args));
    if (form.op !== 'for' && form.op !== 'when') return rebuild(statement, this.all(args));
    const [first, second] = this.all(args.slice(0, -1));
    const index = newIndex();
    const clause = form.op === 'for' ? { index, from: first, to: second } : { when: first };
    return nest(this.within(clause).statement(form.op === 'for' ? bodyAt(statement, index) : args[1]), clause);
  }

  private call(term: Term): Lifted {
    let known = this.known('calls', term);
    if (!known) {
      const { callee } = term.form as { callee: Callee };
      const around = callee.isShared && isClosed(term) ? [] : this.clauses;
      this.calls.set(
        term,
        (known = lift(callee, (around.length > 0 ? this : new Surroundings()).all(term.args), around)),
      );
    }
    return known;
  }

  private all(terms: readonly Term[]): Term[] {
    return terms.map((term) => this.rewrite(term));
  }

  private within(clause: Clause): Surroundings {
    return new Surroundings([...this.clauses, clause], this);
  }

  private known<Table extends 'terms' | 'calls'>(
    table: Table,
    term: Term,
  ): { terms: Term; calls: Lifted }[Table] | undefined {
    return (
      (this[table].get(term) as { terms: Term; calls: Lifted }[Table] | undefined) ?? this.outer?.known(table, term)
    );
  }
}

const results = new WeakMap<Term, Term>();

/** A closed term that gives the same, and has no call left in it. */
export function lifted(term: Term): Term {
  if (!term.awaits) return term;
  if (!results.has(term)) results.set(term, new Surroundings().rewriteAnew(term));
  return results.get(term)!;
}
