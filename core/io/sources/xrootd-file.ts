import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LocalSource } from './local-source.js';
import { changedOnServer, closed, TransferError } from './patience.js';
import type { RemoteFile } from './remote-source.js';
import { askAbout, askSize, findPreloadLibrary, runClient } from './xrootd-client.js';
import { XRootDReader } from './xrootd-reader.js';

function readInPlace(url: string, library: string, size: number): RemoteFile {
  let reader: XRootDReader | undefined;
  let isClosed = false;
  return {
    size,
    async fetch(offset, length) {
      // A new reader opens the file afresh, and must not go on in another one of that name.
      if (reader?.failure && (await askSize(url)) !== size) throw changedOnServer();
      if (isClosed) throw closed();
      if (!reader || reader.failure) reader = new XRootDReader(url, library);
      const bytes = await reader.read(offset, length);
      if (bytes.length === length) return bytes;
      throw new TransferError(`The server sent ${bytes.length} of ${length} bytes.`, 'passing');
    },
    close() {
      isClosed = true;
      reader?.end(closed());
    },
  };
}

async function readCopy(url: string): Promise<RemoteFile> {
  const folder = mkdtempSync(join(tmpdir(), 'eventloom-'));
  try {
    const path = join(folder, 'copy');
    await runClient('xrdcp', ['--nopbar', url, path], url);
    const copy = new LocalSource(path);
    return { size: copy.size, fetch: (offset, length) => copy.read(offset, length), close: () => void copy.close() };
  } finally {
    // The open file lives on without a name, so nothing is left behind however the run ends.
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Reads only the ranges that are wanted, or a temporary copy where the client has no POSIX library. */
export async function openXRootDFile(url: string): Promise<RemoteFile> {
  const library = findPreloadLibrary(url);
  const { size, stamp } = await askAbout(url);
  return { ...(library ? readInPlace(url, library, size) : await readCopy(url)), stamp };
}
