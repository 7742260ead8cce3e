// All that crosses to another thread or machine. It is plain data.
import type { AnalysisSpec } from '../analysis/analysis.js';
import type { CachePlan } from '../cache/plan.js';
import type { CacheUse } from '../cache/task-cache.js';
import type { SampleDescription } from '../datasets/sample.js';
import { BadFileError, ConfigError, EventloomError, messageOf, type Place } from '../errors.js';
import type { SchemaRecord } from '../frame/recorded-schema.js';

export interface SamplePlan {
  readonly sample: SampleDescription;
  readonly schema: SchemaRecord;
}

/** A run of whole clusters of one file. Which ones is found once the file is open, so planning need not open it. */
export interface Task {
  /** Its position among the job's samples. */
  readonly sample: number;
  readonly location: string;
  readonly part: number;
  readonly parts: number;
  /** Its share of the file's size. */
  readonly bytes: number;
  /** The entries in the sample's earlier files. Counted only if an entry range or a friend needs it. */
  readonly firstInChain?: number;
}

export interface Job {
  readonly analysis: AnalysisSpec;
  readonly samples: readonly SamplePlan[];
  /** In the order of samples, files and parts. They do not depend on the number of threads. */
  readonly tasks: readonly Task[];
  readonly profile?: boolean;
  readonly cache?: CachePlan;
  /** In place of the config's. */
  readonly threads?: number;
}

export interface FilledTask {
  /** One for each result that the sample books. */
  readonly states: readonly unknown[];
  /** Of the whole file. */
  readonly entries: number;
  readonly entriesRead: number;
  readonly warnings: readonly string[];
  /** With `profile`, by what they were spent on. */
  readonly seconds?: ReadonlyMap<string, number>;
  readonly cacheUse?: CacheUse;
}

/** `badFile` says why `skipBadFiles` is to drop the task's file. */
export type TaskOutcome = FilledTask | { readonly badFile: string };

export interface StoredError {
  readonly name: string;
  readonly reason: string;
  readonly place?: Place;
  readonly hint?: string;
  readonly stack?: string;
}

export function storeError(error: unknown): StoredError {
  const { stack, cause } = error as Partial<Error>;
  const stacks = [stack, (cause as Partial<Error> | undefined)?.stack].filter(Boolean).join('\nCaused by: ');
  if (!(error instanceof EventloomError)) return { name: 'Error', reason: messageOf(error), stack: stacks };
  return { name: error.name, reason: error.reason, place: error.place, hint: error.hint, stack: stacks };
}

export function reviveError({ name, reason, place, hint, stack }: StoredError): Error {
  const type = name === 'ConfigError' ? ConfigError : name === 'BadFileError' ? BadFileError : EventloomError;
  return Object.assign(name === 'Error' ? new Error(reason) : new type(reason, { place, hint }), { stack });
}
