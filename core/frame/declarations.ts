import type { Column, ColumnType, ScalarType } from '../column.js';
import type { Place } from '../errors.js';
import type { Algebra, Quantity } from '../expr/algebra.js';
import type { Expression, ExpressionLike } from '../expr/expression.js';
import type { Axis } from '../hist/histogram.js';

/** `float64` for one value per event, `float64[]` for an array, and `float64[][]` for an array of arrays. */
export type TypeName = ScalarType | `${ScalarType}[]` | `${ScalarType}[][]`;

export type FieldTypes = Readonly<Record<string, TypeName>>;

/** What a function gives: a `TypeName`, an object such as `{ pt: 'float64' }`, or a collection, `[{ pt: 'float64' }]`. */
export type Layout = TypeName | FieldTypes | readonly [FieldTypes];

export interface ColumnValueType extends ColumnType {
  readonly kind: 'column';
  readonly canBeMissing: boolean;
  /** The same for arrays that are sure to be equally long, and for a whole number that is sure to be that length. */
  readonly lengthKey?: string;
  /** Set on a single number that is one of these constants in every event. */
  readonly constants?: readonly number[];
  /** These are set only on a branch that is as the input has it. */
  readonly title?: string;
  readonly counter?: string;
  readonly fixedLength?: number;
}

/** What an expression gives. */
export type ValueType =
  ColumnValueType | { readonly kind: 'object' | 'collection'; readonly fields: readonly string[] };

/** A file whose events went into the results. */
export interface InputRead {
  readonly location: string;
  readonly entries: number;
  readonly entriesRead: number;
}

/** What depends on code without a fingerprint is computed again in every run. */
export interface Fingerprinted {
  /**
   * Lets a cache keep what depends on this. Gives plain data with all that decides its numbers, beside its inputs and
   * the source of the plugins: its settings, and the content of any file that it has read. Nothing if that can't be told.
   */
  fingerprint?(): unknown;
}

/** @internal Nothing if it has none. */
export function fingerprintWith(owner: Fingerprinted, ...further: unknown[]): unknown[] | undefined {
  const own = owner.fingerprint?.();
  return own === undefined || own === null ? undefined : [own, ...further];
}

/** A function of single values. Expressions broadcast it over arrays, and a missing argument gives a missing result. */
export interface FunctionDeclaration extends Fingerprinted {
  /** `integer` refuses an argument of floating-point type; `bigint` passes a 64-bit integer exactly. */
  readonly parameters: readonly { readonly name: string; readonly type: 'number' | 'integer' | 'bigint' | 'string' }[];
  readonly returns?: 'number' | 'boolean';
  /**
   * Called before the event loop, once for each distinct use, with the arguments that are string constants and
   * `undefined` for the others. The function that it returns receives those others alone. It must be pure. An error
   * thrown by `bind` is reported at the call; one thrown by the function also names the event.
   */
  bind(constants: readonly (string | undefined)[]): (...values: never[]) => number | boolean;
  /** The same function as arithmetic, which is several times faster. It is asked first, if all strings are constants. */
  inline?(constants: readonly (string | undefined)[]): InlineFunction;
  /** Given the branch that each argument is, if it is one. Its answer is a warning if a result depends on the call. */
  doubt?(branches: readonly (string | undefined)[]): { readonly reason: string; readonly advice: string } | undefined;
  readonly place?: Place;
}

/** Takes the inputs that are not strings. Gives nothing if it is to be called after all. */
export type InlineFunction = (algebra: Algebra, inputs: readonly Quantity[]) => Quantity | number | undefined;

export interface Batch {
  /** The number of events, or of objects under `perObject`. Never 0. */
  readonly size: number;
  /** One for each input. The arrays last until the call ends. */
  readonly columns: readonly Column[];
}

/** Columns computed for thousands of events at a time, and again for each variation that changes an input. */
export interface BatchDeclaration extends Fingerprinted {
  readonly outputs: Readonly<Record<string, TypeName>>;
  /** Numbers arrive as `Float64Array`, NaN where missing; 64-bit integers as they are. A missing array is empty. */
  readonly inputs: readonly ExpressionLike[];
  /** Only events (or, under `perObject`, objects) that pass it are evaluated. */
  readonly when?: ExpressionLike;
  /** The value of the outputs where `when` fails, for all or by name. Missing by default; an array is always empty. */
  readonly otherwise?: number | Readonly<Record<string, number | boolean | string>>;
  /** A row is one element of the array inputs, with single values repeated; every output gains an array level. */
  readonly perObject?: boolean;
  /** Gives one column for each output, in order. They are copied, so their arrays may be used again. */
  run(batch: Batch): readonly Column[] | Promise<readonly Column[]>;
  readonly place?: Place;
}

