import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Host } from '../core/analysis/analysis.js';
import { placeInUserCode } from '../core/analysis/call-site.js';
import { ModuleLoader } from '../core/analysis/module-loader.js';
import { missingPathHint } from '../core/config/config-files.js';
import { ConfigError, EventloomError, messageOf } from '../core/errors.js';
import { exitOnSignals } from './terminal.js';

export async function executeScript(script: string, args: readonly string[], { modules }: Host): Promise<void> {
  if (!statSync(script, { throwIfNoEntry: false })?.isFile()) {
    throw new ConfigError(`There is no file "${script}".`, { hint: missingPathHint([resolve(script)]) });
  }
  const path = realpathSync(script);
  const { argv } = process;
  process.argv = [argv[0], path, ...args];
  exitOnSignals();
  // A run that the script does not await fails like any other.
  process.on('unhandledRejection', (error) => {
    if (!(error instanceof EventloomError)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = error.exitStatus;
  });
  try {
    const exports = await new ModuleLoader(modules).load(path);
    if (typeof exports.default !== 'function') return;
    throw new ConfigError('This file exports a plugin or an analysis, which exec does not call.', {
      place: { file: script },
      hint: 'List it under "plugins" in a config, and run that.',
    });
  } catch (cause) {
    process.argv = argv;
    if (cause instanceof EventloomError && cause.place) throw cause;
    const place = placeInUserCode(cause);
    if (!(cause instanceof EventloomError)) throw new EventloomError(messageOf(cause), { place, cause });
    throw new (cause.constructor as typeof EventloomError)(cause.reason, { place, hint: cause.hint, cause });
  }
}
