import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packagePath } from '../core/package-root.js';
import { sha256 } from '../core/sha256.js';

export const PROGRAM = packagePath('dist', 'eventloom.js');

type Manifest = Partial<Record<'dependencies' | 'optionalDependencies', Record<string, string>>>;

export function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** The entry names the bundle by its content, and so stands for all of the program. */
export function buildHash(): string {
  return sha256(readFileSync(PROGRAM));
}

export function loadedOptionalPackages(): string[] {
  const loaded = Object.keys(createRequire(PROGRAM).cache);
  const optional = Object.keys(manifestOf(packagePath()).optionalDependencies ?? {});
  return optional.filter((name) => loaded.some((path) => path.includes(`/${name}/`)));
}
