// Merges meta files or skims into one file, which appears only when it is complete.
import { existsSync } from 'node:fs';
import { Analysis, type Host } from '../core/analysis/analysis.js';
import { decidingKeys } from '../core/analysis/fingerprint.js';
import { Config } from '../core/config/config.js';
import { expandPath, realPath } from '../core/config/paths.js';
import { findFiles } from '../core/datasets/find-files.js';
import { ConfigError } from '../core/errors.js';
import { parseCompression } from '../core/io/write/compression.js';
import type { Logger, RunLogger } from '../core/logger.js';
import { mergeFiles } from '../core/merge/merge-files.js';
import { StagedFiles } from '../core/output/staged-files.js';
import { counted } from '../core/wording.js';
import { shownPath } from './terminal.js';

export interface MergeOptions {
  readonly force?: boolean;
  readonly strict?: boolean;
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

/** Gives what to print. */
export async function mergeOutputs(
  output: string,
  patterns: readonly string[],
  options: MergeOptions,
  host: Host,
  logger: RunLogger,
): Promise<string> {
  const path = expandPath(output);
  logger.isStrict = () => options.strict === true;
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
  try {
    await files.probe();
    const keys = decidingKeys(await Analysis.load(Config.fromObject({}), host));
    const target = {
      stagingPath: files.stagingPath(path),
      shownPath: shownPath(path),
      compression,
      decidingKeys: keys,
    };
    const { histograms, trees } = await mergeFiles(inputs, target, logger);
    await files.commit();
    return [
      `Merged ${counted(inputs.length, 'file')} into ${target.shownPath}`,
      ...(histograms > 0 ? [`  histograms: ${histograms}`] : []),
      ...[...trees].map(([name, entries]) => `  entries of ${name}: ${entries}`),
    ].join('\n');
  } finally {
    files.discard();
  }
}
