import { Command } from 'commander';
import { packageVersion } from '../core/package-root.js';
import { registerDatasets } from './commands/datasets.js';
import { registerInspect } from './commands/inspect.js';
import { registerMerge } from './commands/merge.js';
import { registerToy } from './commands/toy.js';

const COMMANDS = [registerInspect, registerDatasets, registerMerge, registerToy];

export function createProgram(): Command {
  const program = new Command('eventloom')
    .description('Collider physics analysis from config files.')
    .version(packageVersion())
    .option('--verbose', 'show the stack trace of an error')
    .showSuggestionAfterError()
    .exitOverride();
  for (const register of COMMANDS) register(program);
  return program;
}
