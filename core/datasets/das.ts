import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { readTextFile } from '../config/text-file.js';
import { ConfigError, EventloomError, messageOf, type Place } from '../errors.js';
import type { Logger } from '../logger.js';
import { sha256 } from '../sha256.js';

const DATASET_NAME = /^(\/[\w.+-]+){3}$/;
const TIMEOUT_MS = 300_000;

/** Where the cache has no answer: to ask and `keep` it there, only to `ask`, or to `recall` and so to fail. */
export type DasUse = 'keep' | 'ask' | 'recall';

interface DasOptions {
  readonly use: DasUse;
  readonly cacheFolder: string;
  readonly redirector: string;
  readonly logger: Logger;
}

function fileNamesIn(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /^\/\S+$/.test(line));
}

async function askDas(name: string, cacheFile: string, place: Place): Promise<string[]> {
  const query = `file dataset=${name}${name.endsWith('/USER') ? ' instance=prod/phys03' : ''}`;
  let printed: string;
  try {
    const options = { timeout: TIMEOUT_MS, maxBuffer: 2 ** 28, env: process.env };
    printed = (await promisify(execFile)('dasgoclient', ['-query', query], options)).stdout;
  } catch (cause) {
    const { code, stdout = '', stderr = '' } = cause as { code?: unknown; stdout?: string; stderr?: string };
    if (code === 'ENOENT') {
      throw new EventloomError(`dasgoclient is needed to find the files of ${name}, and it is not on the PATH.`, {
        place,
        hint: `Source /cvmfs/cms.cern.ch/cmsset_default.sh, or list the files in the manifest, or copy ${cacheFile} from a machine that has it.`,
      });
    }
    const said = `${stderr}\n${stdout}`.trim().split('\n')[0] || messageOf(cause);
    throw new EventloomError(`dasgoclient failed for ${name}: ${said}`, {
      place,
      hint: 'It needs a grid proxy: voms-proxy-init -voms cms.',
      cause,
    });
  }
  const files = [...new Set(fileNamesIn(printed))].sort();
  if (files.length > 0) return files;
  throw new ConfigError(`DAS knows no file of ${name}.`, {
    place,
    hint: printed.trim().split('\n')[0] || 'Check the name.',
  });
}

/** The URLs of a CMS dataset's files. An answer is kept until its file in the cache is deleted. */
export async function dasFiles(
  name: string,
  place: Place,
  { use, cacheFolder, redirector, logger }: DasOptions,
): Promise<string[]> {
  if (!DATASET_NAME.test(name))
    throw new ConfigError(`"${name}" is not a DAS name.`, { place, hint: 'It has the form /Primary/Processed/TIER.' });
  const digest = sha256(name).slice(0, 16);
  const cacheFile = join(cacheFolder, `${name.split('/')[1].slice(0, 100)}-${digest}.txt`);
  let files = existsSync(cacheFile) ? fileNamesIn(readTextFile(cacheFile)) : [];
  if (files.length === 0 && use === 'recall')
    throw new EventloomError(`DAS has not been asked for ${name}.`, { place });
  const isNew = files.length === 0;
  if (isNew) files = await askDas(name, cacheFile, place);
  if (isNew && use === 'keep') {
    try {
      mkdirSync(dirname(cacheFile), { recursive: true });
      writeFileSync(`${cacheFile}.${process.pid}`, `# das:${name}\n${files.join('\n')}\n`);
      renameSync(`${cacheFile}.${process.pid}`, cacheFile);
    } catch (error) {
      logger.info(`The answer of DAS cannot be kept in ${cacheFolder}: ${messageOf(error)}`);
    }
  }
  return files.map((file) => redirector + file);
}
