import { parentPort, workerData } from 'node:worker_threads';
import { HOST } from '../api/host.js';
import { work, type WorkerOrder } from '../core/run/worker-thread.js';

export function main(): Promise<void> {
  return work(workerData as WorkerOrder, HOST, (message) => parentPort!.postMessage(message));
}
