import { statSync } from 'node:fs';
import type { Config } from '../core/config/config.js';
import { readFileBytes } from '../core/config/text-file.js';
import { recognizeFormat } from '../plugins/model/recognize-format.js';
import { externalDataFiles } from '../plugins/onnx/external-data.js';

function weightsBeside(path: string): string[] {
  try {
    const bytes = statSync(path).isFile() ? readFileBytes(path) : undefined;
    return bytes && recognizeFormat(bytes) === 'onnx' ? externalDataFiles(bytes, path) : [];
  } catch {
    // It is no model.
    return [];
  }
}

/** The files that a config names without holding their text, and the files of weights that those name in turn. */
export function namedFiles(config: Config): string[] {
  const paths = new Set(config.inputs().flatMap(({ path, isConfig }) => (isConfig ? [] : path)));
  return [...paths].flatMap((path) => [path, ...weightsBeside(path)]);
}
