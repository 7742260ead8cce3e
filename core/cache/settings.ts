// The keys of the cache.
import { resolve } from 'node:path';
import type { Config } from '../config/config.js';
import { expandPath } from '../config/paths.js';
import { text } from '../config/schema.js';
import { truthOf } from '../config/value-fields.js';
import { ConfigError, type Place } from '../errors.js';
import { isRemote } from '../io/sources/location.js';

const USUAL_FOLDER = '.eventloom-cache';
const USUAL_BYTES = 10e9;
const BYTES_PER_UNIT: Readonly<Record<string, number>> = { k: 1e3, m: 1e6, g: 1e9, t: 1e12 };

function folderOf(written: string, place: Place): string | false {
  if (isRemote(written)) throw new ConfigError('The cache must be a local folder.', { place });
  const isOn = written === '' ? false : truthOf(written);
  return isOn === undefined ? expandPath(written) : isOn && USUAL_FOLDER;
}

function bytesOf(written: string, place: Place): number {
  const [, amount, unit = 'm'] = /^(\d+(?:\.\d+)?) *(?:([kmgt])(?:i?b)?)?$/.exec(written.toLowerCase()) ?? [];
  if (amount !== undefined) return Number(amount) * BYTES_PER_UNIT[unit];
  throw new ConfigError(`"${written}" is not a size.`, { place, hint: 'Write it like 500MB or 20GB.' });
}

export const cacheSettings = {
  cache: text()
    .map(folderOf)
    .optional()
    .yielding()
    .describe(`A folder that keeps results and columns for later runs. true is ${USUAL_FOLDER}, as in "watch".`),
  cacheSize: text()
    .map(bytesOf)
    .optional()
    .yielding()
    .describe('The most that the cache may hold, like 500MB or 20GB; by default 10GB. A bare number is megabytes.'),
};

export interface CacheChoice {
  readonly folder: string;
  readonly mostBytes: number;
}

/** Ask once the user's code has run, since the keys may turn out to be its own. */
export function cacheChoiceOf(config: Config, isOnByDefault: boolean): CacheChoice | undefined {
  const folder = config.spare('cache', cacheSettings.cache) ?? (isOnByDefault && USUAL_FOLDER);
  if (folder === false) return undefined;
  return { folder: resolve(folder), mostBytes: config.spare('cacheSize', cacheSettings.cacheSize) ?? USUAL_BYTES };
}
