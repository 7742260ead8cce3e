import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { EventloomError } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import type { TaskOutcome } from '../core/run/job.js';
import { counted } from '../core/wording.js';
import { DamagedFileError } from './folder/record-file.js';
import type { RunFolder } from './folder/run-folder.js';
import { countStates, describeFailures, jobTitle, stateOf, type JobState } from './job-states.js';
import type { Attempt, Queue } from './queue.js';
import { CommandError, QueueFullError } from './schedulers/command.js';

/** In milliseconds. */
interface Pace {
  /** The pause between two looks at the queue is a tenth of the time so far, within these bounds. */
  readonly shortestPause: number;
  readonly longestPause: number;
  /** How long a network file system may take to show the result of a job that has ended. */
  readonly fileDelay: number;
  /** How long the commands of the batch system may keep failing. */
  readonly patience: number;
}

const PACE: Pace = { shortestPause: 1000, longestPause: 30_000, fileDelay: 60_000, patience: 30 * 60_000 };
const MOST_RETRIES_TOLD = 10;

/** Submits a run's jobs and sees them through. All that it knows is in the folder, so another can take over. */
export class Driver {
  private readonly began = Date.now();
  /** Attempts up to this submission were an earlier driver's, and use up no retries. */
  private readonly inherited: number;
  private readonly checked = new Set<number>();
  private readonly lastQueued = new Map<number, number>();
  private mostAtOnce = Infinity;
  private retriesTold = 0;
  private readonly states: JobState[] = [];

  constructor(
    private readonly folder: RunFolder,
    private readonly queue: Queue,
    private readonly logger: Logger,
    private readonly pace = PACE,
  ) {
    this.inherited = queue.latest;
  }

  /** Submits what is not done or queued, as far as `maxJobs` allows. Gives how many jobs that leaves unsubmitted. */
  async submit(): Promise<number> {
    return (await this.persistently(() => this.step())).unsubmitted;
  }

  /** Returns when every job has a sound result. */
  async wait(showProgress: (line: string) => void): Promise<void> {
    for (;;) {
      const { isBusy } = await this.persistently(() => this.step());
      showProgress(countStates(this.states));
      if (isBusy) await this.pause();
      else if (!this.forgetSpoiltResults()) break;
    }
    const failed = this.states.filter(({ state }) => state !== 'done');
    if (failed.length === 0) return this.cancelDuplicates();
    const heading = `${failed.length} of ${this.states.length} jobs failed, so nothing was merged.`;
    throw new EventloomError([heading, ...describeFailures(this.folder, failed)].join('\n'));
  }

  /** Looks at every job once, and submits those that need it. */
  private async step(): Promise<{ isBusy: boolean; unsubmitted: number }> {
    const { folder, queue } = this;
    if (folder.is('cancelled')) {
      await queue.cancelAll();
      throw new EventloomError('The run has been cancelled.');
    }
    // The queue is asked first: a job that has ended by then has left its result by now.
    const attempts = await queue.attempts();
    for (const [index, own] of attempts.entries()) this.states[index] = await this.judge(index + 1, own);
    await queue.cancel(attempts.flat().filter(({ sighting }) => sighting?.state === 'stuck'));
    const queued = this.states.filter(({ state }) => state === 'waiting' || state === 'running').length;
    const due = this.states.filter((state) => this.isDue(state));
    const chosen = due.slice(0, Math.max((queue.site.maxJobs ?? Infinity) - queued, 0));
    const submitted = await this.submitInArrays(chosen, queued);
    return { isBusy: queued + due.length > 0, unsubmitted: due.length - submitted };
  }

