// Settings of V8 for the command's own process. A program that imports the package keeps its own.
import { spawn } from 'node:child_process';
// Before the flags change, after which Node would have to compile it.
import 'node:crypto';
import { constants } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { setEnvironmentData } from 'node:worker_threads';
import { addressSpaceLimit } from '../core/wasm/address-space.js';

/**
 * The hot loops are WebAssembly, and Node 20 would spend a third of a short run on optimising JavaScript that is soon
 * done with. Later versions have other flags. Code that was compiled under other flags is refused, so workers are told.
 */
export function optimiseLessEagerly(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--interrupt-budget=1500000');
  setEnvironmentData('eventloom code cache', 'tuned');
}

const SMALL_MEMORIES = '--disable-wasm-trap-handler';
/** Without that flag each WebAssembly memory reserves 10 GB, and every thread has several. */
const AMPLE_ADDRESS_SPACE = 2 ** 43;
const PASSED_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGTERM'] as const;

export function needsSmallMemories(): boolean {
  const hasFlag = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].some((text) => text.includes(SMALL_MEMORIES));
  return !hasFlag && addressSpaceLimit() < AMPLE_ADDRESS_SPACE;
}

/** Node takes the flag only as it starts. Gives the status with which the command ended. */
export function restartWithSmallMemories(): Promise<number> {
  const args = [SMALL_MEMORIES, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  for (const signal of PASSED_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (status, signal) => resolve(status ?? 128 + constants.signals[signal!]));
  });
}
