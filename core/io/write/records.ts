// The fixed structures of a ROOT file: its header, keys, directories and list of free space.
import { ByteWriter, stringSize } from './byte-writer.js';

export const FIRST_RECORD = 100;
export const DIRECTORY_SIZE = 60;
export const UUID_SIZE = 16;
/** Positions beyond this are stored in 8 bytes. */
export const BIG_FILE = 2_000_000_000;

/** The release whose class versions we write. */
const ROOT_VERSION = 62400;
const KEY_VERSION = 4;
const DIRECTORY_VERSION = 5;
const UUID_VERSION = 1;
const CYCLE = 1;
/** Added to the version of a structure whose positions take 8 bytes. */
const WIDE = 1000;
/** 1 January 1995, the first day of ROOT's calendar: a true date would make equal contents give different files. */
const DATE = (1 << 22) | (1 << 17);

export interface KeyName {
  readonly className: string;
  readonly name: string;
  readonly title: string;
  readonly wide: boolean;
  /** Bytes that the class adds to its key. */
  readonly extraLength?: number;
}

export interface Key {
  readonly label: KeyName;
  readonly position: number;
  readonly directoryPosition: number;
  readonly storedLength: number;
  readonly objectLength: number;
}

export function keyLength({ className, name, title, wide, extraLength = 0 }: KeyName): number {
  return (wide ? 34 : 26) + stringSize(className) + stringSize(name) + stringSize(title) + extraLength;
}

export function writeKey(out: ByteWriter, key: Key): ByteWriter {
  const { className, name, title, wide } = key.label;
  const length = keyLength(key.label);
  out.int32(length + key.storedLength).int16(KEY_VERSION + (wide ? WIDE : 0));
  out.int32(key.objectLength).int32(DATE).int16(length).int16(CYCLE);
  out.seek(key.position, wide).seek(key.directoryPosition, wide);
  return out.string(className).string(name).string(title);
}

export interface Extent {
  readonly position: number;
  readonly length: number;
}

/** `own` is the directory's key up to where this record begins. */
export function encodeDirectory(own: Extent, parentPosition: number, keys: Extent, uuid: Uint8Array): Uint8Array {
  const wide = keys.position > BIG_FILE;
  const out = new ByteWriter(0, DIRECTORY_SIZE);
  out.int16(DIRECTORY_VERSION + (wide ? WIDE : 0));
  out.int32(DATE).int32(DATE).int32(keys.length).int32(own.length);
  out.seek(own.position, wide).seek(parentPosition, wide).seek(keys.position, wide);
  out.int16(UUID_VERSION).values(uuid);
  return out.zeros(DIRECTORY_SIZE - out.length).bytes();
}

/** The one free segment, which begins at the end of the file. Its size does not depend on where that is. */
export function encodeFreeSegment(end: number, wide: boolean): Uint8Array {
  const last = wide ? end + BIG_FILE : BIG_FILE;
  const out = new ByteWriter().int16(1 + (wide ? WIDE : 0));
  return out.seek(end, wide).seek(last, wide).bytes();
}

interface FileHeader {
  readonly end: number;
  readonly free: Extent;
  readonly streamerInfo: Extent;
  readonly nameLength: number;
  readonly compression: number;
  readonly uuid: Uint8Array;
}

export function encodeFileHeader({ end, free, streamerInfo, nameLength, compression, uuid }: FileHeader): Uint8Array {
  const wide = end > BIG_FILE;
  const out = new ByteWriter().values(Buffer.from('root'));
  out.int32(ROOT_VERSION + (wide ? 1_000_000 : 0)).int32(FIRST_RECORD);
  out.seek(end, wide).seek(free.position, wide).int32(free.length).int32(1).int32(nameLength);
  out.uint8(wide ? 8 : 4).int32(compression);
  out.seek(streamerInfo.position, wide).int32(streamerInfo.length);
  return out.int16(UUID_VERSION).values(uuid).bytes();
}