  private async judge(job: number, attempts: readonly Attempt[]): Promise<JobState> {
    const { results, plan } = this.folder;
    const fault = this.checked.has(job) ? undefined : results.faultOf(plan.jobs[job - 1]);
    if (fault === undefined && !this.checked.has(job)) {
      this.checked.add(job);
      this.lastQueued.delete(job);
      await nextTurn();
    }
    const judged = stateOf(job, attempts, fault);
    if (judged.state === 'waiting' || judged.state === 'running') this.lastQueued.set(job, Date.now());
    const mayBeLate =
      judged.state === 'failed' &&
      fault === 'is missing' &&
      attempts.at(-1)!.sighting?.reason === undefined &&
      Date.now() - (this.lastQueued.get(job) ?? 0) < this.pace.fileDelay;
    return mayBeLate ? { job, attempts, state: 'running' } : judged;
  }

  /** Each result is read through once, when it appears. Gives whether any has been cut short or lost since. */
  private forgetSpoiltResults(): boolean {
    const { results, plan } = this.folder;
    const spoilt = [...this.checked].filter((job) => results.faultOf(plan.jobs[job - 1], { quick: true }));
    for (const job of spoilt) this.checked.delete(job);
    return spoilt.length > 0;
  }

  private isDue({ state, attempts }: JobState): boolean {
    const spent = attempts.filter(({ submission }) => submission > this.inherited).length;
    return state === 'unsubmitted' || (state === 'failed' && spent <= this.queue.site.retries);
  }

  /** Gives how many were taken. A full queue is no failure while some of the jobs in it are ours. */
  private async submitInArrays(due: readonly JobState[], queued: number): Promise<number> {
    let done = 0;
    while (done < due.length) {
      const some = due.slice(done, done + Math.min(await this.queue.arrayLimit(), this.mostAtOnce));
      try {
        const id = await this.queue.submit(some.map(({ job }) => job));
        this.noteSubmitted(some, id);
        done += some.length;
      } catch (error) {
        if (!(error instanceof QueueFullError)) throw error;
        if (queued + done > 0) break;
        if (some.length === 1) throw error;
        this.mostAtOnce = Math.ceil(some.length / 2);
      }
    }
    return done;
  }

  private noteSubmitted(jobs: readonly JobState[], id: string): void {
    for (const { job, state, reason, attempts } of jobs) {
      if (state === 'failed' && this.retriesTold++ < MOST_RETRIES_TOLD) {
        this.logger.info(`${jobTitle(this.folder, job)} ${reason}. Attempt ${attempts.length + 1} follows.`);
      }
      this.lastQueued.set(job, Date.now());
      this.states[job - 1] = { job, attempts, state: 'waiting' };
    }
    this.logger.info(`Submitted ${counted(jobs.length, 'job')} as ${id}.`);
  }

  /** They would end at once on finding their result, so it does not matter if this fails. */
  private async cancelDuplicates(): Promise<void> {
    const waiting = this.states
      .flatMap(({ attempts }) => attempts)
      .filter(({ sighting }) => sighting?.state === 'waiting');
    await this.queue.cancel(waiting).catch(() => undefined);
  }

  private async persistently<T>(action: () => Promise<T>): Promise<T> {
    for (const began = Date.now(); ; await this.pause()) {
      try {
        return await action();
      } catch (error) {
        if (!(error instanceof CommandError) || Date.now() - began > this.pace.patience) throw error;
        this.logger.info(
          `${error.reason}\n  This is tried again for ${Math.round(this.pace.patience / 60_000)} minutes.`,
        );
      }
    }
  }

  private pause(): Promise<void> {
    const { shortestPause, longestPause } = this.pace;
    return sleep(Math.min(Math.max((Date.now() - this.began) / 10, shortestPause), longestPause));
  }
}

/** The outcome of every task, in order, from the results of the jobs. */
export async function* storedOutcomes(folder: RunFolder): AsyncGenerator<TaskOutcome> {
  for (const [index, range] of folder.plan.jobs.entries()) {
    try {
      yield* folder.results.read(range);
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      folder.results.remove(range);
      throw new EventloomError(`${jobTitle(folder, index + 1)} can't be merged. ${error.message}`);
    }
    // Lets signals and the heartbeat through.
    await nextTurn();
  }
}
