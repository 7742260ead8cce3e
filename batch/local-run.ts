import { EventloomError } from '../core/errors.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import type { Checkpoints } from './checkpoints.js';
import type { Custody } from './custody.js';
import type { OutcomeSource, PlannedRun } from './outcome-source.js';
import { chooseRunFolder } from './folder/place.js';
import { batchSettings } from './settings.js';

/** A run on this machine. Once it has lasted a while it keeps a folder, and a resumed run repeats only that while. */
export class LocalRun implements OutcomeSource {
  readonly job: Job;
  readonly outcomes: AsyncIterable<TaskOutcome>;
  private custody?: Custody;

  constructor(private readonly planned: PlannedRun) {
    const { run, job, stem } = planned;
    const { config } = run.analysis;
    const seconds = config.has('runDirectory') ? 0 : config.get('resumableAfter', batchSettings.resumableAfter);
    const existsOnlyHere = job.analysis.steps?.some(({ source }) => source === undefined);
    this.job = job;
    if (seconds < 0 || existsOnlyHere) {
      this.outcomes = run.runOnThreads(job);
    } else {
      chooseRunFolder(run, stem);
      this.outcomes = this.keptAfter(seconds);
    }
  }

  succeed(): void {
    this.custody?.succeed();
  }

  fail(error: unknown): void {
    this.custody?.fail(error);
  }

  private async *keptAfter(seconds: number): AsyncGenerator<TaskOutcome> {
    const deadline = performance.now() + seconds * 1000;
    const source = this.planned.run.runOnThreads(this.job)[Symbol.asyncIterator]();
    try {
      let task = 0;
      for (; task < this.job.tasks.length && performance.now() < deadline; task++) {
        yield (await source.next()).value as TaskOutcome;
      }
      const checkpoints = task < this.job.tasks.length ? await this.beginKeeping() : undefined;
      const rest = { [Symbol.asyncIterator]: () => source };
      yield* checkpoints ? checkpoints.adopt(rest, task) : rest;
    } finally {
      await source.return?.();
    }
  }

  private async beginKeeping(): Promise<Checkpoints | undefined> {
    const { run } = this.planned;
    try {
      const { keepLocalRun } = await import('./checkpoints.js');
      const checkpoints = await keepLocalRun(this.planned);
      this.custody = checkpoints.custody;
      return checkpoints;
    } catch (error) {
      if (!(error instanceof EventloomError) || run.analysis.config.has('runDirectory')) throw error;
      run.logger.info(`This run goes on, but can't be resumed if it stops. ${error.message}`);
      return undefined;
    }
  }
}
