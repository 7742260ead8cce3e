// Takes the work that no variation changes out of the terms that vary, so that it is done once.
//
// A jet's direction and its distance to a lepton are the same whatever its pt. But under a varied filter or sort they
// are functions of a varied position. Such a function is listed for every jet of the base collection, and looked up.
import { boundOf, inside, type LoopBounds } from './bounds.js';
import { and, at, cache, CHEAP, rebuild, ZERO } from './build.js';
import { labelled } from './labels.js';
import { list, newIndex } from './loops.js';
import { isClosed, isStored, makeTerm, type Term } from './term.js';

/** A list takes memory until the last variation is done, so it has to save at least this much. */
const WORTH_A_LIST = 6;

const isFixed = (term: Term): boolean => isClosed(term) && term.variations.size === 0;
const isStatement = ({ form: { op } }: Term): boolean =>
  ['for', 'when', 'yield', 'follow', 'pairOff', 'source'].includes(op);
const isWorthKeeping = (term: Term): boolean =>
  term.cost > CHEAP && !term.guarded && !term.isList && !isStatement(term);

/** That of a list which exists, unlike that of a `range`, which could be far too long to list. */
function isLength({ form, args }: Term): boolean {
  if (form.op === 'length' || form.op === 'output') return true;
  if (form.op === 'cache') return isLength(args[0]);
  if (form.op !== 'operator') return false;
  return form.operator === 'addInt32' ? args.every(isLength) : form.operator === 'toInt32' && isLength(args[0]);
}

const failing = new WeakMap<Term, boolean>();

function mayFail(term: Term): boolean {
  const { guarded, form, args } = term;
  if (!failing.has(term)) failing.set(term, guarded || (form.op === 'source' && args.length > 0) || args.some(mayFail));
  return failing.get(term)!;
}

function termsUnder(root: Term, follow: (term: Term) => readonly Term[]): Set<Term> {
  const reached = new Set([root]);
  for (const term of reached) if (!isStored(term)) for (const arg of follow(term)) reached.add(arg);
  return reached;
}

const ALWAYS_EVALUATED: Partial<Record<Term['form']['op'], number>> = { if: 1, when: 1, for: 2 };

const alwaysEvaluatedBy = (term: Term): Set<Term> =>
  termsUnder(term, ({ form, args }) => args.slice(0, ALWAYS_EVALUATED[form.op]));

/** Otherwise an element that nothing looks up could make the whole list fail. */
function failsForAllOrNone(element: Term): boolean {
  const always = alwaysEvaluatedBy(element);
  return [...termsUnder(element, ({ args }) => args)].every(
    (input) => !isStored(input) || always.has(input) || !mayFail(input),
  );
}

function replace(term: Term, from: Term, to: Term, done = new Map<Term, Term>()): Term {
  if (term === from || isFixed(term)) return term === from ? to : term;
  if (!done.has(term))
    done.set(
      term,
      rebuild(
        term,
        term.args.map((arg) => replace(arg, from, to, done)),
      ),
    );
  return done.get(term)!;
}

/** The one position through which a term depends on variations and on the loops around it. */
type Pivot = Term | 'none' | 'several';

/** Rewrites the terms within some loops. */
class Hoister {
  private readonly pivots = new Map<Term, Pivot>();
  private readonly rewritten = new Map<Term, Term>();

  constructor(private readonly loops: LoopBounds = new Map()) {}

  rewrite(term: Term): Term {
    if (isFixed(term)) return isWorthKeeping(term) ? labelled(cache(term), term.label) : term;
    if (isStored(term)) return hoisted(term);
    if (!this.rewritten.has(term)) this.rewritten.set(term, this.lookUp(term) ?? this.rewriteWithin(term));
    return this.rewritten.get(term)!;
  }

  rewriteWithin(term: Term): Term {
    const { form, args } = term;
    if (form.op === 'when') return this.rewriteConditions(term);
    const body = form.op === 'for' ? new Hoister(inside(term, this.loops)) : this;
    const rewritten = args.map((arg, index) => (index === args.length - 1 ? body : this).rewrite(arg));
    return labelled(rebuild(term, rewritten), term.label);
  }

  /** Conditions in a row become one look-up, if they can. */
  private rewriteConditions(statement: Term): Term {
    const [first, next] = statement.args;
    let [condition, rest] = [undefined as Term | undefined, next];
    for (let all = first, inner = next; inner.form.op === 'when'; inner = inner.args[1]) {
      const together = this.lookUp((all = and(all, inner.args[0])));
      if (together) [condition, rest] = [together, inner.args[1]];
    }
    const body = this.rewrite(rest);
    return makeTerm(statement.form, body, [condition ?? this.rewrite(first), body]);
  }

  private lookUp(term: Term): Term | undefined {
    const pivot = isWorthKeeping(term) ? this.pivotOf(term) : 'none';
    if (typeof pivot === 'string' || term.cost - pivot.cost < WORTH_A_LIST) return undefined;
    // A position that only one branch asks for need not exist where the other is taken.
    if (pivot.form.op !== 'variable' && !alwaysEvaluatedBy(term).has(pivot)) return undefined;
    const index = newIndex();
    const element = replace(term, pivot, index);
    if (!failsForAllOrNone(element)) return undefined;
    return at(
      list('collect', [{ index, from: ZERO, to: boundOf(pivot, this.loops)! }], [element]),
      this.rewrite(pivot),
    );
  }

  private pivotOf(term: Term): Pivot {
    if (isFixed(term)) return 'none';
    if (!this.pivots.has(term)) {
      const pivot = this.pivotAmongParts(term);
      this.pivots.set(term, pivot === 'several' && this.isPosition(term) ? term : pivot);
    }
    return this.pivots.get(term)!;
  }

  private pivotAmongParts(term: Term): Pivot {
    const { form, args } = term;
    // A variable that is not in scope belongs to a loop within the term.
    if (form.op === 'variable') return this.loops.has(form.variable) ? 'several' : 'none';
    if (form.op === 'varied' || form.op === 'carried' || isStored(term)) return 'several';
    const [first = 'none', ...others] = args.map((arg) => this.pivotOf(arg)).filter((pivot) => pivot !== 'none');
    return others.every((pivot) => pivot === first) ? first : 'several';
  }

  /** In a collection that no variation changes. */
  private isPosition(term: Term): boolean {
    const bound = term.free.every((variable) => this.loops.has(variable)) ? boundOf(term, this.loops) : undefined;
    return bound !== undefined && isFixed(bound) && isLength(bound);
  }
}

/** A closed term that gives the same in every variation. */
export function hoisted(term: Term): Term {
  if (term.variations.size === 0) return term;
  return (term.hoisted ??= isStored(term) ? new Hoister().rewriteWithin(term) : new Hoister().rewrite(term));
}
