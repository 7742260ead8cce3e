import { ARRAY_OF_TYPE, isInt64, type ScalarType } from '../../column.js';
import type { Site } from '../site.js';
import { OPERATORS, type OperatorName } from './operators.js';
import { constantOf, isClosed, makeTerm, type Constant, type Kind, type Term } from './term.js';

/** A term up to this cost is computed again rather than stored. */
export const CHEAP = 3;

function kindOfConstant(value: Constant): Kind {
  if (typeof value === 'boolean') return 'bool';
  if (typeof value !== 'number') return typeof value === 'bigint' ? 'big' : 'string';
  if (Object.is(value | 0, value)) return 'int32';
  return Number.isSafeInteger(value) ? 'int' : 'float';
}

export function constant(value: Constant, kind = kindOfConstant(value)): Term {
  return makeTerm({ op: 'constant', value }, { kind });
}

export const TRUE = constant(true);
export const FALSE = constant(false);
export const ZERO = constant(0);
export const ONE = constant(1);

const PLACEHOLDER: Record<Kind, Constant> = { bool: false, int32: 0, int: 0, float: 0, big: 0n, string: '' };

/** What stands in for a missing value. */
export function placeholder(kind: Kind): Term {
  return constant(PLACEHOLDER[kind], kind);
}

export function apply(operator: OperatorName, kind: Kind, ...args: Term[]): Term {
  const values = args.map(constantOf);
  if (values.every((value) => value !== undefined)) {
    const value = (OPERATORS[operator].fold as (...operands: Constant[]) => Constant)(...values);
    return kind === 'float' ? constant(value, kind) : constant(value);
  }
  const one = operator === 'multiply' ? values.indexOf(1) : -1;
  if (one >= 0 && args[1 - one].kind === kind && !args[1 - one].stored) return args[1 - one];
  return makeTerm({ op: 'operator', operator }, { kind }, args);
}

/** Whether the term is a constant that the type holds exactly, as the -1 in `Jet_id[0] ?? -1`. */
function fits(term: Term, type: ScalarType): boolean {
  const value = constantOf(term);
  if (value === undefined || term === placeholder(term.kind)) return value !== undefined;
  if (typeof value !== 'number' || type === 'string' || type === 'bool' || isInt64(type)) return false;
  return Object.is((ARRAY_OF_TYPE[type] as Float64ArrayConstructor).of(value)[0], value);
}

/** The narrowest kind that holds all of them, for terms that can stand in for each other. */
function commonTyping(terms: readonly Term[]): Pick<Term, 'kind' | 'stored'> {
  const kind = (['float', 'int'] as const).find((wide) => terms.some((term) => term.kind === wide)) ?? terms[0].kind;
  const stored = terms.find((term) => term.stored)?.stored;
  return {
    kind,
    stored: stored && terms.every((term) => term.stored === stored || fits(term, stored)) ? stored : undefined,
  };
}

/** Only the branch that is taken is evaluated. */
export function choose(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (otherwise === FALSE && (then === TRUE || then === condition)) return condition;
  return makeTerm({ op: 'if' }, commonTyping([then, otherwise]), [condition, then, otherwise]);
}

/** The conditions that all have to hold for this one to, in the order of their evaluation. */
export function conjuncts(condition: Term): Term[] {
  if (condition === TRUE) return [];
  const [first, second, otherwise] = condition.args;
  return condition.form.op === 'if' && otherwise === FALSE ? [...conjuncts(first), ...conjuncts(second)] : [condition];
}

export function and(...conditions: Term[]): Term {
  const distinct = new Set(conditions.flatMap(conjuncts));
  return [...distinct].reduce((all, next) => choose(all, next, FALSE), TRUE);
}

export function or(a: Term, b: Term): Term {
  return b === FALSE ? a : choose(a, TRUE, b);
}

export function not(condition: Term): Term {
  const { form, args } = condition;
  return form.op === 'operator' && form.operator === 'not' ? args[0] : apply('not', 'bool', condition);
}

/** Stops the run, naming the event, if it is ever evaluated. */
export function fail(
  site: Site | undefined,
  kind: Kind,
  explain: (...values: Constant[]) => string,
  ...values: Term[]
): Term {
  return makeTerm({ op: 'fail', explain, site }, { kind }, values);
}

/** `value`, once `check` has been evaluated. */
export function after(check: Term, value: Term): Term {
  return check.guarded || check.form.op === 'cache' || check.variations.size > 0
    ? makeTerm({ op: 'operator', operator: 'second' }, value, [cache(check, 0), value])
    : value;
}

export function table(values: Float64Array): Term {
  return makeTerm({ op: 'table', table: values }, { kind: 'float', isList: true });
}

export function lengthOf(list: Term): Term {
  return makeTerm({ op: 'length' }, { kind: 'int32' }, [list]);
}

export function at(list: Term, index: Term): Term {
  return makeTerm({ op: 'at' }, { kind: list.kind, stored: list.stored }, [list, index]);
}

/** Has a closed term computed once per event, however many expressions use it. */
export function cache(term: Term, cheap = CHEAP): Term {
  return isClosed(term) && term.cost > cheap ? makeTerm({ op: 'cache' }, term, [term]) : term;
}

export function varied(nominal: Term, alternatives: readonly (readonly [string, Term])[]): Term {
  const different = alternatives.filter(([, term]) => term !== nominal);
  if (different.length === 0) return nominal;
  const args = [nominal, ...different.map(([, term]) => term)];
  const names = different.map(([name]) => name);
  // One choice among whole lists then serves every index at which they are looked up.
  if (args.every((term) => term.form.op === 'at' && term.args[1] === nominal.args[1])) {
    const lists = args.map((term) => term.args[0]);
    return at(makeTerm({ op: 'varied', names }, { ...commonTyping(lists), isList: true }, lists), nominal.args[1]);
  }
  return makeTerm({ op: 'varied', names }, commonTyping(args), args);
}

/** A term of the same form on other arguments, simplified again. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  const { form } = term;
  if (args.every((arg, index) => arg === term.args[index])) return term;
  switch (form.op) {
    case 'if':
      return choose(args[0], args[1], args[2]);
    case 'at':
      return at(args[0], args[1]);
    case 'cache':
      return cache(args[0], args[0].guarded ? 0 : CHEAP);
    case 'operator':
      return form.operator === 'second' ? after(args[0], args[1]) : apply(form.operator, term.kind, ...args);
    case 'yield':
    case 'when':
    case 'for':
      return makeTerm(form, args[args.length - 1], args);
    case 'reduce': {
      const keepsValues = ['collect', 'first', 'least', 'sort', 'min', 'max'].includes(form.reducer);
      return makeTerm(form, keepsValues ? { ...args[0], isList: term.isList } : term, args);
    }
    default:
      return makeTerm(form, term, args);
  }
}
