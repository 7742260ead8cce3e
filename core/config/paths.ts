import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ConfigError, type Place } from '../errors.js';
import { packagePath } from '../package-root.js';

const PRESET_PREFIX = 'eventloom:';

/** Resolves `~`, `file:` and `eventloom:`. Any other path is given back as it is. */
export function expandPath(path: string): string {
  if (path.startsWith(PRESET_PREFIX)) return packagePath('cfg', path.slice(PRESET_PREFIX.length));
  if (path.startsWith('file:///') && !/%2f/i.test(path))
    return fileURLToPath(path.replace(/%(?![0-7][\da-f])|[?#]/gi, encodeURIComponent));
  if (path.startsWith('file:')) return path.slice('file:'.length);
  return path === '~' || path.startsWith('~/') ? join(homedir(), path.slice(1)) : path;
}

/** The absolute paths that an input path may mean. */
export function candidatePaths(path: string, folders: readonly string[]): string[] {
  return [...new Set(folders.map((folder) => resolve(folder, expandPath(path))))];
}

/** The file behind any links, or nothing if it does not exist. */
export function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** The one existing file or folder that an input path means, if there is any. */
export function findPath(path: string, folders: readonly string[], place?: Place): string | undefined {
  const hits = candidatePaths(path, folders).filter((candidate) => realPath(candidate) !== undefined);
  if (new Set(hits.map(realPath)).size > 1) throw ambiguousPath(path, hits, place);
  return hits[0];
}

export function ambiguousPath(path: string, hits: readonly string[], place?: Place): ConfigError {
  return new ConfigError(`"${path}" could be ${hits.join(' or ')}.`, {
    place,
    hint: 'Write the absolute path of the one that you mean, or run from another folder.',
  });
}

/** As short as it can be for someone in the folder `cwd`. */
export function displayPath(path: string, cwd: string): string {
  const short = relative(cwd, path);
  return short === '' || short.startsWith('../..') || isAbsolute(short) ? path : short;
}
