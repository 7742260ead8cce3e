import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './environment.js';

export const PROGRAM = join(ROOT, 'dist/eventloom.js');

/** Runs the built program in `cwd`. */
export function eventloom(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...args], { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** The same, for a command that must succeed. */
export function succeed(cwd, ...args) {
  const result = eventloom(cwd, ...args);
  if (result.status !== 0) throw new Error(`eventloom ${args.join(' ')} gave ${result.status}:\n${result.stderr}`);
  return result;
}
