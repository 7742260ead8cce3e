// The types that a user's function declares, and the columns that stand for them.
import { ARRAY_OF_TYPE, type ColumnType } from '../column.js';
import { ConfigError, suggestName, type Place } from '../errors.js';
import { denseArray } from '../expr/values/arrays.js';
import { numbered } from '../expr/values/combining.js';
import { record, type DenseArray, type Value } from '../expr/values/value.js';
import type { FieldTypes, Layout, TypeName } from './declarations.js';

export function parseTypeName(name: TypeName): ColumnType {
  const type = name.replace(/(\[\]){1,2}$/, '') as ColumnType['type'];
  return { type, depth: ((name.length - type.length) / 2) as ColumnType['depth'] };
}

export function checkTypeName(name: TypeName, place: Place | undefined): TypeName {
  const known = [...Object.keys(ARRAY_OF_TYPE), 'string'];
  const { type } = parseTypeName(String(name) as TypeName);
  if (known.includes(type)) return name;
  const hint = suggestName(type, known) ?? 'Write one like float64, int32[] or bool[][].';
  throw new ConfigError(`There is no type "${String(name)}".`, { place, hint });
}

export const isCollection = (layout: Layout): layout is readonly [FieldTypes] => Array.isArray(layout);

/** By field, with the level that a collection adds. A plain type has one column, without a name. */
export function columnsOf(layout: Layout): [field: string, type: TypeName][] {
  if (typeof layout === 'string') return [['', layout]];
  if (!isCollection(layout)) return Object.entries(layout);
  return Object.entries(layout[0]).map(([field, type]) => [field, `${type}[]` as TypeName]);
}

export function checkLayout(layout: Layout, place: Place | undefined): Layout {
  const isSound =
    typeof layout === 'string' ||
    (layout && (!isCollection(layout) || (layout.length === 1 && typeof layout[0] === 'object')));
  if (!isSound || columnsOf(layout).length === 0) {
    const hint =
      'Write "float64" for a number, { pt: "float64" } for an object, or [{ pt: "float64" }] for a collection.';
    throw new ConfigError(`${JSON.stringify(layout)} is no type.`, { place, hint });
  }
  for (const [, type] of columnsOf(layout)) checkTypeName(type, place);
  return layout;
}

/** From a value for each of its columns. The arrays of a collection must be equally long. */
export function assembled(layout: Layout, columns: readonly Value[]): Value {
  if (typeof layout === 'string') return columns[0];
  const names = columnsOf(layout).map(([field]) => field);
  const objectOf = (fieldOf: (column: Value) => Value): Value =>
    record(
      'object',
      () => names,
      (name) => (names.includes(name) ? fieldOf(columns[names.indexOf(name)]) : undefined),
    );
  if (!isCollection(layout)) return objectOf((column) => column);
  const { length, present } = columns[0] as DenseArray;
  return denseArray(
    length,
    (index) =>
      numbered(
        objectOf((column) => (column as DenseArray).element([index])),
        index,
        length,
      ),
    present,
  );
}
