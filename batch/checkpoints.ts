import { setImmediate as nextTurn } from 'node:timers/promises';
import { EventloomError } from '../core/errors.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import type { Run } from '../core/run/run.js';
import { Custody } from './custody.js';
import type { OutcomeSource, PlannedRun } from './outcome-source.js';
import { createRunFolder } from './folder/create.js';
import { ResultWriter } from './folder/partial-results.js';
import type { RunFolder } from './folder/run-folder.js';
import { checkEventFiles, localStamp } from './folder/stamps.js';
import type { TaskRange } from './split-jobs.js';

/** A crash loses this share of the time so far, but no more than a minute. */
const SHARE_AT_RISK = 0.1;
const MOST_MS_AT_RISK = 60_000;

/** Stores the outcomes of a local run as they come, and gives back those of an earlier attempt. */
export class Checkpoints {
  private readonly began = performance.now();
  private readonly folder: RunFolder;
  private readonly originals: [path: string, stamp: string][];
  private writer?: ResultWriter;
  private opened = 0;
  private isStoring = true;

  constructor(
    readonly custody: Custody,
    private readonly run: Run,
  ) {
    const { folder } = custody;
    this.folder = folder;
    custody.beforeLeaving = () => this.flush();
    this.originals = Object.keys(folder.plan.frozen).map((path) => [path, localStamp(path)]);
  }

  /** For a run that an earlier process began. */
  resumed(): OutcomeSource {
    const { custody, folder } = this;
    const [job, outcomes] = [folder.frozenJob(), this.keptOrComputed()];
    return { job, outcomes, succeed: () => custody.succeed(), fail: (error) => custody.fail(error) };
  }

  /** Every task's outcome: from a partial result where there is a sound one, and else computed. */
  private async *keptOrComputed(): AsyncGenerator<TaskOutcome> {
    const { results, plan } = this.folder;
    results.removeUnfinished();
    let next = 0;
    for (const range of results.list()) {
      const fault = range.first < next ? 'repeats tasks of another' : results.faultOf(range);
      if (fault !== undefined) {
        this.run.logger.info(`${results.pathOf(range)} ${fault}, and is not used.`);
        results.remove(range);
        continue;
      }
      yield* this.compute({ first: next, end: range.first });
      yield* results.read(range);
      next = range.end;
      // Lets signals and the heartbeat through.
      await nextTurn();
    }
    yield* this.compute({ first: next, end: plan.job.tasks.length });
    await checkEventFiles(plan);
  }

  /**
   * Goes on with outcomes that are under way, from the task `first`. Workers read a model anew for each sample, so
   * once an original has been edited, the rest is computed from the frozen copy.
   */
  async *adopt(outcomes: AsyncIterable<TaskOutcome>, first: number): AsyncGenerator<TaskOutcome> {
    let next = first;
    for await (const outcome of this.untilEdited(outcomes)) yield this.store(next++, outcome);
    yield* this.compute({ first: next, end: this.folder.plan.job.tasks.length });
  }

  private async *untilEdited(outcomes: AsyncIterable<TaskOutcome>): AsyncGenerator<TaskOutcome> {
    const isEdited = (): boolean => this.originals.some(([path, stamp]) => localStamp(path) !== stamp);
    try {
      for await (const outcome of outcomes) {
        if (isEdited()) return;
        yield outcome;
      }
    } catch (error) {
      // A worker may have failed on the edited file.
      if (!isEdited()) throw error;
    }
  }

  /** Completes the partial result that is being written. */
  private flush(): void {
    this.attempt(() => this.writer?.publish());
    this.writer = undefined;
  }

  private async *compute({ first, end }: TaskRange): AsyncGenerator<TaskOutcome> {
    const whole = this.folder.frozenJob();
    const job: Job = { ...whole, tasks: whole.tasks.slice(first, end) };
    let next = first;
    if (first < end) for await (const outcome of this.run.runOnThreads(job)) yield this.store(next++, outcome);
    this.flush();
  }

  private store(task: number, outcome: TaskOutcome): TaskOutcome {
    const now = performance.now();
    if (!this.writer) this.opened = now;
    this.attempt(() => (this.writer ??= new ResultWriter(this.folder.results, task)).add(outcome));
    if (now - this.opened >= Math.min(SHARE_AT_RISK * (now - this.began), MOST_MS_AT_RISK)) this.flush();
    if (this.folder.is('cancelled')) throw new EventloomError('The run has been cancelled.');
    return outcome;
  }

  /** The run itself may well succeed without its partial results. */
  private attempt(write: () => void): void {
    try {
      if (this.isStoring) write();
    } catch (error) {
      if (!(error instanceof EventloomError)) throw error;
      this.isStoring = false;
      this.writer?.discard();
      this.run.logger.info(`No further partial results are kept. ${error.message}`);
    }
  }
}

/** Makes the folder for a local run that is under way. */
export async function keepLocalRun(planned: PlannedRun): Promise<Checkpoints> {
  const { run } = planned;
  const folder = await createRunFolder(planned, []);
  const checkpoints = new Checkpoints(new Custody(folder, run.logger), run);
  run.logger.info(`Until this run ends, its partial results are kept in ${folder.name}, so that it can be resumed.`);
  return checkpoints;
}
