// A file of values: the signature; for each value its length, a CRC-32 of all values so far, and its bytes in V8's
// serialization; and at the end the length of the file.
import { randomBytes } from 'node:crypto';
import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { EventloomError } from '../../core/errors.js';
import { writeFault } from '../../core/io/write/output-file.js';

/** It ends in the version of the format. */
const SIGNATURE = Buffer.from('EVLOOM01');
const FRAME_BYTES = 8;

export class DamagedFileError extends EventloomError {
  override name = 'DamagedFileError';
}

export const damaged = (file: string, why: string): DamagedFileError =>
  new DamagedFileError(`This file ${why}.`, { place: { file } });

/** Writes under a temporary name, so that the file is either whole or absent. */
export class RecordWriter {
  private readonly temporary: string;
  private descriptor?: number;
  private checksum = 0;
  private size = 0;

  constructor(private readonly stem: string) {
    this.temporary = `${stem}.${randomBytes(4).toString('hex')}.tmp`;
    // Private, since a plan may hold URLs with credentials.
    this.descriptor = this.attempt(() => openSync(this.temporary, 'wx', 0o600));
    this.write(SIGNATURE);
  }

  append(value: unknown): void {
    const bytes = serialize(value);
    const frame = Buffer.alloc(FRAME_BYTES);
    frame.writeUInt32LE(bytes.length);
    frame.writeUInt32LE((this.checksum = crc32(bytes, this.checksum)), 4);
    this.write(frame);
    this.write(bytes);
  }

  publish(path: string): void {
    const ending = Buffer.alloc(FRAME_BYTES);
    ending.writeDoubleLE(this.size + FRAME_BYTES);
    this.write(ending);
    this.attempt(() => {
      fsyncSync(this.descriptor!);
      this.close();
      renameSync(this.temporary, path);
    });
  }

  /** Does nothing after `publish`. */
  discard(): void {
    rmSync(this.temporary, { force: true });
    this.close();
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private write(bytes: Buffer): void {
    this.attempt(() => writeFileSync(this.descriptor!, bytes));
    this.size += bytes.length;
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeFault(error, this.stem);
    }
  }
}

/** The bytes of each value, checked. A file of the wrong length is refused before the first. */
export function* readRecords(path: string): Generator<Buffer> {
  const descriptor = openSync(path, 'r');
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0, count; done < length; done += count) {
      count = readSync(descriptor, bytes, done, Math.min(length - done, 2 ** 30), position + done);
      if (count === 0) throw damaged(path, 'is cut short');
    }
    return bytes;
  };
  try {
    if (!read(0, SIGNATURE.length).equals(SIGNATURE)) throw damaged(path, 'is damaged, or of another version');
    const { size } = fstatSync(descriptor);
    const end = size - FRAME_BYTES;
    if (read(end, FRAME_BYTES).readDoubleLE() !== size) throw damaged(path, 'is cut short');
    for (let position = SIGNATURE.length, checksum = 0; position < end;) {
      const frame = read(position, FRAME_BYTES);
      const length = frame.readUInt32LE();
      position += FRAME_BYTES + length;
      const bytes = length > 0 && position <= end ? read(position - length, length) : undefined;
      if (!bytes || (checksum = crc32(bytes, checksum)) !== frame.readUInt32LE(4)) throw damaged(path, 'is damaged');
      yield bytes;
    }
  } finally {
    closeSync(descriptor);
  }
}
