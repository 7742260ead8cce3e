// Writes a text file whole or not at all.
import { writeFileSync } from 'node:fs';
import { writeFault } from '../core/io/write/output-file.js';
import { StagedFiles } from '../core/output/staged-files.js';

export async function writeOutput(path: string, text: string, inputs: readonly string[]): Promise<void> {
  const files = new StagedFiles(inputs);
  const staging = files.stagingPath(path);
  try {
    writeFileSync(staging, text);
  } catch (error) {
    files.discard();
    throw writeFault(error, path);
  }
  await files.commit();
}
