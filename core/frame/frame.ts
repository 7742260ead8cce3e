import type { Expression, ExpressionLike } from '../expr/expression.js';
import type { Histogram } from '../hist/histogram.js';
import type { VariationChoice } from './variation-choice.js';
import type {
  Accumulator,
  BatchDeclaration,
  BatchFunctionDeclaration,
  Booked,
  Cut,
  FunctionDeclaration,
  HistogramBooking,
  InputRead,
  Layout,
  TypeName,
  ValueType,
  VaryOptions,
} from './declarations.js';

/**
 * Receives numbers, booleans, bigints and strings for single values, typed arrays for arrays, and plain objects for
 * objects, in an array for a collection. It must be pure.
 */
export type EventFunction = (...inputs: never[]) => unknown;

/** Worked out when the column is first needed, at which point it may ask `typeOf` about other columns. */
export type Deferred<T> = () => T;

/**
 * The graph of one sample's columns. Declarations may come in any order, up to the end of `initialize` and of the
 * analysis code; only cuts keep theirs. Results are booked after that, from a manager's `book` hook.
 *
 * Columns named `X_a`, `X_b` (or `X.a`) form the collection `X`, whether they are read or defined. A name that begins
 * with `_` is private: it is left out of suggestions and of `columnNames`.
 */
export abstract class Frame {
  /** A name that is already taken is an error. */
  abstract define(name: string, expression: ExpressionLike | Deferred<ExpressionLike>): void;
  /** `type` is `float64` by default. */
  abstract define(name: string, compute: EventFunction, inputs: readonly ExpressionLike[], type?: Layout): void;

  /**
   * For definitions that serve many kinds of file. It is checked only when it is used, and gives way to anything else
   * of that name. A field such as `Jet.genJet` exists only if `Jet` does, and is left out of `columnNames`.
   * So is one with `besideFields`, which gives way only to a column, and leaves `name.a` meaning the column `name_a`.
   */
  abstract defineOptional(
    name: string,
    expression: ExpressionLike | Deferred<ExpressionLike>,
    options?: { readonly besideFields?: boolean },
  ): void;

  /**
   * Replaces a column for all its users. Within the new definition the name means the old one. A deferred one is not
   * checked unless it is used, so the column need not exist.
   */
  abstract redefine(name: string, expression: ExpressionLike | Deferred<ExpressionLike>): void;
  abstract redefine(name: string, compute: EventFunction, inputs: readonly ExpressionLike[], type?: Layout): void;

  abstract defineBatch(declaration: BatchDeclaration): void;

  abstract defineFunction(name: string, declaration: FunctionDeclaration): void;

  abstract defineBatchFunction(name: string, declaration: BatchFunctionDeclaration): void;

  /** Gives a branch this value in the files that lack it. An array type with a number gives one element. */
  abstract defineDefault(branch: string, type: TypeName, value: number | readonly number[]): void;

  /** As the sample's first file has it, if it does. Unlike `typeOf`, it can be asked at any time. */
  abstract typeOfBranch(branch: string): TypeName | undefined;

  /** Adds a cut to the event selection, and so to the cutflow. */
  abstract filter(name: string, condition: ExpressionLike): void;

  /**
   * Replaces a column, a collection or one field (`CorrJet.pt`) in each named variation:
   * `vary('Jet_pt', { scaleUp: 'Jet_pt * 1.03', scaleDown: 'Jet_pt * 0.97' })`. Variations of one name move together.
   * Those that the run has switched off, and all of them in data unless asked for, are left out.
   */
  abstract vary(column: string, replacements: Readonly<Record<string, ExpressionLike>>, options?: VaryOptions): void;

  /** Whether a column or collection of this name is in the input or has been declared so far. */
  abstract has(name: string): boolean;

  /** The columns of the input and those declared so far. */
  abstract columnNames(): string[];

  /**
   * Both of those go by the sample's first file. This asks for a warning, which ends in `consequence`, if a later file
   * has a further branch that is wanted.
   */
  abstract watchBranches(isWanted: (branch: string) => boolean, consequence: string): void;

  /** Asks for this warning if a histogram is filled with every element of an array, or with what is made of each. */
  abstract warnIfFilled(column: string, message: string): void;

  /** The cuts so far, in order. */
  abstract readonly cuts: readonly Cut[];

  /** Checks an expression. It may use only what has been declared, so call it from `book` or a deferred definition. */
  abstract typeOf(expression: ExpressionLike): ValueType;

  /** The variations that can change any of these expressions, in alphabetical order. Call it from `book`. */
  abstract variationsOf(...expressions: ExpressionLike[]): string[];

  /** Whether the expression uses a defined column or function, itself or through other definitions. Call it from `book`. */
  abstract uses(expression: ExpressionLike, column: string): boolean;

  /** The branches that a number is nominally computed from. Call it from `book`. */
  abstract branchesOf(expression: ExpressionLike): string[];

  /** False if `product` is surely not `factor` times something else, as `sign(w)` is not `w`. Call it from `book`. */
  abstract mayBeFactorOf(factor: ExpressionLike, product: ExpressionLike): boolean;

  /** The expression as the named variation has it, or as it is nominally; no variation changes the result further. */
  abstract under(variation: string | undefined, expression: ExpressionLike): Expression;

  /** Whether a row's `variations` and `skipVariations` let a variation through, for the `variations` of a booking. */
  abstract variationFilter(choice: VariationChoice): (variation: string) => boolean;

  /** The files that were read, in order. Call it from `finalize`. */
  abstract inputs(): readonly InputRead[];

  abstract accumulate<State>(accumulator: Accumulator<State>): Booked<State>;

  /**
   * For a warning: how many of the nominally selected events have each `kind` from 0 to `kinds` - 1. All are 0 unless
   * another result uses this column or function, and an event on which `kind` fails is not counted. To save time,
   * `among` leaves out more events.
   */
  abstract countIfUsed(
    column: string,
    kinds: number,
    kind: Deferred<ExpressionLike>,
    among?: ExpressionLike,
  ): () => number[];

  /** `skipped` counts the values that were missing or NaN. */
  abstract histogram(booking: HistogramBooking): Booked<Histogram & { readonly skipped: number }>;
}
