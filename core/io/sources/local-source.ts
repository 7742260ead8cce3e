import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { BadFileError, messageOf } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';
import { checkRange } from './check-range.js';
import { stampOf, type Stamp } from './stamp.js';

const MOST_BYTES_PER_CALL = 1 << 30;

function explainFailure(path: string, cause: unknown): BadFileError {
  const place = { file: path };
  switch ((cause as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR':
      return new BadFileError('There is no such file.', { place, cause });
    case 'EACCES':
      return new BadFileError('You have no permission to read this file.', { place, cause });
    default:
      return new BadFileError(`The file can't be read: ${messageOf(cause)}`, { place, cause });
  }
}

/** Reads synchronously: from the page cache that is several times cheaper than a trip through the thread pool. */
export class LocalSource implements ByteSource {
  readonly size: number;
  readonly stamp: Stamp;
  private descriptor: number | undefined;

  constructor(readonly location: string) {
    try {
      // Without O_NONBLOCK, opening a named pipe waits for a writer.
      this.descriptor = openSync(location, constants.O_RDONLY | constants.O_NONBLOCK);
    } catch (error) {
      throw explainFailure(location, error);
    }
    const stats = fstatSync(this.descriptor);
    this.size = stats.size;
    // No program can set `ctime` back.
    this.stamp = stampOf([stats.ino, stats.mtimeMs, stats.ctimeMs], stats.ctimeMs);
    if (stats.isFile()) return;
    closeSync(this.descriptor);
    const place = { file: location };
    throw stats.isDirectory()
      ? new BadFileError('This is a folder, not a file.', { place, hint: 'To read the files in it, add /*.root.' })
      : new BadFileError('This is a pipe or a device, not a file.', { place });
  }

  async read(offset: number, length: number, into?: Uint8Array): Promise<Uint8Array> {
    checkRange(this, offset, length);
    if (this.descriptor === undefined) throw new Error(`${this.location} was read after it was closed.`);
    const bytes = into && into.length >= length ? into.subarray(0, length) : Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length;) {
      let count: number;
      try {
        count = readSync(this.descriptor, bytes, done, Math.min(length - done, MOST_BYTES_PER_CALL), offset + done);
      } catch (error) {
        throw explainFailure(this.location, error);
      }
      if (count === 0) {
        throw new BadFileError('The file was truncated while it was being read.', { place: { file: this.location } });
      }
      done += count;
    }
    return bytes;
  }

  async close(): Promise<void> {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
