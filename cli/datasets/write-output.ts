import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { realPath } from '../../core/config/paths.js';
import { ConfigError, EventloomError, messageOf } from '../../core/errors.js';

export async function writeOutput(path: string, text: string, inputs: readonly string[]): Promise<void> {
  if (inputs.some((input) => realPath(input) === (realPath(path) ?? path))) {
    throw new ConfigError(`${path} is also an input.`, { hint: 'Choose another name for the output.' });
  }
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, text);
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw new EventloomError(`Cannot write ${path}: ${messageOf(cause)}`, { cause });
  }
}