export interface BatchParameter {
  readonly name: string;
  /** A `constant` is known before any event: a number, a text, or an array or object of those. */
  readonly type: 'number' | 'number[]' | 'number[][]' | 'object' | 'collection' | 'constant';
  /** Of an object or a collection: those to pass, each as a column. `p4.px` is one too. */
  readonly fields?: readonly string[];
  /** The last one may stand for any number of arguments. */
  readonly repeats?: boolean;
}

/**
 * A function that expressions can call anywhere, also for each object or combination. It gets all its calls in a batch
 * of events at once, one in each row. A missing number is NaN there, and anything else that is missing makes the result so.
 */
export interface BatchFunctionDeclaration extends Fingerprinted {
  readonly parameters: readonly BatchParameter[];
  /** Further columns of the event, which come after those of the arguments. */
  readonly inputs?: readonly ExpressionLike[];
  readonly returns: Layout;
  /**
   * Called before the event loop, once for each distinct use, with an item for each argument: its value if it is a
   * `constant`. The function that it gives gets the others, and gives a column, or one for each field, in a list.
   */
  bind(constants: readonly unknown[]): BatchDeclaration['run'];
  readonly place?: Place;
}

export interface VaryOptions {
  /** Let the replacement see the other columns as this variation has them. By default it sees them all nominal. */
  readonly seesVariation?: boolean;
  /** Vary data too, which otherwise has no variations. */
  readonly inData?: boolean;
  /** Take part in those of the variations that something else declares, and make none. */
  readonly joinsOnly?: boolean;
  /** The user did not ask for it by name, so there is no warning if no result depends on it. */
  readonly mayBeUnused?: boolean;
  readonly place?: Place;
}

export interface Cut {
  readonly name: string;
  readonly condition: Expression;
}

/** Which events a result is made from, and for which variations. */
export interface Booking {
  /** What messages and profiles call it. */
  readonly title?: string;
  /** The conditions that an event must pass, in order. By default the frame's cuts; `[]` for every event. */
  readonly selection?: readonly ExpressionLike[];
  /** Which of the variations that can change the result to compute. By default all. */
  readonly variations?: boolean | ((variation: string) => boolean);
  /** Count an event on which a condition can't be evaluated as failing it, instead of stopping the run. */
  readonly lenient?: boolean;
  readonly place?: Place;
}

/** A state is plain data: it is copied between threads and stored by batch jobs. */
export interface Accumulator<State> extends Booking, Fingerprinted {
  /** As for `BatchDeclaration`, unless `exactTypes` is set. */
  readonly inputs: readonly ExpressionLike[];
  /** Pass each input in the type that `typeOf` gives. A missing value is then NaN in floats, and an error otherwise. */
  readonly exactTypes?: boolean;
  /** Parts reach `merge` one task at a time and only in the process that writes the outputs, as a skim needs. */
  readonly streams?: boolean;
  create(): State;
  fill(state: State, batch: Batch): void;
  /** Called on the thread that filled a state, when its task ends. */
  seal?(state: State): void | Promise<void>;
  /** Adds a part to the total, which began as `create()`. Parts arrive in input order. */
  merge(total: State, part: State): void | Promise<void>;
}

export interface HistogramBooking extends Booking {
  /** Array variables fill once per element, and must have equal lengths. With no axis, the one cell sums the weights. */
  readonly axes: readonly (Axis & { readonly variable: ExpressionLike })[];
  /** Per event or per element; 1 by default. */
  readonly weight?: ExpressionLike;
}

/** A result that exists once the events have been read, so from `finalize` on. */
export interface Booked<Result> {
  /** The variations that are computed, in alphabetical order. */
  readonly variations: readonly string[];
  /** The nominal result, also for a variation that is not computed. */
  get(variation?: string): Result;
}
