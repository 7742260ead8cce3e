import type { Sample } from '../datasets/sample.js';
import type { ExpressionLike } from '../expr/expression.js';
import type { Layout } from '../frame/declarations.js';
import type { EventFunction } from '../frame/frame.js';

type Inputs = readonly ExpressionLike[];
/** A parameter without a type is a number. */
type Numbers<I extends Inputs> = { -readonly [K in keyof I]: number };
type InputsFor<Parameters extends unknown[]> = { readonly [K in keyof Parameters]: ExpressionLike };

/** An expression, or a function with its inputs and type. */
export type Replacement = ExpressionLike | readonly [compute: EventFunction, inputs: Inputs, type?: Layout];

/**
 * The chainable declarations of analysis code. A function is called for each event with the values of its inputs:
 * numbers, booleans, bigints and strings, and a `Float64Array` for an array. It must be pure.
 */
export abstract class Chain {
  /** A new column. A function's result is a `float64` unless `type` says otherwise. */
  define(name: string, expression: ExpressionLike): this;
  define<const I extends Inputs>(name: string, compute: (...x: Numbers<I>) => unknown, inputs: I, type?: Layout): this;
  define<P extends unknown[]>(name: string, compute: (...x: P) => unknown, inputs: InputsFor<P>, type?: Layout): this;
  define(...args: unknown[]): this {
    return this.declare('define', args);
  }

  /** Replaces a column for the config and for the lines that follow. Within it, the name means the old column. */
  redefine(name: string, expression: ExpressionLike): this;
  redefine<const I extends Inputs>(
    name: string,
    compute: (...x: Numbers<I>) => unknown,
    inputs: I,
    type?: Layout,
  ): this;
  redefine<P extends unknown[]>(name: string, compute: (...x: P) => unknown, inputs: InputsFor<P>, type?: Layout): this;
  redefine(...args: unknown[]): this {
    return this.declare('redefine', args);
  }

  /** A column that is constant within each sample. */
  definePerSample(name: string, valueOf: (sample: Sample) => number | boolean | string): this {
    return this.declare('definePerSample', [name, valueOf]);
  }

  /** A cut, after those of the config and of the lines before. */
  filter(name: string, condition: ExpressionLike): this;
  filter<const I extends Inputs>(name: string, passes: (...x: Numbers<I>) => boolean, inputs: I): this;
  filter<P extends unknown[]>(name: string, passes: (...x: P) => boolean, inputs: InputsFor<P>): this;
  filter(...args: unknown[]): this {
    return this.declare('filter', args);
  }

  /** Replaces a column, a collection or a field in each named variation, for all that depends on it. */
  vary(column: string, replacements: Readonly<Record<string, Replacement>>): this {
    return this.declare('vary', [column, replacements]);
  }

  /** @internal */
  protected abstract declare(method: string, args: readonly unknown[]): this;
}
