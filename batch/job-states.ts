import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { RunFolder } from './folder/run-folder.js';
import { isQueued, type Attempt } from './queue.js';

const TAIL_BYTES = 4096;
const TAIL_LINES = 10;
const MOST_FAILURES_SHOWN = 3;

export const STATES = ['done', 'running', 'waiting', 'unsubmitted', 'failed'] as const;

export interface JobState {
  readonly job: number;
  readonly state: (typeof STATES)[number];
  readonly attempts: readonly Attempt[];
  /** Why it waits, or what went wrong. */
  readonly reason?: string;
}

/** A job is done if it has a sound result, whatever the batch system says. `fault` is what is wrong with that. */
export function stateOf(job: number, attempts: readonly Attempt[], fault: string | undefined): JobState {
  if (fault === undefined) return { job, attempts, state: 'done' };
  const queued = attempts.findLast(isQueued)?.sighting;
  if (queued)
    return { job, attempts, state: queued.state === 'running' ? 'running' : 'waiting', reason: queued.reason };
  if (attempts.length === 0) return { job, attempts, state: 'unsubmitted' };
  return {
    job,
    attempts,
    state: 'failed',
    reason: attempts.at(-1)!.sighting?.reason ?? `has ended, but its result ${fault}`,
  };
}

export function countStates(states: readonly JobState[]): string {
  const counts = STATES.map((name) => [name, states.filter(({ state }) => state === name).length] as const);
  const others = counts.slice(1).flatMap(([name, count]) => (count > 0 ? `, ${count} ${name}` : []));
  const reasons = new Set(states.flatMap(({ state, reason }) => (state === 'waiting' && reason) || []));
  const why = reasons.size > 0 ? ` (waiting for: ${[...reasons].join(', ')})` : '';
  return `${counts[0][1]} of ${states.length} jobs done${others.join('')}${why}`;
}

function tailOf(path: string): string[] {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(TAIL_BYTES);
    const length = readSync(descriptor, bytes, 0, TAIL_BYTES, Math.max(fstatSync(descriptor).size - TAIL_BYTES, 0));
    return stripVTControlCharacters(bytes.toString('utf8', 0, length))
      .trimEnd()
      .split('\n')
      .slice(-TAIL_LINES);
  } finally {
    closeSync(descriptor);
  }
}

export function jobTitle({ plan: { job, jobs } }: RunFolder, number: number): string {
  return `Job ${number} (${job.samples[job.tasks[jobs[number - 1].first].sample].sample.name})`;
}

/** With the end of its log, and the command that repeats it. */
export function describeFailure(folder: RunFolder, { job, attempts, reason }: JobState): string {
  const { log } = attempts.at(-1)!;
  const ending = existsSync(folder.pathOf(log))
    ? [`The end of ${join(folder.name, log)}:`, ...tailOf(folder.pathOf(log)).map((line) => `  | ${line}`)]
    : ['There is no log. If the job started, check that its machine can write to the folder of the run.'];
  const heading = `${jobTitle(folder, job)} ${reason}, in attempt ${attempts.length}.`;
  return [heading, ...ending, `Repeat it here with: ${folder.command('job', job)}`].join('\n  ');
}

export function describeFailures(folder: RunFolder, failed: readonly JobState[]): string[] {
  const rest = failed.slice(MOST_FAILURES_SHOWN).map(({ job }) => job);
  return [
    ...failed.slice(0, MOST_FAILURES_SHOWN).map((state) => describeFailure(folder, state)),
    ...(rest.length > 0 ? [`Also failed: ${rest.join(', ')}. "${folder.command('status', rest[0])}" shows one.`] : []),
  ];
}
