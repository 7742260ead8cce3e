// Expressions are checked against a sample's first file. This fits what a later file holds to that, or refuses it.
import { allocateValues, isFloat, isInt64, type Column, type ScalarType, type Values } from '../../column.js';
import type { BranchDefault } from '../input-columns.js';

/** Whether a kernel that was made for `wanted` can take the values of a branch as they are. */
export function isUsableAs(found: ScalarType, wanted: ScalarType): boolean {
  const isPlainInteger = (type: ScalarType): boolean => !isFloat(type) && !isInt64(type) && type !== 'bool';
  if (found === wanted || isFloat(found)) return found === wanted || isFloat(wanted);
  return isPlainInteger(wanted) && !isInt64(found);
}

export function convertedType(wanted: ScalarType): ScalarType {
  return isInt64(wanted) || wanted === 'bool' ? wanted : 'float64';
}

/** Or else the position of a value that would change. */
export function convert(values: Values, wanted: ScalarType): Values | number {
  const converted = allocateValues(convertedType(wanted), values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number | bigint;
    if (typeof value === 'number' && !Number.isInteger(value)) return index;
    if (wanted === 'bool' && Number(value) !== 0 && Number(value) !== 1) return index;
    converted[index] = isInt64(wanted) ? BigInt(value) : Number(value);
    if (BigInt(converted[index]) !== BigInt(value)) return index;
  }
  return converted;
}

/** The column of a branch that a file lacks. */
export function defaultColumn({ values, depth }: BranchDefault, type: ScalarType, size: number): Column {
  const repeated = allocateValues(type, size * values.length);
  const row = values.map((value) => (isInt64(type) ? BigInt(value) : value));
  for (let index = 0; index < repeated.length; index++) repeated[index] = row[index % row.length];
  if (depth === 0) return { values: repeated };
  return { values: repeated, offsets: Int32Array.from({ length: size + 1 }, (_, event) => event * row.length) };
}
