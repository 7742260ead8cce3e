import { join } from 'node:path';
import { ConfigError } from '../core/errors.js';
import { textTable } from '../core/text-table.js';
import { counted } from '../core/wording.js';
import type { RunFolder } from './folder/run-folder.js';
import {
  countStates,
  describeFailure,
  describeFailures,
  jobTitle,
  stateOf,
  STATES,
  type JobState,
} from './job-states.js';
import { Queue } from './queue.js';

async function jobStates(folder: RunFolder): Promise<JobState[]> {
  const { plan, results } = folder;
  const attempts = await Queue.open(folder).attempts();
  return plan.jobs.map((range, i) => stateOf(i + 1, attempts[i], results.faultOf(range, { quick: true })));
}

function bySample({ plan: { job, jobs } }: RunFolder, states: readonly JobState[]): string {
  const counts = job.samples.map(() => STATES.map(() => 0));
  for (const [index, { state }] of states.entries())
    counts[job.tasks[jobs[index].first].sample][STATES.indexOf(state)]++;
  return textTable([
    ['Sample', ...STATES],
    ...counts.map((row, i) => [job.samples[i].sample.name, ...row.map(String)]),
  ]);
}

function whatNext(folder: RunFolder): string {
  const [holder, resume] = [folder.lock.holder(), `"${folder.command('resume')}"`];
  if (folder.is('cancelled')) return `The run has been cancelled. ${resume} takes it up again.`;
  return holder ? `It is being driven by ${holder}.` : `${resume} does what is left, and writes the outputs.`;
}

function describeJob(folder: RunFolder, states: readonly JobState[], number: number): string {
  const one = states[number - 1];
  if (!one) throw new ConfigError(`This run has no job ${number}.`, { hint: `It has ${states.length}.` });
  if (one.state === 'failed') return describeFailure(folder, one);
  const logs = one.attempts.map(
    ({ log, sighting }) => `${join(folder.name, log)}${sighting ? ` (${sighting.id})` : ''}`,
  );
  return [`${jobTitle(folder, number)} is ${one.state}${one.reason ? ` (${one.reason})` : ''}.`, ...logs].join('\n  ');
}

/** How far a run, or one of its jobs, has come. */
export async function describeRun(folder: RunFolder, job?: number): Promise<string> {
  const { plan, results } = folder;
  if (folder.is('finished')) return 'The run has finished, and its outputs have been written.';
  const states = plan.executor === 'local' ? [] : await jobStates(folder);
  if (job !== undefined) return describeJob(folder, states, job);
  if (plan.executor === 'local') {
    const sound = results.list().filter((range) => !results.faultOf(range, { quick: true }));
    const kept = sound.reduce((sum, { first, end }) => sum + end - first, 0);
    return `The results of ${kept} of ${plan.job.tasks.length} tasks are kept.\n${whatNext(folder)}`;
  }
  const failed = states.filter(({ state }) => state === 'failed');
  const failures = folder.is('cancelled') ? [] : describeFailures(folder, failed);
  return [bySample(folder, states), ...failures, `${countStates(states)}.\n${whatNext(folder)}`].join('\n\n');
}

/** Stops the jobs, and the driver if there is one. The results so far stay. */
export async function cancelRun(folder: RunFolder): Promise<string> {
  if (folder.is('finished')) return 'The run has finished, so there is nothing to cancel.';
  folder.mark('cancelled');
  const count = folder.plan.executor === 'local' ? undefined : await Queue.open(folder).cancelAll();
  const jobs = count === undefined ? '' : `Took ${counted(count, 'job')} out of the queue. `;
  return jobs + whatNext(folder);
}
