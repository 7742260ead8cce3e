import type { Cursor } from './cursor.js';

/** Keys and folders of a version above this hold 64-bit positions. */
export const WIDE_VERSION = 1000;

/** The header of every record in a ROOT file. */
export interface Key {
  /** Of the header and the stored contents together. */
  readonly totalBytes: number;
  readonly headerBytes: number;
  readonly uncompressedBytes: number;
  readonly position: number;
  readonly cycle: number;
  readonly className: string;
  readonly name: string;
  readonly title: string;
}

export interface StoredRecord {
  readonly key: Key;
  /** Without the key, and still compressed. */
  readonly stored: Uint8Array;
}

export function readKeyNumbers(cursor: Cursor): Omit<Key, 'className' | 'name' | 'title'> {
  const totalBytes = cursor.int32();
  const wide = cursor.uint16() > WIDE_VERSION;
  const uncompressedBytes = cursor.int32();
  cursor.skip(4); // date
  const headerBytes = cursor.uint16();
  const cycle = cursor.uint16();
  const position = wide ? cursor.int64() : cursor.uint32();
  cursor.skip(wide ? 8 : 4); // the folder's position
  return { totalBytes, headerBytes, uncompressedBytes, position, cycle };
}

export function readKey(cursor: Cursor): Key {
  return { ...readKeyNumbers(cursor), className: cursor.string(), name: cursor.string(), title: cursor.string() };
}
