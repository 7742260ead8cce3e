import { at, cache, CHEAP, choose, placeholder, TRUE } from '../ir/build.js';
import { labelled } from '../ir/labels.js';
import { list } from '../ir/loops.js';
import { isClosed, type Term } from '../ir/term.js';
import { dense, denseArray } from './arrays.js';
import { fieldOf } from './four-vectors.js';
import { isRecord, iterate, lazy, record, scalar } from './value.js';
import type { ArrayValue, DenseArray, Value } from './value.js';

/** A term that can be evaluated anywhere. */
export function orPlaceholder(present: Term, term: Term): Term {
  return choose(present, term, placeholder(term.kind));
}

/** The same array, with each costly number in its elements computed once per event, when something first uses it. */
export function tabulate(array: ArrayValue, label?: string): DenseArray {
  const source = dense(array);
  labelled(source.length, label);
  if (!isClosed(source.length) || !isClosed(source.present)) return source;
  const { position, clauses, element } = iterate(source);
  const isWorthStoring = (term: Term): boolean =>
    term.cost > CHEAP && term.free.every((variable) => variable === position[0].free[0]);

  /** `general` is a part of the element at any position, and `particular` the same part at `index`. */
  const lookUp = (general: Value, particular: () => Value, index: Term, around: Term): Value => {
    const store = (term: Term, guard: Term, direct: () => Term): Term =>
      isWorthStoring(term) && guard.free.every((variable) => variable === position[0].free[0])
        ? at(labelled(list('collect', clauses, [orPlaceholder(guard, term)]), label), index)
        : direct();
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
