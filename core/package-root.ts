import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This module is one level down both as source (core/) and in the bundle (dist/).
const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** A file that ships with the package, such as `cfg/...` or `dist/worker.cjs`. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
