import type { Expression } from '../expression.js';
import type { Site } from '../site.js';
import type { FunctionValue, Value } from '../values/value.js';

/** All that an expression can reach beyond the language itself. */
export interface Environment {
  /** The column or collection that the longest fitting start of `a.b.c` names, and how many names that takes. */
  resolve(path: readonly string[], site: Site): { readonly value: Value; readonly used: number } | undefined;
  /** The collection that the columns `name_*` form, whatever `name` itself has been redefined as. */
  stored(name: string, site: Site): Value | undefined;
  registeredFunction(name: string): FunctionValue | undefined;
  /** What a definition of this name gives, if that is a function. */
  definedFunction(name: string): FunctionValue | undefined;
  has(name: string): boolean;
  /** The error for a name that is neither here nor among `otherNames`. */
  unknown(name: string, otherNames: readonly string[], site: Site): Error;
  /** Evaluates an expression that is a part of another. */
  evaluate(expression: Expression, site: Site): Value;
}
