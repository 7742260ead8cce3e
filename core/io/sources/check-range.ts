import { BadFileError } from '../../errors.js';
import type { ByteSource } from '../byte-source.js';

/** Offsets and lengths come from the file itself, so one that lies outside it means damage. */
export function checkRange({ location, size }: ByteSource, offset: number, length: number): void {
  const place = { file: location };
  if (!Number.isSafeInteger(offset) || !Number.isSafeInteger(length) || offset < 0 || length < 0) {
    throw new BadFileError(`The file is corrupt: it refers to ${length} bytes at position ${offset}.`, { place });
  }
  if (offset + length > size) {
    throw new BadFileError(
      `The file is truncated: it has ${size} bytes, but refers to data up to ${offset + length}.`,
      {
        place,
        hint: 'Copy it again, or check that the job that wrote it finished.',
      },
    );
  }
}
