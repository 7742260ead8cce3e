import { cellIndex, compare } from '../ir/arithmetic.js';
import { and, at, cache, CHEAP, choose, constant, placeholder, TRUE } from '../ir/build.js';
import { labelled } from '../ir/labels.js';
import { list } from '../ir/loops.js';
import { isClosed, type Term } from '../ir/term.js';
import { dense, denseArray } from './arrays.js';
import { fieldOf } from './four-vectors.js';
import { isRecord, iterate, lazy, record, scalar } from './value.js';
import type { ArrayValue, DenseArray, Scalar, Value } from './value.js';

/** Parts of a four-vector that share most of their work, and are rarely needed apart. */
const PAIRS = [
  ['px', 'py'],
  ['pz', 'energy'],
];

/** A term that can be evaluated anywhere. */
export function orPlaceholder(present: Term, term: Term): Term {
  return choose(present, term, placeholder(term.kind));
}

/** The same array, with each costly number in its elements computed once per event, when something first uses it.
 * An array with fewer than `leastUsed` elements must not be looked into. */
export function tabulate(array: ArrayValue, label?: string, leastUsed = 0): DenseArray {
  const source = dense(array);
  labelled(source.length, label);
  if (!isClosed(source.length) || !isClosed(source.present)) return source;
  const { position, clauses: everyElement, element } = iterate(source);
  const isUsed = leastUsed > 1 ? and(source.present, compare(source.length, '>=', constant(leastUsed))) : TRUE;
  const clauses = [{ when: isUsed }, ...everyElement];
  const isOfElement = ({ free }: Term): boolean => free.every((variable) => variable === position[0].free[0]);
  const isWorthStoring = (term: Term): boolean => term.cost > CHEAP && isOfElement(term);

  /** `general` is a part of the element at any position, and `particular` the same part at `index`. */
  const lookUp = (general: Value, particular: () => Value, index: Term, around: Term): Value => {
    const canStore = (term: Term, guard: Term): boolean => isWorthStoring(term) && isOfElement(guard);
    const rowsOf = (terms: readonly Term[], guard: Term): Term =>
      labelled(
        list(
          'collect',
          clauses,
          terms.map((term) => orPlaceholder(guard, term)),
        ),
        label,
      );
    const store = (term: Term, guard: Term, direct: () => Term): Term =>
      canStore(term, guard) ? at(rowsOf([term], guard), index) : direct();
    if (general.shape !== 'scalar' && !isRecord(general)) return particular();
    const present = store(general.present, around, () => particular().present);
    const inside = choose(around, general.present, placeholder('bool'));
    if (general.shape === 'scalar') {
      return scalar(
        store(general.term, inside, () => (particular() as typeof general).term),
        present,
      );
    }
    const field = (name: string): Value | undefined => {
      const pair = general.shape === 'four-vector' ? PAIRS.find((names) => names.includes(name)) : undefined;
      const terms = pair?.map((each) => (general.field(each) as Scalar).term);
      if (pair && terms?.every((term) => canStore(term, inside))) {
        return scalar(at(rowsOf(terms, inside), cellIndex(index, 2, pair.indexOf(name))));
      }
      const part = fieldOf(general, name);
      return (
        part &&
        lookUp(
          part,
          lazy(() => fieldOf(particular() as typeof general, name)!),
          index,
          inside,
        )
      );
    };
    return record(general.shape, general.names, field, present);
  };

  const elementAt = (index: Term): Value => lookUp(element, () => source.element([index]), index, TRUE);
  return denseArray(source.length, elementAt, source.present);
}

/** A value that has been given a name, and so is likely to be used more than once. */
export function settle(value: Value, label?: string, around = TRUE): Value {
  if (value.shape === 'function') return value;
  const keep = (term: Term, guard: Term): Term =>
    labelled(term.cost > CHEAP ? cache(orPlaceholder(guard, term)) : term, label);
  const present = keep(value.present, around);
  const inside = choose(around, present, placeholder('bool'));
  if (value.shape === 'scalar') return scalar(keep(value.term, inside), present);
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
