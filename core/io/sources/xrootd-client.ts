import { spawn } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ConfigError } from '../../errors.js';
import { withoutCredentials } from './location.js';
import { silence, timeoutSeconds, TransferError } from './patience.js';
import { stampOf, type Stamp } from './stamp.js';

export const CREDENTIALS_HINT = 'Check your grid proxy (voms-proxy-info), your token or your Kerberos ticket.';

/** A URL in the parts that `xrdfs` takes. */
export function splitUrl(url: string): { server: string; path: string; query: string } {
  const [, server, path, query] = /^([^/]*\/\/[^/?]*)\/?([^?]*)(.*)$/s.exec(url) ?? [];
  return { server, path, query };
}

/** Not a bad file, which a run might skip: without the client, no file could be read. */
function findProgram(name: string, url: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const program = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (program) return program;
  throw new ConfigError(`root:// needs the XRootD client, and "${name}" is not on the PATH.`, {
    place: { file: withoutCredentials(url) },
    hint: "Install it (xrootd-client with apt or dnf, xrootd with conda or brew), or use the file's https:// address.",
  });
}

/** The client's library that lets an ordinary program read URLs, from the same installation as its commands. */
export function findPreloadLibrary(url: string): string | undefined {
  const prefix = dirname(dirname(realpathSync(findProgram('xrdcp', url))));
  if (process.platform !== 'linux') return undefined;
  const multiarch = `lib/${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  for (const folder of ['lib64', multiarch, 'lib'].map((name) => join(prefix, name))) {
    const name = existsSync(folder) && readdirSync(folder).find((file) => file.startsWith('libXrdPosixPreload.so'));
    // LD_PRELOAD has no way to quote these.
    if (name && !/[ :]/.test(folder)) return join(folder, name);
  }
  return undefined;
}

/** The client would keep trying for half an hour. We retry ourselves, unless the user has set its variables. */
export function clientEnvironment(): NodeJS.ProcessEnv {
  const seconds = String(Math.ceil(timeoutSeconds()));
  return {
    XRD_CONNECTIONRETRY: '1',
    XRD_CONNECTIONWINDOW: seconds,
    XRD_STREAMTIMEOUT: seconds,
    XRD_TIMEOUTRESOLUTION: '1',
    ...process.env,
  };
}

function explainOutput(output: string, url: string): TransferError {
  let said = /\[(?:ERROR|FATAL)\] *(.*)/.exec(output)?.[1] ?? output.trim().split('\n')[0];
  said = said.replace(/\S+:\/\/\S+/g, withoutCredentials).replace(/\?\S+/g, '?***');
  for (const field of splitUrl(url).query.slice(1).split('&')) {
    const value = field.slice(field.indexOf('=') + 1);
    if (value.length > 3) said = said.replaceAll(value, '***');
  }
  said = said.replace(/[\s\0.]+$/, '') || 'no reason given';
  if (said.includes('[3011]')) return new TransferError(`There is no such file (${said}).`, 'lasting');
  if (/relative path/i.test(said)) {
    return new TransferError(
      'The server takes no relative path.',
      'lasting',
      'Write two slashes after its name: root://server//path.',
    );
  }
  if (/\[3010\]|\[3030\]|auth failed|login failed/i.test(said)) {
    return new TransferError(`The server refuses access (${said}).`, 'lasting', CREDENTIALS_HINT);
  }
  const isLasting = /\[30(0[0-2]|09|1[3568]|2[15])\]|invalid address/i.test(said);
  return new TransferError(`XRootD failed (${said}).`, isLasting ? 'lasting' : 'passing');
}

/** Runs a command of the installed client, which knows the user's credentials, and returns what it printed. */
export function runClient(name: 'xrdcp' | 'xrdfs', args: readonly string[], url: string): Promise<string> {
  return new Promise((resolve, reject) => {
    // A copy may rightly take hours; there the client's own time-outs notice a silent server.
    const timeout = name === 'xrdfs' ? Math.ceil(timeoutSeconds() * 1000) : undefined;
    const env = clientEnvironment();
    const child = spawn(findProgram(name, url), args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
    const timer = timeout === undefined ? undefined : setTimeout(() => child.kill('SIGKILL'), timeout);
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk: Buffer) => (output += String(chunk)));
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      reject(new TransferError(`"${name}" can't be started (${code}).`, 'lasting'));
    });
    child.on('close', (status) => {
      clearTimeout(timer);
      if (status === 0) resolve(output);
      else reject(child.killed ? silence() : explainOutput(output, url));
    });
  });
}

export class FolderError extends TransferError {
  constructor() {
    super('This is a folder, not a file.', 'lasting');
  }
}

export async function askAbout(url: string): Promise<{ size: number; stamp?: Stamp }> {
  const { server, path, query } = splitUrl(url);
  const output = await runClient('xrdfs', [server, 'stat', path + query], url);
  if (/^Flags:.*IsDir/m.test(output)) throw new FolderError();
  const size = /^Size:\s*(\d+)/m.exec(output)?.[1];
  if (size === undefined) throw new TransferError("The server won't tell the file's size.", 'lasting');
  const modified = /^MTime:\s*(\S+) (\S+)/m.exec(output)?.slice(1).join('T');
  return { size: Number(size), stamp: modified ? stampOf([modified], Date.parse(`${modified}Z`)) : undefined };
}

export const askSize = async (url: string): Promise<number> => (await askAbout(url)).size;
