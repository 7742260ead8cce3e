import { ConfigError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { HttpFile } from './http-file.js';
import { isXRootD, withoutCredentials } from './location.js';
import { withRetries } from './patience.js';
import { explainTransfer, type RemoteFile, RemoteSource } from './remote-source.js';
import { askSize } from './xrootd-client.js';
import { openXRootDFile } from './xrootd-file.js';

function openFile(url: string): Promise<RemoteFile> {
  if (isXRootD(url)) return openXRootDFile(url);
  const place = { file: withoutCredentials(url) };
  const address = url.replace(/^dav(?=s?:)/i, 'http');
  if (!/^https?:/i.test(address)) {
    throw new ConfigError("This kind of URL can't be read.", { place, hint: 'Use root://, https:// or http://.' });
  }
  if (!URL.canParse(address)) {
    const hint = 'In a password, write "/" as %2F, "?" as %3F and "#" as %23.';
    throw new ConfigError('This is not a valid URL.', { place, hint });
  }
  return HttpFile.open(new URL(address));
}

async function persistently<T>(url: string, attempt: () => Promise<T>): Promise<T> {
  try {
    return await withRetries(attempt);
  } catch (error) {
    throw explainTransfer(error, withoutCredentials(url));
  }
}

export async function openRemote(url: string): Promise<ByteSource> {
  return new RemoteSource(withoutCredentials(url), await persistently(url, () => openFile(url)));
}

export function sizeOfRemote(url: string): Promise<number> {
  return persistently(url, async () => {
    if (isXRootD(url)) return askSize(url);
    const file = await openFile(url);
    file.close();
    return file.size;
  });
}
