import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { HOST } from '../api/host.js';
import { work, type HeadStart, type WorkerOrder } from '../core/run/worker-thread.js';

export function main(): Promise<void> {
  const order = once(parentPort!, 'message').then(([message]) => message as WorkerOrder | undefined);
  return work(workerData as HeadStart | undefined, order, HOST, (message) => parentPort!.postMessage(message));
}
