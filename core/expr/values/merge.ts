import { compare, isWhole, toBig, toBool, toNumber } from '../ir/arithmetic.js';
import { choose, constant, ONE, varied, ZERO } from '../ir/build.js';
import type { Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { dense, denseArray } from './arrays.js';
import { fieldOf, partsLostAmong } from './kinematics.js';
import { anyElement, describe, inPlaceOf, isRecord, lazy, onlyIf, record, scalar } from './value.js';
import type { DenseArray, RecordValue, Value } from './value.js';

/** Gives terms that can stand in for each other one representation. */
function unify(terms: readonly Term[]): readonly Term[] {
  if (terms.every(({ kind }) => kind === terms[0].kind)) return terms;
  // `mask ?? 0` must stay a mask, or it would be taken as a list of positions.
  const isTruth = (term: Term): boolean => term.kind === 'bool' || term === ZERO || term === ONE;
  if (terms.every(isTruth)) return terms.map(toBool);
  return terms.map(terms.some(({ kind }) => kind === 'big') && terms.every(isWhole) ? toBig : toNumber);
}

/** They keep the fields that they have in common, and their four-vectors. */
function mergeRecords(records: readonly RecordValue[], present: Term, merge: (fields: Value[]) => Value): RecordValue {
  const [{ shape, names }] = records;
  const shared = lazy(() => names().filter((name) => records.every((each) => each.names().includes(name))));
  const lost = lazy(() => (shape === 'object' ? partsLostAmong(records, shared()) : []));
  const ofVector = (object: RecordValue, name: string): Value => {
    const vector = fieldOf(object, 'p4') as RecordValue;
    return onlyIf(vector.present, vector.field(name)!);
  };
  const field = (name: string): Value | undefined => {
    const fields = records.map(
      (each) => each.field(name) ?? (lost().includes(name) ? ofVector(each, name) : undefined),
    );
    return fields.every((each) => each !== undefined) ? merge(fields) : undefined;
  };
  return record(shape, () => [...shared(), ...lost()], field, present);
}

/** One of several values of the same shape, picked term by term. */
function mergeValues(values: readonly Value[], pick: (terms: readonly Term[]) => Term, site: Site): Value {
  const [first] = values;
  if (values.every((value) => value === first)) return first;
  const present = pick(values.map((value) => value.present));

  if (values.every((value) => value.shape === 'scalar')) {
    const strings = values.filter(({ term }) => term.kind === 'string').length;
    if (strings === 0 || strings === values.length) {
      const term = pick(unify(values.map(({ term }) => term)));
      return values.every(({ below }) => below === values[0].below)
        ? inPlaceOf(values[0], term, present)
        : scalar(term, present);
    }
  } else if (values.every((value) => value.shape === 'array')) {
    const arrays = values.map(dense);
    // `[]` has no elements to disagree with the others'.
    const filled = arrays.find(({ length }) => length !== ZERO) ?? arrays[0];
    const elementAt = (index: Term): Value =>
      mergeValues(
        arrays.map((array) => (array.length === ZERO ? filled : array).element([index])),
        pick,
        site,
      );
    const merged = denseArray(pick(arrays.map(({ length }) => length)), elementAt, present);
    anyElement(merged);
    return merged;
  } else if (values.every(isRecord) && values.every(({ shape }) => shape === first.shape)) {
    return mergeRecords(values, present, (fields) => mergeValues(fields, pick, site));
  }
  throw site.error(`The alternatives must be of one type, but are ${[...new Set(values.map(describe))].join(' and ')}`);
}

export function chooseValue(condition: Term, then: Value, otherwise: Value, site: Site): Value {
  return mergeValues([then, otherwise], ([a, b]) => choose(condition, a, b), site);
}

export function variedValue(nominal: Value, alternatives: ReadonlyMap<string, Value>, site: Site): Value {
  const names = [...alternatives.keys()];
  const pick = ([term, ...others]: readonly Term[]): Term =>
    varied(
      term,
      others.map((other, i) => [names[i], other]),
    );
  const unlike = [...alternatives].find(([, { shape }]) => shape !== nominal.shape);
  if (unlike) {
    throw site.error(`The variation ${unlike[0]} replaces ${describe(nominal)} with ${describe(unlike[1])}`);
  }
  const merged = mergeValues([nominal, ...alternatives.values()], pick, site);
  if (isMask(nominal) && !isMask(merged)) {
    throw site.error('This replaces an array of booleans with numbers', 'Compare them, as in x != 0.');
  }
  return merged;
}

function isMask(value: Value): boolean {
  const element = value.shape === 'array' ? anyElement(value) : undefined;
  return element?.shape === 'scalar' && element.term.kind === 'bool';
}

/** Whether the second has other values in the same places. Filtering or sorting an array gives it other places. */
export function differsInPlace(a: Value, b: Value): boolean {
  if (a.shape === 'scalar' && b.shape === 'scalar') return a.term !== b.term;
  if (a.shape !== 'array' || b.shape !== 'array' || !a.length || a.length !== b.length) return false;
  return differsInPlace(anyElement(a), anyElement(b));
}

/** `[a, b, c]` */
export function arrayOfItems(items: readonly Value[], site: Site): DenseArray {
  const pick = (index: Term, from: number, to: number): Value => {
    if (to - from === 1) return items[from];
    const middle = (from + to) >>> 1;
    const known = index.form.op === 'constant' ? Number(index.form.value) : undefined;
    if (known !== undefined) return known < middle ? pick(index, from, middle) : pick(index, middle, to);
    return chooseValue(compare(index, '<', constant(middle)), pick(index, from, middle), pick(index, middle, to), site);
  };
  return denseArray(constant(items.length), (index) =>
    items.length === 0 ? scalar(ZERO) : pick(index, 0, items.length),
  );
}
