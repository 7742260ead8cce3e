import type { Constant, Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { alignedElement, dense, denseArray, sameLength } from '../expr/values/arrays.js';
import { memoized, positionIn, record, type RecordValue, type Value } from '../expr/values/value.js';

/** The columns `prefix_a` or `prefix.a`, by field name. */
export function membersOf(prefix: string, columnNames: Iterable<string>): Map<string, string> {
  const members = new Map<string, string>();
  for (const name of columnNames) {
    const separator = name[prefix.length];
    if ((separator === '_' || separator === '.') && name.length > prefix.length + 1 && name.startsWith(prefix)) {
      members.set(name.slice(prefix.length + 1), name);
    }
  }
  return members;
}

/** Fields with dots in their names become objects within the object. */
function nestedObject(fields: readonly string[], valueOf: (field: string) => Value): RecordValue {
  const names = (): string[] => [...new Set(fields.map((field) => field.split('.')[0]))];
  return record('object', names, (name) => {
    const inner = fields.filter((field) => field.startsWith(`${name}.`)).map((field) => field.slice(name.length + 1));
    if (inner.length > 0) return nestedObject(inner, (field) => valueOf(`${name}.${field}`));
    return fields.includes(name) ? valueOf(name) : undefined;
  });
}

const explainMismatch = memoized(
  (columns: string) =>
    (a: Constant, b: Constant): string =>
      `${columns} belong to one collection, but have ${a} and ${b} elements`,
);

/** A collection as long as the column `leader`, or one object if that is not an array. */
export function formCollection(
  members: ReadonlyMap<string, string>,
  leader: string,
  columnOf: (name: string) => Value,
  site: Site,
): Value {
  const fields = [...members.keys()];
  const leading = columnOf(leader);
  if (leading.shape !== 'array') return nestedObject(fields, (field) => columnOf(members.get(field)!));

  const { length, present } = dense(leading);
  const fieldAt = (field: string, index: Term): Value => {
    const name = members.get(field);
    if (name === undefined) return positionIn(length, index, true);
    const column = columnOf(name);
    if (column.shape !== 'array') return column;
    const array = dense(column);
    return alignedElement(
      array,
      index,
      sameLength([length, array.length], site, explainMismatch(`${leader} and ${name}`)),
    );
  };
  const withIndex = members.has('idx') ? fields : [...fields, 'idx'];
  return denseArray(length, (index) => nestedObject(withIndex, (field) => fieldAt(field, index)), present);
}
