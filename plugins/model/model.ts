import type { Batch } from '../../core/index.js';

/** One of the expressions that a row feeds to its model. */
export interface Feature {
  /** As the user wrote it. */
  readonly text: string;
  /** The model's own name for it, where the row has `features`. */
  readonly name?: string;
  /** Has several values for one row of the batch. */
  readonly isArray: boolean;
  readonly isBoolean: boolean;
}

export interface ModelOutput {
  readonly name: string;
  /** The number of values for a row. */
  readonly width: number;
  readonly type: 'float32' | 'float64';
}

/** The probabilities of a classifier that has other outputs, or that names its classes. */
export interface Classes {
  readonly labels: readonly string[];
  /** Where they begin among the elements of all its outputs. */
  readonly first: number;
  readonly type: ModelOutput['type'];
}

/** Takes a column for each feature, and gives one for each element of each output, which lasts until the next call. */
export type Scorer = (batch: Batch) => Float64Array[] | Promise<Float64Array[]>;

/** A loaded model of any kind. */
export interface Model {
  readonly outputs: readonly ModelOutput[];
  readonly classes?: Classes;
  /** As the file has them, in the order in which it takes the features. */
  readonly featureNames?: readonly string[];
  /** About scores that may not be what the user expects. */
  readonly warnings?: readonly string[];
  readonly notes?: readonly string[];
  /** What decides the last bits of its scores, beside the file and this build. */
  readonly platform?: string;
  /** Whether those of a row depend on the rows that are scored with it. */
  readonly isErratic?: boolean;
  /** Refuses features that do not fit the model. */
  bind(features: readonly Feature[]): Scorer;
  dispose?(): Promise<void>;
}

/** Each element of an output becomes a column. */
export const MOST_OUTPUT_ELEMENTS = 1000;
