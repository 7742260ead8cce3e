import { execFile } from 'node:child_process';
import { EventloomError } from '../../core/errors.js';

const TIMEOUT_MS = 300_000;
const IDS_AT_ONCE = 500;

/** A command of the batch system has failed, and may work later. */
export class CommandError extends EventloomError {
  override name = 'CommandError';
}

/** The batch system has no room for so many jobs now. */
export class QueueFullError extends CommandError {}

/** Runs a program, without a shell, and gives what it prints. */
export function runCommand(program: string, args: readonly string[], cwd: string, env = process.env): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env, timeout: TIMEOUT_MS, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (error.code === 'ENOENT') {
        const hint = 'Run this on a machine from which jobs are submitted, with that command on the PATH.';
        return reject(new EventloomError(`There is no command "${program}" here.`, { hint }));
      }
      const silence = error.killed ? 'it did not answer' : `it ended with ${error.signal ?? `status ${error.code}`}`;
      reject(new CommandError(`${program} failed: ${stderr.trim().replace(/\s*\n\s*/g, '; ') || silence}`));
    });
  });
}

/** In portions that fit on a command line. */
export function portions(ids: readonly string[]): string[][] {
  const length = Math.ceil(ids.length / IDS_AT_ONCE);
  return Array.from({ length }, (_, index) => ids.slice(index * IDS_AT_ONCE, (index + 1) * IDS_AT_ONCE));
}
