import { cellIndex, compare } from '../ir/arithmetic.js';
import { and, at, cache, CHEAP, choose, constant, placeholder, TRUE } from '../ir/build.js';
import { labelled } from '../ir/labels.js';
import { list, substitution } from '../ir/loops.js';
import { isClosed, type Term } from '../ir/term.js';
import { dense, denseArray } from './arrays.js';
import { fieldOf } from './kinematics.js';
import { inPlaceOf, isRecord, iterate, lazy, record, scalar } from './value.js';
import type { ArrayValue, DenseArray, RecordValue, Scalar, Value } from './value.js';

/** Parts of a four-vector that share most of their work, and are rarely needed apart. */
const PAIRS = [
  ['px', 'py'],
  ['pz', 'energy'],
];

/** A term that can be evaluated anywhere. */
export function orPlaceholder(present: Term, term: Term): Term {
  return choose(present, term, placeholder(term.kind));
}

/** `general` with `put` applied to its terms. Arrays and functions within it are left to `particular`. */
function atIndex(general: Value, put: (term: Term) => Term, particular: () => Value): Value {
  if (general.shape === 'scalar') return inPlaceOf(general, put(general.term), put(general.present));
  if (!isRecord(general)) return particular();
  const field = (name: string): Value | undefined => {
    const part = fieldOf(general, name);
    return part && atIndex(part, put, () => fieldOf(particular() as RecordValue, name)!);
  };
  return record(general.shape, general.names, field, put(general.present));
}

/**
 * The same array, with each costly number in its elements computed once per event, when something first uses it.
 * An array with fewer than `leastUsed` elements must not be looked into.
 */
export function tabulate(array: ArrayValue, label?: string, leastUsed = 0): DenseArray {
  const source = dense(array);
  labelled(source.length, label);
  if (!isClosed(source.length) || !isClosed(source.present)) return source;
  const { position, clauses, element } = iterate(source);
  const [variable] = position;
  const isUsed = leastUsed > 1 ? and(source.present, compare(source.length, '>=', constant(leastUsed))) : TRUE;

  /** Where `guard` fails, the terms must not be evaluated. */
  const lookUps = (terms: readonly Term[], guard: Term): readonly Term[] => {
    if (terms.some(({ cost }) => cost <= CHEAP)) return terms;
    const row = terms.map((term) => orPlaceholder(guard, term));
    const rows = labelled(list('collect', [{ when: isUsed }, ...clauses], row), label);
    return terms.map((_, column) => at(rows, cellIndex(variable, terms.length, column)));
  };

  const withLookUps = (part: Value, around: Term): Value => {
    if (part.shape !== 'scalar' && !isRecord(part)) return part;
    const [present] = lookUps([part.present], around);
    const inside = choose(around, part.present, placeholder('bool'));
    if (part.shape === 'scalar') return inPlaceOf(part, lookUps([part.term], inside)[0], present);
    const field = (name: string): Value | undefined => {
      const pair = part.shape === 'four-vector' ? PAIRS.find((names) => names.includes(name)) : undefined;
      const terms = pair?.map((each) => (part.field(each) as Scalar).term);
      if (pair && terms?.every(({ cost }) => cost > CHEAP)) return scalar(lookUps(terms, inside)[pair.indexOf(name)]);
      const inner = fieldOf(part, name);
      return inner && withLookUps(inner, inside);
    };
    return record(part.shape, part.names, field, present);
  };

  const general = lazy(() => withLookUps(element, TRUE));
  const elementAt = (index: Term): Value =>
    atIndex(general(), substitution(variable, index), () => source.element([index]));
  return denseArray(source.length, elementAt, source.present);
}

/** A value that has been given a name, and so is likely to be used more than once. */
export function settle(value: Value, label?: string, around = TRUE): Value {
  if (value.shape === 'function') return value;
  const keep = (term: Term, guard: Term): Term =>
    labelled(term.cost > CHEAP ? cache(orPlaceholder(guard, term)) : term, label);
  const present = keep(value.present, around);
  const inside = choose(around, present, placeholder('bool'));
  if (value.shape === 'scalar') return inPlaceOf(value, keep(value.term, inside), present);
  if (value.shape === 'array') {
    // Plain combinations are cheaper to visit again than to list, and a field's array is visited under its object.
    const isPlain = value.rank > 1 && iterate(value).clauses.length <= value.rank + 1;
    return isPlain || around !== TRUE ? value : tabulate({ ...value, present }, label);
  }
  const field = (name: string): Value | undefined => {
    const part = fieldOf(value, name);
    return part && settle(part, label, inside);
  };
  return record(value.shape, value.names, field, present);
}
