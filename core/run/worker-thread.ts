// A thread or a batch job that makes the analysis anew from plain data, and works through tasks.
import { isDeepStrictEqual } from 'node:util';
import { Analysis, type AnalysisSpec, type Host } from '../analysis/analysis.js';
import { LifeCycle } from '../analysis/life-cycle.js';
import type { SampleDescription } from '../datasets/sample.js';
import { RecordedSchema } from '../frame/recorded-schema.js';
import { RunLogger } from '../logger.js';
import { storeError, type Job, type StoredError, type TaskOutcome } from './job.js';
import { SampleInputs } from './sample-inputs.js';
import { Stopped, TaskQueue } from './task-queue.js';
import { TaskRunner } from './task-runner.js';

/** What a worker can begin with before the tasks are known. */
export interface HeadStart {
  readonly analysis: AnalysisSpec;
  readonly sample: SampleDescription;
}

export interface WorkerOrder {
  readonly job: Job;
  readonly window: number;
  readonly memory: SharedArrayBuffer;
  /** A task that is kept for this worker. */
  readonly firstTask?: number;
}

/** Without a task, the worker could not start. Its last message is `done`. */
export type WorkerMessage =
  | { readonly task: number; readonly outcome: TaskOutcome }
  | { readonly task?: number; readonly error: StoredError }
  | 'done';

/** An analysis that was made anew, with one sample set up at a time. */
class Rebuilt {
  private readonly inputs: SampleInputs;
  private current?: { readonly sample: SampleDescription; readonly location: string; readonly lifeCycle: LifeCycle };

  constructor(
    readonly analysis: Analysis,
    private readonly logger = new RunLogger(),
  ) {
    this.inputs = new SampleInputs(analysis.config);
  }

  runnerFor(job: Job): TaskRunner {
    return new TaskRunner(job, this.analysis.config, this.inputs, this.logger, (index) =>
      this.setUp(job.samples[index].sample, new RecordedSchema(job.samples[index].schema)),
    );
  }

  async setUpFromFirstFile(sample: SampleDescription): Promise<void> {
    await this.setUp(sample, new RecordedSchema(await this.inputs.openWithFriends(sample, sample.files[0])));
  }

  async close(): Promise<void> {
    await this.inputs.close();
    await this.current?.lifeCycle.dispose();
  }

  private async setUp(sample: SampleDescription, schema: RecordedSchema): Promise<LifeCycle> {
    const { current } = this;
    if (current?.location === schema.location && isDeepStrictEqual(current.sample, sample)) return current.lifeCycle;
    this.current = undefined;
    await current?.lifeCycle.dispose();
    const lifeCycle = await LifeCycle.create(this.analysis, sample, schema, this.logger);
    return (this.current = { sample, location: schema.location, lifeCycle }).lifeCycle;
  }
}

/** A runner that sets up each sample as its tasks come up. */
export async function rebuildRunner(
  job: Job,
  host: Host,
  logger: RunLogger,
): Promise<{ analysis: Analysis; runner: TaskRunner; close(): Promise<void> }> {
  const rebuilt = new Rebuilt(await Analysis.fromSpec(job.analysis, host), logger);
  return { analysis: rebuilt.analysis, runner: rebuilt.runnerFor(job), close: () => rebuilt.close() };
}

/** Whatever goes wrong here is reported by the main thread, or goes wrong again when a task needs it. */
async function getAhead({ analysis, sample }: HeadStart, host: Host): Promise<Rebuilt | undefined> {
  const rebuilt = await Analysis.fromSpec(analysis, host).then(
    (made) => new Rebuilt(made),
    () => undefined,
  );
  await rebuilt?.setUpFromFirstFile(sample).catch(() => undefined);
  return rebuilt;
}

/** All that a worker thread does. Without an order it just ends. */
export async function work(
  headStart: HeadStart | undefined,
  ordered: Promise<WorkerOrder | undefined>,
  host: Host,
  post: (message: WorkerMessage) => void,
): Promise<void> {
  let rebuilt = headStart && (await getAhead(headStart, host));
  let task: number | undefined;
  try {
    const order = await ordered;
    if (!order) return;
    const { job, window, memory, firstTask } = order;
    const queue = new TaskQueue(job.tasks.length, window, memory);
    // It claims a task only when it is ready, so that the other threads never wait for it to start.
    const likely = firstTask ?? queue.peek();
    if (likely === undefined) return;
    if (!rebuilt || !isDeepStrictEqual(headStart?.analysis, job.analysis)) {
      await rebuilt?.close();
      rebuilt = new Rebuilt(await Analysis.fromSpec(job.analysis, host));
    }
    const runner = rebuilt.runnerFor(job);
    await runner.prepare(job.tasks[likely].sample);
    for (task = firstTask ?? queue.claim(); task !== undefined; task = queue.claim()) {
      queue.waitToStart(task);
      queue.throwIfAborted();
      post({ task, outcome: await runner.run(job.tasks[task], queue) });
    }
  } catch (error) {
    if (!(error instanceof Stopped)) post({ task, error: storeError(error) });
  } finally {
    await rebuilt?.close();
    post('done');
  }
}
