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
