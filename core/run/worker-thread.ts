import { Analysis, type Host } from '../analysis/analysis.js';
import { LifeCycle } from '../analysis/life-cycle.js';
import { RecordedSchema } from '../frame/recorded-schema.js';
import { RunLogger } from '../logger.js';
import { storeError, type Job, type StoredError, type TaskOutcome } from './job.js';
import { SampleInputs } from './sample-inputs.js';
import { Stopped, TaskQueue } from './task-queue.js';
import { TaskRunner } from './task-runner.js';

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

/** A runner that rebuilds each sample's analysis from the job, as its tasks come up. */
export async function rebuildRunner(
  job: Job,
  host: Host,
  logger = new RunLogger(),
): Promise<{ analysis: Analysis; runner: TaskRunner; close(): Promise<void> }> {
  const analysis = await Analysis.fromSpec(job.analysis, host);
  const inputs = new SampleInputs(analysis.config);
  let current: LifeCycle | undefined;
  const runner = new TaskRunner(job, analysis.config, inputs, logger, async (index) => {
    await current?.dispose();
    const { sample, schema } = job.samples[index];
    return (current = await LifeCycle.create(analysis, sample, new RecordedSchema(schema), logger));
  });
  const close = async (): Promise<void> => {
    await inputs.close();
    await current?.dispose();
  };
  return { analysis, runner, close };
}

/** All that a worker thread does. */
export async function work(order: WorkerOrder, host: Host, post: (message: WorkerMessage) => void): Promise<void> {
  const { job, window, memory, firstTask } = order;
  const queue = new TaskQueue(job.tasks.length, window, memory);
  let rebuilt;
  let task: number | undefined;
  try {
    // It claims a task only when it is ready, so that the other threads never wait for it to start.
    const likely = firstTask ?? queue.peek();
    if (likely === undefined) return;
    rebuilt = await rebuildRunner(job, host);
    await rebuilt.runner.prepare(job.tasks[likely].sample);
    for (task = firstTask ?? queue.claim(); task !== undefined; task = queue.claim()) {
      queue.waitToStart(task);
      queue.throwIfAborted();
      post({ task, outcome: await rebuilt.runner.run(job.tasks[task], queue) });
    }
  } catch (error) {
    if (!(error instanceof Stopped)) post({ task, error: storeError(error) });
  } finally {
    await rebuilt?.close();
    post('done');
  }
}
