import type { Job, TaskOutcome } from '../core/run/job.js';
import type { Run } from '../core/run/run.js';

/** A run that has been planned, and of which nothing has been stored yet. */
export interface PlannedRun {
  readonly run: Run;
  readonly job: Job;
  /** The default name of its folder, without the ending. */
  readonly stem: string;
  /** When it began to read its inputs, by `Date.now`. */
  readonly began: number;
}

/** Where the outcomes of a run come from. It is told how the run ends. */
export interface OutcomeSource {
  readonly job: Job;
  readonly outcomes: AsyncIterable<TaskOutcome>;
  /** Returns when the outcomes can be asked for. */
  wait?(showProgress: (line: string) => void): Promise<void>;
  /** The outputs have been written. */
  succeed(): void;
  /** Adds to the error how to go on. */
  fail(error: unknown): void;
}
