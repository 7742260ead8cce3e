import { ENTRIES } from '../folder/layout.js';

/** Some jobs that were handed over together. It is recorded before that, so that it can be found whatever happens. */
export interface Submission {
  readonly number: number;
  /** Their numbers, in the order of the array's indices. */
  readonly jobs: readonly number[];
}

/** What the batch system says of one job. A `stuck` one will stay in the queue until it is removed. */
export interface Sighting {
  /** The batch system's name for it. */
  readonly id: string;
  readonly state: 'waiting' | 'running' | 'stuck' | 'succeeded' | 'failed';
  readonly reason?: string;
}

/** By the number of the submission, and then by the index in it. A job that has been forgotten is absent. */
export type Sightings = Map<number, Map<number, Sighting>>;

/** A batch system. Each method throws a `CommandError` if that can't be reached. */
export interface Scheduler {
  /** The most jobs that one submission may have. */
  arrayLimit(): Promise<number>;
  /** Gives the batch system's name for the submission. */
  submit(submission: Submission): Promise<string>;
  query(submissions: readonly Submission[]): Promise<Sightings>;
  cancel(ids: readonly string[]): Promise<void>;
}

/** Within the run's folder. */
export const logName = (submission: number, index: number | string): string =>
  `${ENTRIES.logs}/${submission}-${index}.log`;
export const submissionName = (submission: number, ending: string): string =>
  `${ENTRIES.submissions}/${submission}.${ending}`;
