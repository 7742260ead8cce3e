// The native codecs give each result in memory of its own, which only the collector frees. Left alone it would wait for
// 64 MB of them, and fresh pages cost more than the decompression.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const BYTES_BETWEEN_COLLECTIONS = 2 ** 22;

type Collector = (options: { type: 'minor' }) => void;

let uncollected = 0;
let collect = globalThis.gc as Collector | undefined;

/** Only a context that is made while the flag is set has it. Another thread may clear the flag in between. */
function exposedCollector(): Collector | undefined {
  setFlagsFromString('--expose-gc');
  const found = runInNewContext('globalThis.gc') as Collector | undefined;
  setFlagsFromString('--no-expose-gc');
  return found;
}

export function noteNativeMemory(bytes: number): void {
  uncollected += bytes;
}

/** Await this after each basket or page. Node frees what was collected between two turns of the event loop. */
export async function releaseNativeMemory(): Promise<void> {
  if (uncollected < BYTES_BETWEEN_COLLECTIONS) return;
  uncollected = 0;
  (collect ??= exposedCollector())?.({ type: 'minor' });
  await setImmediate();
}
