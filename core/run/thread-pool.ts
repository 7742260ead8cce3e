import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import type { Config } from '../config/config.js';
import { EventloomError, messageOf } from '../errors.js';
import { newWorker, type EarlyWorkers } from './early-workers.js';
import { reviveError, type Job, type TaskOutcome } from './job.js';
import { DEFAULT_TASK_BYTES } from './plan-tasks.js';
import { runSettings } from './settings.js';
import { TaskQueue } from './task-queue.js';
import type { TaskRunner } from './task-runner.js';
import { threadCount } from './thread-count.js';
import type { WorkerMessage, WorkerOrder } from './worker-thread.js';

/** Opening a file takes about as long as reading this much of one. */
const BYTES_PER_OPENING = 1e6;
const WINDOW_PER_THREAD = 4;

function workerCount({ tasks, threads }: Job, config: Config): number {
  const work = tasks.reduce((sum, { bytes, part }) => sum + bytes + (part === 0 ? BYTES_PER_OPENING : 0), 0);
  if (work < 2 * DEFAULT_TASK_BYTES && !config.has('taskSize')) return 0;
  return Math.max(Math.min(threadCount(threads ?? config.get('threads', runSettings.threads)), tasks.length) - 1, 0);
}

/** This thread and its workers, working through one job. */
class Crew {
  private readonly queue: TaskQueue;
  private readonly finished = new Map<number, { outcome: TaskOutcome } | { error: unknown }>();
  private readonly running: Promise<void>[] = [];
  private fatal?: Error;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly job: Job,
    config: Config,
    runner: TaskRunner,
    early?: EarlyWorkers,
  ) {
    const workers = workerCount(job, config);
    const queue = (this.queue = new TaskQueue(job.tasks.length, WINDOW_PER_THREAD * (workers + 1)));
    const first = queue.claim();
    for (let count = 0; count < workers; count++) {
      const firstTask = config.has('taskSize') ? queue.claim() : undefined;
      const order = { job, window: queue.window, memory: queue.memory, firstTask };
      this.running.push(this.employ(early?.take() ?? newWorker(), order));
    }
    early?.dismiss();
    this.running.push(this.workHere(runner, first));
  }

  /** Errors come in the order of the tasks too, so that the same one is reported for any number of threads. */
  async take(task: number): Promise<TaskOutcome> {
    while (!this.finished.has(task) && !this.fatal) await this.change();
    const result = this.finished.get(task);
    if (!result) throw this.fatal;
    if ('error' in result) throw result.error;
    this.finished.delete(task);
    this.queue.noteTaken(task + 1);
    this.announce();
    return result.outcome;
  }

  /** Workers are asked to end rather than killed, which a native library in mid-call would not survive. */
  async stop(): Promise<void> {
    this.queue.stop();
    this.announce();
    await Promise.all(this.running);
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private announce(): void {
    const { waiting } = this;
    this.waiting = [];
    for (const wake of waiting) wake();
  }

  private async workHere(runner: TaskRunner, first: number | undefined): Promise<void> {
    const { queue, finished } = this;
    for (let task = first; task !== undefined; task = queue.claim()) {
      try {
        while (!queue.mayStart(task)) await this.change();
        queue.throwIfAborted();
        finished.set(task, { outcome: await runner.run(this.job.tasks[task], queue) });
      } catch (error) {
        finished.set(task, { error });
        return;
      } finally {
        this.announce();
      }
      await nextTurn();
    }
  }

  private employ(worker: Worker, order: WorkerOrder): Promise<void> {
    worker.postMessage(order);
    let isDone = false;
    const die = (why: string, cause?: unknown): void => {
      const hint = 'Try threads=1, which needs less memory and shows where a plugin fails.';
      if (!isDone) this.fatal ??= new EventloomError(`A worker thread died: ${why}`, { hint, cause });
      this.announce();
    };
    worker.on('message', (message: WorkerMessage) => {
      if (message === 'done') isDone = true;
      else if ('outcome' in message) this.finished.set(message.task, message);
      else if (message.task === undefined) this.fatal ??= reviveError(message.error);
      else this.finished.set(message.task, { error: reviveError(message.error) });
      this.announce();
    });
    worker.on('error', (error) => die(messageOf(error), error));
    return new Promise((resolve) => worker.on('exit', (status) => resolve(die(`it exited with status ${status}.`))));
  }
}

/** The outcomes of the job's tasks, in order. `runner` is for this thread's share of them. */
export async function* runOnThreads(
  job: Job,
  config: Config,
  runner: TaskRunner,
  early?: EarlyWorkers,
): AsyncGenerator<TaskOutcome> {
  const crew = new Crew(job, config, runner, early);
  try {
    for (let task = 0; task < job.tasks.length; task++) yield await crew.take(task);
  } finally {
    await crew.stop();
  }
}
