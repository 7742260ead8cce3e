// Each copy lies at its original's whole path below one folder, so that files which name each other still can.
import { constants, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EventloomError } from '../../core/errors.js';
import { sha256 } from '../../core/sha256.js';

const MOST_GIGABYTES = 2;

const hashOf = (path: string): string => sha256(readFileSync(path));

/** From the nearest up to the root. */
export function foldersAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...foldersAbove(parent)];
}

/** The files among these paths, and those in the folders among them. */
export function filesIn(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) =>
    statSync(path).isDirectory() ? filesIn(readdirSync(path).map((name) => join(path, name))) : path,
  );
  return [...new Set(files)];
}

/** Gives the hash of each. */
export function freezeFiles(files: readonly string[], into: string): Record<string, string> {
  if (files.reduce((sum, file) => sum + statSync(file).size, 0) > MOST_GIGABYTES * 1e9) {
    throw new EventloomError(`The files that the config names exceed the ${MOST_GIGABYTES} GB that a run freezes.`, {
      hint: 'A plugin can take a path with text() in place of inputPath(), and that is not copied.',
    });
  }
  const freeze = (file: string): string => {
    const copy = join(into, file);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(file, copy, constants.COPYFILE_FICLONE);
    return hashOf(copy);
  };
  return Object.fromEntries(files.map((file) => [file, freeze(file)]));
}

export function checkFrozenFiles(hashes: Readonly<Record<string, string>>, folder: string): void {
  for (const [original, hash] of Object.entries(hashes)) {
    const file = join(folder, original);
    if (existsSync(file) && hashOf(file) === hash) continue;
    throw new EventloomError('This frozen file has been changed or removed since the run began.', {
      place: { file },
      hint: 'Results of two analyses are not mixed. Edit the original, and begin anew with "eventloom run".',
    });
  }
}
