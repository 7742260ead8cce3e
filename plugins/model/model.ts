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

/** Takes a column for each feature, and gives one for each element of each output. */
export type Scorer = (batch: Batch) => Float64Array[] | Promise<Float64Array[]>;

/** A loaded model of any kind. */
export interface Model {
  readonly outputs: readonly ModelOutput[];
  /** About scores that may not be what the user expects. */
  readonly warnings?: readonly string[];
  /** About speed. */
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
