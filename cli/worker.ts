import { parentPort, workerData } from 'node:worker_threads';
import { work, type WorkerOrder } from '../core/run/worker-thread.js';
import { BUILT_INS } from './built-in-managers.js';

export function main(): Promise<void> {
  return work(workerData as WorkerOrder, BUILT_INS, (message) => parentPort!.postMessage(message));
}
