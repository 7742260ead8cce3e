import type { Job } from '../../core/run/job.js';
import type { Beginning } from '../../core/run/run.js';
import type { Executor } from '../settings.js';
import type { TaskRange } from '../split-jobs.js';

/** Of a plan, and of the states in partial results. The second added the files' facts, the identity and the moments. */
export const FOLDER_FORMAT = 2;

/** All that is settled when a run begins. */
export interface Plan extends Beginning {
  /** Absent in the first. */
  readonly format?: number;
  /** Random. Every partial result carries it. */
  readonly id: string;
  readonly executor: Executor;
  readonly version: string;
  /** Tells one build of a version from another. */
  readonly build: string;
  /** Those of Eventloom's that the analysis needs. */
  readonly optionalPackages: readonly string[];
  readonly job: Job;
  /** The batch jobs, which users count from 1. A local run has none. */
  readonly jobs: readonly TaskRange[];
  /** For each sample, which of a task's states are histograms. */
  readonly histograms: readonly (readonly number[])[];
  readonly skipsBadFiles: boolean;
  /** The SHA-256 of each frozen file, by the path of its original. */
  readonly frozen: Readonly<Record<string, string>>;
  /** What each event file was like. */
  readonly stamps: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}
