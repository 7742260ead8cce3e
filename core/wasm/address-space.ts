// Batch sites limit a job's address space with `ulimit -v`, and WebAssembly reserves far more of that than it uses.
import { readFileSync } from 'node:fs';

/** In bytes. Infinite where there is no limit, or no way to tell. */
export function addressSpaceLimit(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** An eighth of the limit, and at most what 32 bits can address. */
export function mostHeapBytes(): number {
  return Math.min(addressSpaceLimit() / 8, 2 ** 32);
}

/** Beside its heap, a thread takes about this much for V8's code and objects, and the process as much again. */
const OTHER_BYTES = 2 ** 30;

export function threadsThatFit(): number {
  return Math.max(Math.floor((addressSpaceLimit() - OTHER_BYTES) / (mostHeapBytes() + OTHER_BYTES)), 1);
}
