import { toBool } from '../ir/arithmetic.js';
import { and } from '../ir/build.js';
import { constantOf, type Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { describe, type FunctionValue, type Scalar, type Value } from './value.js';

function remedyFor(value: Value): string | undefined {
  if (value.shape === 'four-vector') return 'Take one of its parts, such as .pt or .mass.';
  if (value.shape === 'tuple') return 'Take it apart with ([a, b]) => ... or t[0].';
  if (value.shape === 'object') return 'Take one of its fields, such as .pt, or its four-vector, .p4.';
  if (value.shape === 'function') return 'Call it with its arguments, as in f(a, b).';
  if (value.shape === 'array') return 'Take one element with [0], or reduce it with .length, Sum, Max, Any or All.';
  return undefined;
}

/** `what` begins a sentence: "A weight". */
export function expectNumber(value: Value, what: string, site: Site): Scalar {
  if (value.shape === 'scalar' && value.term.kind !== 'string') return value;
  throw site.error(`${what} must be a number, but this is ${describe(value)}`, remedyFor(value));
}

/** The term that says whether a condition is present and true. */
export function expectCondition(value: Value, what: string, site: Site): Term {
  if (value.shape === 'scalar' && value.term.kind !== 'string') return holds(value);
  const hint = value.shape === 'array' ? 'Say Any(...) or All(...), or count with Sum(...) or .length.' : undefined;
  throw site.error(`${what} must be true or false, but this is ${describe(value)}`, hint);
}

export function holds(condition: Scalar): Term {
  return condition.holds ?? and(condition.present, toBool(condition.term));
}

export function expectFunction(value: Value, what: string, site: Site): FunctionValue {
  if (value.shape === 'function') return value;
  throw site.error(`${what} must be a function such as j => j.pt > 30, but this is ${describe(value)}`);
}

export function constantText(value: Value): string | undefined {
  const known = value.shape === 'scalar' ? constantOf(value.term) : undefined;
  return typeof known === 'string' ? known : undefined;
}

export function expectText(value: Value, what: string, site: Site): string {
  const text = constantText(value);
  if (text === undefined) throw site.error(`${what} must be a text in quotes, but this is ${describe(value)}`);
  return text;
}

export function expectCount(args: readonly Value[], least: number, most: number, name: string, site: Site): void {
  if (args.length >= least && args.length <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  throw site.error(`${name} takes ${wanted} argument${wanted.endsWith('1') ? '' : 's'}, but is given ${args.length}`);
}
