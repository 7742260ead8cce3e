// The files that an input names in turn.
import { statSync } from 'node:fs';
import { readFileBytes } from '../core/config/text-file.js';
import { recognizeFormat } from '../plugins/model/recognize-format.js';
import { externalDataFiles } from '../plugins/onnx/external-data.js';

/** Those in which a large ONNX model keeps its weights. */
export function weightsBeside(path: string): string[] {
  try {
    const bytes = statSync(path).isFile() && !/\.(json|txt|root)(\.gz)?$/.test(path) ? readFileBytes(path) : undefined;
    return bytes && recognizeFormat(bytes) === 'onnx' ? externalDataFiles(bytes, path) : [];
  } catch {
    // It is no model.
    return [];
  }
}
