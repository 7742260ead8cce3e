import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

// Numerical libraries would otherwise start a thread per core in every worker.
const ENVIRONMENT = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', ORT_DISABLE_TELEMETRY: '1' };

/** Runs a command to its end and gives what it printed. A failure's message holds the command and its errors. */
export async function output([program, ...args]: readonly string[], cwd?: string): Promise<string> {
  const { stdout } = await promisify(execFile)(program, args, { cwd, env: ENVIRONMENT, maxBuffer: 1 << 30 });
  return stdout;
}

export async function jsonOutput<T>(command: readonly string[], cwd?: string): Promise<T> {
  return JSON.parse(await output(command, cwd)) as T;
}

export function tell(message: string): void {
  process.stderr.write(`${message}\n`);
}
