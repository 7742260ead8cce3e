import { fileURLToPath } from 'node:url';
import type { ByteSource } from '../byte-source.js';
import { LocalSource } from './local-source.js';

export function isRemote(location: string): boolean {
  return /^(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

/** Opens a path or a URL. */
export async function openByteSource(location: string): Promise<ByteSource> {
  return new LocalSource(/^file:\/\//i.test(location) ? fileURLToPath(location) : location);
}

export async function sizeOf(location: string): Promise<number> {
  const source = await openByteSource(location);
  await source.close();
  return source.size;
}

/** Copies a finished local file to a `root://` URL. */
export async function upload(localPath: string, url: string): Promise<void> {
  throw new Error(`${localPath} can't be copied to ${url} yet.`);
}
