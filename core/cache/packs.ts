// A pack is a file of items that is written once. It ends in an index, with the place and the CRC-32 of each item,
// and then the index's own length and CRC. So a pack that is cut short or damaged is found out, and none needs a lock.
import { randomBytes } from 'node:crypto';
import { closeSync, fstatSync, futimesSync, mkdirSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { ifPossible } from '../if-possible.js';

const FOOTER_BYTES = 8;

type Place = readonly [offset: number, length: number, checksum: number];

/** A pack that was copied to another shelf does not pass. */
const checksumOfIndex = (index: Uint8Array, path: string): number => crc32(index, crc32(basename(dirname(path))));

/** Finer than the time that the system gives a file. */
function touch(descriptor: number): void {
  const now = Date.now() / 1000;
  ifPossible(() => futimesSync(descriptor, now, now));
}

/** It stays readable while it is open, even if another run removes it. */
export class PackReader {
  /** Unset if it is damaged. */
  readonly places?: ReadonlyMap<string, Place>;
  private readonly descriptor: number;
  private isTouched = false;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, 'r');
    this.places = this.readIndex();
  }

  /** False if the item is damaged. `target` has its length. */
  read([offset, , checksum]: Place, target: Uint8Array): boolean {
    if (!this.isTouched) touch(this.descriptor);
    this.isTouched = true;
    return this.readAt(offset, target) && crc32(target) === checksum;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readIndex(): Map<string, Place> | undefined {
    const [end, footer] = [fstatSync(this.descriptor).size - FOOTER_BYTES, Buffer.alloc(FOOTER_BYTES)];
    const length = end > 0 && this.readAt(end, footer) ? footer.readUInt32LE() : 0;
    if (length === 0 || length > end) return undefined;
    const index = Buffer.allocUnsafe(length);
    if (!this.readAt(end - length, index) || checksumOfIndex(index, this.path) !== footer.readUInt32LE(4))
      return undefined;
    return new Map(JSON.parse(index.toString()) as [string, Place][]);
  }

  private readAt(offset: number, target: Uint8Array): boolean {
    for (let done = 0, count; done < target.length; done += count) {
      count = ifPossible(() => readSync(this.descriptor, target, done, target.length - done, offset + done));
      if (!count) return false;
    }
    return true;
  }
}

export class PackWriter {
  /** Until it is published. */
  readonly partPath: string;
  bytes = 0;
  private readonly places = new Map<string, Place>();
  private descriptor: number | undefined;

  /** Names sort by their age. */
  constructor(shelf: string, ending: string) {
    this.partPath = join(shelf, `${Date.now().toString(36)}-${randomBytes(6).toString('hex')}${ending}.part`);
    mkdirSync(shelf, { recursive: true });
    this.descriptor = openSync(this.partPath, 'wx');
  }

  /** The item is its parts, end to end. */
  add(key: string, parts: readonly Uint8Array[]): void {
    if (this.places.has(key)) return;
    const offset = this.bytes;
    let checksum = 0;
    for (const part of parts.filter(({ length }) => length > 0)) {
      this.write(part);
      checksum = crc32(part, checksum);
    }
    this.places.set(key, [offset, this.bytes - offset, checksum]);
  }

  publish(): void {
    const [index, footer] = [Buffer.from(JSON.stringify([...this.places])), Buffer.alloc(FOOTER_BYTES)];
    footer.writeUInt32LE(index.length);
    footer.writeUInt32LE(checksumOfIndex(index, this.partPath), 4);
    this.write(Buffer.concat([index, footer]));
    touch(this.descriptor!);
    this.close();
    renameSync(this.partPath, this.partPath.slice(0, -'.part'.length));
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private write(bytes: Uint8Array): void {
    writeFileSync(this.descriptor!, bytes);
    this.bytes += bytes.length;
  }
}
