import { Command } from 'commander';
import { packageVersion } from '../core/package-root.js';
import { registerBatch } from './commands/batch.js';
import { registerCheck } from './commands/check.js';
import { registerDatasets } from './commands/datasets.js';
import { registerExec } from './commands/exec.js';
import { registerInit } from './commands/init.js';
import { registerInspect } from './commands/inspect.js';
import { registerKeys, registerSchema } from './commands/keys.js';
import { registerMerge } from './commands/merge.js';
import { registerPlot } from './commands/plot.js';
import { registerRun } from './commands/run.js';
import { registerShow } from './commands/show.js';
import { registerToy } from './commands/toy.js';
import { registerWatch } from './commands/watch.js';

const COMMANDS = [
  registerInit,
  registerRun,
  registerWatch,
  registerBatch,
  registerCheck,
  registerShow,
  registerPlot,
  registerInspect,
  registerDatasets,
  registerMerge,
  registerToy,
  registerKeys,
  registerSchema,
  registerExec,
];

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
