// A tuple is a collection too, wherever one is wanted.
import type { Site } from '../site.js';
import { broadcast } from './arrays.js';
import { arrayOfItems } from './merge.js';
import { describe, onlyIf, type ArrayValue, type Value } from './value.js';

/** Any other value stays as it is. */
export function opened(value: Value, site: Site): Value {
  if (value.shape !== 'tuple') return value;
  const items = value.names().map((index) => value.field(index)!);
  return onlyIf(value.present, arrayOfItems(items, site));
}

export function expectArray(value: Value, what: string, site: Site): ArrayValue {
  const array = opened(value, site);
  if (array.shape === 'array') return array;
  throw site.error(`${what} must be an array or a collection, but this is ${describe(value)}`);
}

/** Applies a function of single values to each element of the arrays and tuples among its arguments. */
export function elementwise(args: readonly Value[], site: Site, apply: (args: readonly Value[]) => Value): Value {
  return broadcast(args, site, (values) =>
    values.some(({ shape }) => shape === 'tuple')
      ? elementwise(
          values.map((value) => opened(value, site)),
          site,
          apply,
        )
      : apply(values),
  );
}
