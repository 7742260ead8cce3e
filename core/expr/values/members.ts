import { suggestName } from '../../errors.js';
import { TRUE } from '../ir/build.js';
import { constantOf } from '../ir/term.js';
import type { Site } from '../site.js';
import { alignedElement, dense, denseArray, mapArray, sameLength, sizeOf, subscript } from './arrays.js';
import { constantText } from './expect.js';
import { PARTS_OF_VECTOR } from './four-vectors.js';
import { fieldOf } from './kinematics.js';
import { asPositionsIn } from './positions.js';
import { opened } from './tuples.js';
import { describe, isRecord, literal, onlyIf, record, type RecordValue, type Value } from './value.js';

const FOUR_VECTOR_NEEDS = 'A four-vector needs pt and phi (with eta and mass), or px, py, pz and the energy or mass.';

const SHORT_NAMES = new Map(Object.entries({ m: 'mass', e: 'energy' }));

/** `value.name`; of a collection, the array of that field. */
export function member(value: Value, name: string, site: Site): Value {
  if (value.shape === 'array') {
    return name === 'length' ? sizeOf(value) : mapArray(value, (element) => member(element, name, site));
  }
  if (!isRecord(value)) throw site.error(`There is no field "${name}" in ${describe(value)}`);
  const field = fieldOf(value, name);
  if (field) return onlyIf(value.present, field);
  if (value.shape === 'tuple') {
    if (name === 'length') return literal(value.names().length);
    if (!/^-?\d/.test(name)) return member(opened(value, site), name, site);
    throw site.error(`A tuple of ${value.names().length} has no "${name}"`, 'Its positions count from 0.');
  }
  const vector = fieldOf(value, 'p4');
  const inVector = vector && isRecord(vector) && vector.field(name) ? `Did you mean ".p4.${name}"?` : undefined;
  const meant = value.names().find((each) => each === SHORT_NAMES.get(name.toLowerCase())) ?? name;
  const hint =
    name === 'p4'
      ? FOUR_VECTOR_NEEDS
      : (inVector ?? suggestName(meant, value.shape === 'four-vector' ? PARTS_OF_VECTOR : value.names()));
  throw site.error(`There is no field "${name}" in this ${value.shape}`, hint);
}

/** `value[index]` */
export function indexed(value: Value, index: Value, site: Site): Value {
  const name = constantText(index);
  if (name !== undefined) return member(value, name, site);
  if (value.shape === 'array') return subscript(value, asPositionsIn(value, opened(index, site), site), site);
  const position = index.shape === 'scalar' ? constantOf(index.term) : undefined;
  if (value.shape === 'tuple' && typeof position === 'number') return member(value, String(position), site);
  if (value.shape === 'tuple') return indexed(opened(value, site), index, site);
  throw site.error(`This is ${describe(value)}, which has no elements`);
}

/** `{...a, ...b}`: later fields win, and the four-vector is made afresh from the result. */
export function spread(parts: readonly RecordValue[]): RecordValue {
  const names = (): string[] => [...new Set(parts.flatMap((part) => part.names()))];
  const field = (name: string): Value | undefined => parts.findLast((part) => part.names().includes(name))?.field(name);
  return parts.reduce((all, { present }) => onlyIf(present, all), record('object', names, field, TRUE));
}

export function objectWith(name: string, value: Value): RecordValue {
  return record(
    'object',
    () => [name],
    (wanted) => (wanted === name ? value : undefined),
  );
}

/** An object or a collection with one field replaced. For a collection, the replacement is an array. */
export function withField(value: Value, name: string, replacement: Value, site: Site): Value {
  if (value.shape === 'object') return spread([value, objectWith(name, replacement)]);
  if (value.shape !== 'array' || replacement.shape !== 'array') {
    throw site.error(`The field "${name}" of ${describe(value)} can't be replaced by ${describe(replacement)}`);
  }
  const [objects, fields] = [dense(value), dense(replacement)];
  const checked = sameLength([objects.length, fields.length], site);
  return denseArray(
    objects.length,
    (index) => withField(objects.element([index]), name, alignedElement(fields, index, checked), site),
    objects.present,
  );
}
