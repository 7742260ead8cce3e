import { types } from 'node:util';

/** Whether it is an object literal, of this realm or of a test runner's. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A copy of nested arrays and plain objects, with every other value as `convert` gives it. */
export function mapLeaves(value: unknown, convert: (leaf: unknown) => unknown): unknown {
  if (types.isProxy(value)) return convert(value);
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, convert));
  if (typeof value !== 'object' || value === null || !isPlainObject(value)) return convert(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, convert)]));
}
