import { EventloomError, suggestName, type Batch } from '../../core/index.js';
import type { Feature } from './model.js';

const MOST_LISTED = 30;

function listed(names: readonly string[]): string {
  return [...names.slice(0, MOST_LISTED), ...(names.length > MOST_LISTED ? ['...'] : [])].join(', ');
}

export function describeGiven(features: readonly Feature[]): string {
  return `${features.length} (${listed(features.map(({ text }) => text))})`;
}

/** For each of the model's names, the positions of the features that the row gives under it. */
export function positionsByName(names: readonly string[], features: readonly Feature[]): number[][] {
  const positions = new Map(names.map((name) => [name, [] as number[]]));
  features.forEach(({ name = '' }, position) => {
    const hint = (): string => suggestName(name, names) ?? `Known: ${listed(names)}.`;
    if (!positions.has(name)) throw new EventloomError(`it has no input "${name}"`, { hint: hint() });
    positions.get(name)!.push(position);
  });
  const lacking = names.filter((name) => positions.get(name)!.length === 0);
  if (lacking.length > 0) {
    throw new EventloomError(`it also takes ${listed(lacking)}`, { hint: 'Give each an expression under features.' });
  }
  return names.map((name) => positions.get(name)!);
}

/** A column that has one of the model's own names, but stands in the place of another, is surely a mistake. */
export function refuseWrongOrder(names: readonly string[], features: readonly Feature[]): void {
  const given = new Set(features.map(({ text }) => text));
  if (names.some((name, index) => given.has(name) && features[index].text !== name)) {
    throw new EventloomError(`it takes ${listed(names)} in that order, but was given ${describeGiven(features)}`, {
      hint: 'Reorder inputVariables, or give them by name under features.',
    });
  }
}

/** Of the features, in the order in which the model takes them. */
export function positionsOf(
  count: number,
  names: readonly string[] | undefined,
  features: readonly Feature[],
): number[] {
  if (features[0].name === undefined) {
    if (features.length !== count) {
      const expected = `${count} features${names ? ` (${listed(names)})` : ''}`;
      throw new EventloomError(`it takes ${expected}, but was given ${describeGiven(features)}`);
    }
    if (names) refuseWrongOrder(names, features);
    return features.map((_, position) => position);
  }
  if (!names) {
    throw new EventloomError('its file has no names for the features', {
      hint: 'List them in order as inputVariables, or train on a data frame with named columns.',
    });
  }
  return positionsByName(names, features).map((positions, index) => {
    if (positions.length === 1) return positions[0];
    throw new EventloomError(`it takes one value for "${names[index]}", but was given ${positions.length}`);
  });
}

/** For a model that takes a row of single numbers: checks the features, and picks their columns in its order. */
export function matchFeatures(
  count: number,
  names: readonly string[] | undefined,
  features: readonly Feature[],
): (batch: Batch) => Float64Array[] {
  const array = features.find(({ isArray }) => isArray);
  if (array) {
    throw new EventloomError(`it takes ${count} single values, but ${array.text} is an array`, {
      hint: 'Pick an element with [0], or set perObject=true to score each object.',
    });
  }
  const positions = positionsOf(count, names, features);
  return ({ columns }) => positions.map((position) => asDoubles(columns[position].values));
}

/** All numbers but 64-bit integers arrive as doubles already. */
export function asDoubles(values: Batch['columns'][number]['values']): Float64Array {
  if (values instanceof Float64Array) return values;
  const doubles = new Float64Array(values.length);
  for (let index = 0; index < doubles.length; index++) doubles[index] = Number(values[index]);
  return doubles;
}
