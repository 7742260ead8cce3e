// Objects of any class, read by jsroot from bytes that we have fetched, checked and decompressed.
import { addUserStreamer, reconstructObject, TBuffer, type TFile } from 'jsroot/io';
import { messageOf } from '../../errors.js';
import { decompress } from '../codecs/blocks.js';
import { Damage } from '../damage.js';
import type { ClassDescription, MemberDescription, RootObject } from './class-description.js';
import type { Key, StoredRecord } from './key.js';

/** Where jsroot would print a complaint and carry on, this stops. */
class StrictBuffer extends TBuffer {
  constructor(key: Key, bytes: Uint8Array, file: TFile) {
    super(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, file);
    this.fTagOffset = key.headerBytes;
  }

  override checkByteCount(header: { bytecnt?: number; off: number }, className?: string): boolean {
    if (header.bytecnt !== undefined && this.o > header.off + header.bytecnt) {
      throw new Damage(`a ${className} is longer than it declares`);
    }
    return super.checkByteCount(header);
  }

  override readFastArray(length: number, type: number): unknown {
    if (length > this.remain()) throw new Damage('an array is longer than its record');
    return super.readFastArray(length, type);
  }
}

/** jsroot does not export its file class, but hands a blank instance to the streamers of `reconstructObject`. */
function blankFile(): TFile {
  addUserStreamer('BlankFile', (buffer, object) => Object.assign(object, { file: buffer.fFile }));
  const nothing = new DataView(new ArrayBuffer(4));
  return (reconstructObject('BlankFile', nothing, nothing) as { file: TFile }).file;
}

/** Runs jsroot, which reports some damage only to the console, and the rest by whatever error it runs into. */
function strictly<T>(read: () => T): T {
  const { error, warn } = console;
  console.error = (...parts: unknown[]) => {
    throw new Damage(parts.map(messageOf).join(': '));
  };
  console.warn = () => undefined;
  try {
    return read();
  } catch (cause) {
    throw new Damage(messageOf(cause), { cause });
  } finally {
    Object.assign(console, { error, warn });
  }
}

/** The list also holds rules for schema evolution, and jsroot leaves blank whatever it does not know. */
function isWhole(entry: Partial<ClassDescription> | null): entry is ClassDescription {
  const members: unknown = entry?.fElements?.arr;
  const isMember = (member: Partial<MemberDescription> | null): boolean =>
    [member?._typename, member?.fName, member?.fTitle, member?.fTypeName].every((text) => typeof text === 'string') &&
    member?.fMaxIndex !== undefined;
  return typeof entry?.fName === 'string' && Array.isArray(members) && members.every(isMember);
}

/** The classes that one file describes. */
export class Streamers {
  readonly classes: readonly ClassDescription[];
  private readonly file = blankFile();

  constructor({ key, stored }: StoredRecord) {
    const bytes = decompress(stored, key.uncompressedBytes);
    strictly(() => this.file.extractStreamerInfos(new StrictBuffer(key, bytes, this.file)));
    const listed = (this.file.fStreamerInfos?.arr ?? []) as (Partial<ClassDescription> | null)[];
    this.classes = listed.filter(isWhole);
  }

  readObject(key: Key, bytes: Uint8Array): RootObject {
    const buffer = new StrictBuffer(key, bytes, this.file);
    const object = {};
    buffer.mapObject(1, object);
    return strictly(() => buffer.classStreamer(object, key.className) as RootObject);
  }
}

let latest: { readonly record: StoredRecord; readonly streamers: Streamers } | undefined;

/** The files of a chain mostly describe the same classes, which are then parsed once. */
export function parseStreamers(record: StoredRecord): Streamers {
  if (!latest || Buffer.compare(latest.record.stored, record.stored) !== 0) {
    latest = { record, streamers: new Streamers(record) };
  }
  return latest.streamers;
}
