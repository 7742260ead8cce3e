import { rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** All that the folder of a run may hold. */
export const ENTRIES = {
  plan: 'plan',
  config: 'config.yaml',
  tasks: 'tasks.tsv',
  frozen: 'files',
  results: 'results',
  logs: 'logs',
  submissions: 'submissions',
  ledger: 'submissions.json',
  bundle: 'bundle',
  lock: 'driver',
  cancelled: 'cancelled',
  finished: 'finished',
} as const;

/** A file whose presence says how a run has ended. */
export type Mark = 'finished' | 'cancelled';

/** Removes the folder, but nothing in it that a run did not put there. */
export function clearRunFolder(path: string): void {
  for (const name of Object.values(ENTRIES)) rmSync(join(path, name), { recursive: true, force: true, maxRetries: 3 });
  try {
    rmdirSync(path);
  } catch {
    // It is a link, or holds something of the user's.
  }
}
