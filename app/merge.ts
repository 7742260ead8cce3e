import { existsSync } from 'node:fs';
import { expandPath, realPath } from '../core/config/paths.js';
import { findFiles } from '../core/datasets/find-files.js';
import { ConfigError } from '../core/errors.js';
import { parseCompression } from '../core/io/write/compression.js';
import type { Logger } from '../core/logger.js';
import { mergeFiles } from '../core/merge/merge-files.js';
import { StagedFiles } from '../core/output/staged-files.js';
import { counted } from '../core/wording.js';
import { exitOnSignals, shownPath, terminalLogger } from './terminal.js';

export interface MergeOptions {
  readonly force?: boolean;
  readonly compression?: string;
}

async function findInputs(patterns: readonly string[], logger: Logger): Promise<string[]> {
  const place = { file: 'command line' };
  const inputs = new Map<string, string>();
  for (const text of patterns) {
    for (const file of await findFiles({ place, fileList: [{ text, place, folders: [process.cwd()] }] }, { logger })) {
      const identity = realPath(file) ?? file;
      if (inputs.has(identity)) {
        throw new ConfigError(`${shownPath(file)} is listed twice, so it would count twice.`, {
          hint: 'List it once.',
        });
      }
      inputs.set(identity, file);
    }
  }
  return [...inputs.values()];
}

export async function mergeOutputs(output: string, patterns: readonly string[], options: MergeOptions): Promise<void> {
  const [path, logger] = [expandPath(output), terminalLogger()];
  const compression = options.compression === undefined ? undefined : parseCompression(options.compression);
  const inputs = await findInputs(patterns, logger);
  const parquet = [path, ...inputs].find((name) => /\.(parquet|pq)$/i.test(name));
  if (parquet !== undefined) {
    throw new ConfigError(`Only ROOT files are merged, and ${shownPath(parquet)} is Parquet.`, {
      hint: 'pyarrow, pandas and awkward read a list of Parquet files as one table.',
    });
  }
  const files = new StagedFiles(inputs);
  files.declare(path);
  // With the output forgotten, "merge *.root" would overwrite the first input.
  if (!options.force && existsSync(path)) {
    throw new ConfigError(`The output ${shownPath(path)} exists.`, {
      hint: 'The output comes first, and then the inputs. To replace it, add --force.',
    });
  }
  exitOnSignals();
  try {
    await files.probe();
    const target = { stagingPath: files.stagingPath(path), shownPath: shownPath(path), compression };
    const { histograms, trees } = await mergeFiles(inputs, target, logger);
    await files.commit();
    console.log(`Merged ${counted(inputs.length, 'file')} into ${target.shownPath}`);
    if (histograms > 0) console.log(`  histograms: ${histograms}`);
    for (const [name, entries] of trees) console.log(`  entries of ${name}: ${entries}`);
  } finally {
    files.discard();
  }
}
