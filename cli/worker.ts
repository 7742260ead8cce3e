import { parentPort, workerData } from 'node:worker_threads';
import { work, type WorkerOrder } from '../core/run/worker-thread.js';
import { BUILT_INS } from './built-in-managers.js';

await work(workerData as WorkerOrder, BUILT_INS, (message) => parentPort!.postMessage(message));
