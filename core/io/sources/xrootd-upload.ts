import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { EventloomError } from '../../errors.js';
import { packagePath } from '../../package-root.js';
import { withoutCredentials } from './location.js';
import { TransferError, withRetries } from './patience.js';
import { askSize, FolderError, runClient, splitUrl } from './xrootd-client.js';

/** Runs an `xrdfs` command on files that are named by what they add to the output's name. */
function command(url: string, verb: 'mv' | 'rm', ...suffixes: string[]): Promise<string> {
  const { server, path, query } = splitUrl(url);
  return runClient('xrdfs', [server, verb, ...suffixes.map((suffix) => path + suffix + query)], url);
}

function succeeds(attempt: Promise<unknown>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  );
}

/** Copies a file to a temporary name beside `url`, which `finish` must rename or remove. */
async function stage(localPath: string, url: string, finish: (suffix: string) => Promise<unknown>): Promise<void> {
  const { server, path, query } = splitUrl(url);
  const suffix = `.${randomBytes(4).toString('hex')}.part`;
  const stagedUrl = `${server}/${path}${suffix}${query}`;
  try {
    await askSize(url).catch((error: unknown) => {
      if (error instanceof FolderError) throw error;
    });
    await withRetries(async () => {
      await runClient('xrdcp', ['--nopbar', '--force', '--path', resolve(localPath), stagedUrl], url);
      const [sent, stored] = [statSync(localPath).size, await askSize(stagedUrl)];
      if (stored !== sent) throw new TransferError(`The server stored ${stored} of ${sent} bytes.`, 'passing');
    });
    await finish(suffix);
  } catch (error) {
    if (!(error instanceof TransferError)) throw error;
    await succeeds(command(url, 'rm', suffix));
    const place = { file: withoutCredentials(url) };
    throw new EventloomError(`The output can't be stored. ${error.message}`, { place, hint: error.hint });
  }
}

async function moveIntoPlace(url: string, suffix: string): Promise<void> {
  try {
    await command(url, 'mv', suffix, '');
  } catch (refusal) {
    // Some storage won't rename onto a file that exists.
    const aside = `${suffix}.old`;
    if (!(await succeeds(askSize(url))) || !(await succeeds(command(url, 'mv', '', aside)))) throw refusal;
    if (await succeeds(command(url, 'mv', suffix, ''))) {
      await succeeds(command(url, 'rm', aside));
      return;
    }
    await command(url, 'mv', aside, '');
    throw refusal;
  }
}

/** A failure leaves an earlier file of that name as it was. */
export function uploadToXRootD(localPath: string, url: string): Promise<void> {
  return stage(localPath, url, (suffix) => moveIntoPlace(url, suffix));
}

/** Stores and removes a small file beside `url`. */
export function probeXRootD(url: string): Promise<void> {
  return stage(packagePath('package.json'), url, (suffix) => command(url, 'rm', suffix));
}
