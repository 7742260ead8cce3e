// Where a run's folder goes. Every local run loads this, so it stays light.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { displayPath } from '../../core/config/paths.js';
import { ConfigError } from '../../core/errors.js';
import { isRemote } from '../../core/io/sources/location.js';
import type { Run } from '../../core/run/run.js';
import { batchSettings } from '../settings.js';
import { shellWord } from '../../core/shell.js';
import { ENTRIES } from './layout.js';

const holdsRun = (path: string): boolean => existsSync(join(path, ENTRIES.plan));
const resuming = (path: string): string => `"eventloom resume ${shellWord(displayPath(path, process.cwd()))}"`;

/** A finished run gives way to a new one. Nothing else does. */
function isFree(path: string): boolean {
  if (!existsSync(path)) return true;
  if (holdsRun(path)) return existsSync(join(path, ENTRIES.finished));
  return statSync(path).isDirectory() && readdirSync(path).length === 0;
}

/** The folder that the config names, or else the first that is free of `STEM.run`, `STEM.2.run` and so on. */
export function chooseRunFolder({ analysis: { config }, files, logger }: Run, stem: string): string {
  const named = config.get('runDirectory', batchSettings.runDirectory);
  if (named === undefined) {
    for (let count = 1; ; count++) {
      const path = count === 1 ? `${stem}.run` : `${stem}.${count}.run`;
      if (isFree(path)) return path;
      if (holdsRun(path))
        logger.info(`An earlier run is unfinished. Go on with ${resuming(path)}, or delete that folder.`);
    }
  }
  const place = config.placeOf('runDirectory');
  if (isRemote(named)) throw new ConfigError('runDirectory must be a local folder.', { place });
  const output = files.outputIn(named);
  if (output !== undefined) {
    const hint = 'That folder is cleared for each run, so give it one of its own.';
    throw new ConfigError(`The output ${output} lies in runDirectory.`, { place, hint });
  }
  if (isFree(named)) return named;
  throw holdsRun(named)
    ? new ConfigError(`${named} holds an unfinished run.`, {
        place,
        hint: `Go on with ${resuming(named)}; or cancel it and delete the folder; or name another.`,
      })
    : new ConfigError(`${named} exists, and is not the folder of a run.`, {
        place,
        hint: 'Name a new or empty folder.',
      });
}
