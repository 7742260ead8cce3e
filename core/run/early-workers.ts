// Worker threads that set up the first sample while this thread does the same, before there are tasks for them.
import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import type { Analysis } from '../analysis/analysis.js';
import type { SampleDescription } from '../datasets/sample.js';
import { ifPossible } from '../if-possible.js';
import { packagePath } from '../package-root.js';
import { taskBytesOf } from './plan-tasks.js';
import { runSettings } from './settings.js';
import { threadCount } from './thread-count.js';
import type { HeadStart, WorkerMessage } from './worker-thread.js';

const MOST_FILES_LOOKED_AT = 256;

export function newWorker(headStart?: HeadStart): Worker {
  const worker = new Worker(packagePath('dist', 'worker.cjs'), { workerData: headStart, execArgv: [] });
  // A timer or socket that a plugin left open must not keep the run waiting.
  return worker.on('message', (message: WorkerMessage) => message === 'done' && void worker.terminate());
}

/** 0 for a file elsewhere. */
const sizeOf = (location: string): number => ifPossible(() => statSync(location).size) ?? 0;

export class EarlyWorkers {
  private readonly waiting = new Set<Worker>();

  /** As many as are sure to be needed, by the sizes of the local files. */
  start(analysis: Analysis, samples: readonly SampleDescription[]): void {
    const { config } = analysis;
    const others = threadCount(config.get('threads', runSettings.threads)) - 1;
    const files = others > 0 ? samples.flatMap((sample) => sample.files).slice(0, MOST_FILES_LOOKED_AT) : [];
    const tasks = Math.floor(files.reduce((bytes, file) => bytes + sizeOf(file), 0) / taskBytesOf(config));
    for (let count = 0; count < Math.min(others, tasks - 1); count++) {
      const worker = newWorker({ analysis: analysis.spec(), sample: samples[0] });
      const forget = (): unknown => this.waiting.delete(worker);
      this.waiting.add(worker.on('error', forget).on('exit', forget));
    }
  }

  take(): Worker | undefined {
    const [worker] = this.waiting;
    this.waiting.delete(worker);
    return worker;
  }

  /** Those that were not taken end as soon as they have set up. */
  dismiss(): void {
    for (let worker; (worker = this.take());) worker.postMessage(undefined);
  }
}
