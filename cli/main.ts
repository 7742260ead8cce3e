import { CommanderError } from 'commander';
import { EventloomError, messageOf } from '../core/errors.js';
import { createProgram } from './program.js';
import { needsSmallMemories, optimiseLessEagerly, restartWithSmallMemories } from './tune-v8.js';

const USAGE_STATUS = 2;

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : USAGE_STATUS;
  const isExpected = error instanceof EventloomError;
  console.error(`error: ${messageOf(error)}`);
  if (process.argv.includes('--verbose')) console.error(error);
  else if (!isExpected) console.error('  Run again with --verbose to see where this came from.');
  return isExpected ? error.exitStatus : 1;
}

export async function main(): Promise<void> {
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = report(error);
  });
  try {
    if (needsSmallMemories()) {
      process.exitCode = await restartWithSmallMemories();
      return;
    }
    optimiseLessEagerly();
    await createProgram().parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
}
