// What a user's function of one event is given and gives back, from and to columns.
import {
  allocateValues,
  isFloat,
  isInt64,
  type Column,
  type ColumnType,
  type ScalarType,
  type Values,
} from '../column.js';
import { ConfigError } from '../errors.js';
import type { Site } from '../expr/site.js';
import { member } from '../expr/values/members.js';
import { opened } from '../expr/values/tuples.js';
import { anyElement, isRecord, type Value } from '../expr/values/value.js';

export type Single = number | boolean | bigint | string;

function refuse(result: unknown, type: ScalarType): never {
  const isArray = Array.isArray(result) || ArrayBuffer.isView(result);
  const isObject = !isArray && typeof result === 'object' && result !== null;
  const shown = isArray ? 'an array' : isObject ? 'an object' : String(result);
  const advice = isArray
    ? ` Add "[]" to the declared type.`
    : isObject
      ? ' Declare its fields, as { pt: "float64" }, or for a collection as [{ pt: "float64" }].'
      : '';
  throw new Error(`The function returned ${shown} where ${type} was declared.${advice}`);
}

/** Makes sure of what a function returned, since nothing else has checked its code. */
export function checkerFor(type: ScalarType): (result: unknown) => Single {
  if (type === 'string') return (result) => (typeof result === 'string' ? result : refuse(result, type));
  if (type === 'bool')
    return (result) =>
      typeof result === 'boolean' || result === 0 || result === 1 ? Boolean(result) : refuse(result, type);
  const probe = allocateValues(type, 1);
  if (isInt64(type)) {
    return (result) => {
      const whole = typeof result === 'bigint' || Number.isInteger(result) ? BigInt(result as number) : undefined;
      return whole !== undefined && (probe[0] = whole) === probe[0] ? whole : refuse(result, type);
    };
  }
  const asNumber = (result: unknown): number =>
    typeof result === 'number' ? result : typeof result === 'boolean' ? Number(result) : refuse(result, type);
  if (isFloat(type)) return type === 'float32' ? (result) => Math.fround(asNumber(result)) : asNumber;
  return (result) => ((probe[0] = asNumber(result)) === probe[0] ? probe[0] : refuse(result, type));
}

function rowOf({ values, offsets, innerOffsets }: Column, row: number): unknown {
  const part = (from: number, to: number): Values =>
    Array.isArray(values) ? values.slice(from, to) : values.subarray(from, to);
  if (!offsets) return values[row];
  if (!innerOffsets) return part(offsets[row], offsets[row + 1]);
  return Array.from(innerOffsets.subarray(offsets[row], offsets[row + 1]), (from, k) =>
    part(from, innerOffsets[offsets[row] + k + 1]),
  );
}

export const isCondition = (value: Value): boolean => value.shape === 'scalar' && value.term.kind === 'bool';

/** One input of a function: the values that go into columns, and how it is made of those. */
export interface Argument {
  readonly parts: readonly Value[];
  at(columns: readonly Column[], row: number): unknown;
}

/** Those that hold numbers, texts or arrays of them. A preset's field that this file can't give is none. */
function plainFields(object: Value, site: Site): [name: string, field: Value][] {
  return (isRecord(object) ? object.names() : []).flatMap((name): [string, Value][] => {
    try {
      const field = member(object, name, site);
      return (field.shape === 'array' ? anyElement(field) : field).shape === 'scalar' ? [[name, field]] : [];
    } catch (error) {
      if (error instanceof ConfigError) return [];
      throw error;
    }
  });
}

export function argumentOf(given: Value, site: Site): Argument {
  const value = opened(given, site);
  const fields = plainFields(opened(value.shape === 'array' ? anyElement(value) : value, site), site);
  const converted = (item: unknown, like: Value): unknown => (isCondition(like) ? item === 1 : item);
  if (fields.length === 0) return { parts: [value], at: ([column], row) => converted(rowOf(column, row), value) };
  const objectOf = (itemOf: (field: number) => unknown): object =>
    Object.fromEntries(fields.map(([name, field], index) => [name, converted(itemOf(index), field)]));
  return {
    parts: fields.map(([name]) => member(value, name, site)),
    at(columns, row) {
      const items = columns.map((column) => rowOf(column, row));
      if (value.shape !== 'array') return objectOf((field) => items[field]);
      return Array.from(items[0] as unknown[], (_, index) => objectOf((field) => (items[field] as unknown[])[index]));
    },
  };
}

export function itemsOf(result: unknown, what: string): unknown[] {
  if (Array.isArray(result) || ArrayBuffer.isView(result)) return Array.from(result as unknown[]);
  throw new Error(`The function returned no array, but ${what} was declared.`);
}

/** Collects one column of results, a row at a time. */
export class ColumnBuilder {
  private readonly values: Single[] = [];
  private readonly offsets = [0];
  private readonly innerOffsets = [0];
  private readonly check: (result: unknown) => Single;

  constructor(private readonly columnType: ColumnType) {
    this.check = checkerFor(columnType.type);
  }

  /** Gives the result as `add` takes it, or throws. */
  checked(result: unknown, depth: number = this.columnType.depth): unknown {
    if (depth === 0) return this.check(result);
    const { type, depth: declared } = this.columnType;
    return itemsOf(result, type + '[]'.repeat(declared)).map((item) => this.checked(item, depth - 1));
  }

  /** Without a result, a row that nothing will use. */
  add(checked?: unknown): void {
    const { values, offsets, innerOffsets } = this;
    const { type, depth } = this.columnType;
    if (depth === 0) return void values.push((checked as Single | undefined) ?? allocateValues(type, 1)[0]);
    for (const array of (checked === undefined ? [] : depth === 1 ? [checked] : checked) as Single[][]) {
      for (const item of array) values.push(item);
      if (depth === 2) innerOffsets.push(values.length);
    }
    offsets.push(depth === 2 ? innerOffsets.length - 1 : values.length);
  }

  column(): Column {
    const values = allocateValues(this.columnType.type, this.values.length);
    this.values.forEach((value, index) => ((values as Single[])[index] = value));
    return { values, offsets: Int32Array.from(this.offsets), innerOffsets: Int32Array.from(this.innerOffsets) };
  }
}
