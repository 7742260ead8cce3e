import type { Site } from '../site.js';
import type { Value } from '../values/value.js';

/** A function of the language, with how many arguments it takes. */
export interface Builtin {
  readonly least: number;
  readonly most: number;
  call(args: readonly Value[], site: Site, name: string): Value;
}

export function takes(count: number | readonly [least: number, most: number], call: Builtin['call']): Builtin {
  const [least, most] = typeof count === 'number' ? [count, count] : count;
  return { least, most, call };
}
