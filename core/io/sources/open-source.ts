import { fileURLToPath } from 'node:url';
import { ConfigError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { LocalSource } from './local-source.js';
import { isRemote, isXRootD, withoutCredentials } from './location.js';

export { isRemote, withoutCredentials };

function pathOf(location: string): string {
  if (!/^file:\//i.test(location)) return location;
  try {
    return fileURLToPath(location);
  } catch (cause) {
    const hint = 'Write file:///folder/name.root, or the plain path.';
    throw new ConfigError('This is not a valid file URL.', { place: { file: location }, hint, cause });
  }
}

/** Opens a path or a URL. The source's `location` is free of credentials. */
export async function openByteSource(location: string): Promise<ByteSource> {
  if (isRemote(location)) return (await import('./open-remote.js')).openRemote(location);
  return new LocalSource(pathOf(location));
}

export async function sizeOf(location: string): Promise<number> {
  if (isRemote(location)) return (await import('./open-remote.js')).sizeOfRemote(location);
  const source = await openByteSource(location);
  await source.close();
  return source.size;
}

async function uploader(url: string): Promise<typeof import('./xrootd-upload.js')> {
  if (isXRootD(url)) return import('./xrootd-upload.js');
  const place = { file: withoutCredentials(url) };
  throw new ConfigError("An output can't be written to this kind of URL.", { place, hint: 'Use a path or root://.' });
}

/** Finds out before a run whether its output could be stored at this URL. */
export async function checkUpload(url: string): Promise<void> {
  await (await uploader(url)).probeXRootD(url);
}

/** Copies a finished local file to a `root://` URL, making folders and replacing what is there. */
export async function upload(localPath: string, url: string): Promise<void> {
  await (await uploader(url)).uploadToXRootD(localPath, url);
}
