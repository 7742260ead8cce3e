import { BadFileError } from '../../errors.js';
import type { ByteRange, ByteSource } from '../byte-source.js';
import { decompress } from '../codecs/blocks.js';
import { Damage, locateDamage } from '../damage.js';
import { Scratches } from '../scratch.js';
import { Cursor } from './cursor.js';
import { readKey, WIDE_VERSION, type Key, type StoredRecord } from './key.js';
import type { Streamers } from './streamers.js';

const WIDE_FILE_VERSION = 1_000_000;
/** Holds the file's header and, unless its name is very long, the top folder's. */
const FIRST_READ_BYTES = 1024;
const FOLDER_HEADER_BYTES = 42;
const UUID_BYTES = 16;
const DEEPEST_FOLDER = 100;

export const isFolder = ({ className }: Key): boolean => className === 'TDirectory' || className === 'TDirectoryFile';

function keyListOf(folderHeader: Uint8Array): ByteRange {
  const cursor = new Cursor(folderHeader);
  const wide = cursor.uint16() > WIDE_VERSION;
  cursor.skip(8); // dates
  const length = cursor.int32();
  cursor.skip(wide ? 20 : 12); // the name's length, its own position and its parent's
  return { offset: wide ? cursor.int64() : cursor.uint32(), length };
}

/** The container format: folders of keys, each of which locates one record. */
export class RootFile {
  private readonly folders = new Map<number, Promise<Key[]>>();
  private loadedStreamers?: Promise<Streamers>;

  private constructor(
    readonly source: ByteSource,
    /** For the columns that are read from it. */
    readonly scratches: Scratches,
    /** In hexadecimal. Some writers leave it blank. */
    readonly uuid: string | undefined,
    private readonly topKeyList: ByteRange,
    private readonly classDescriptions: ByteRange,
  ) {}

  static async open(source: ByteSource, scratches = new Scratches()): Promise<RootFile> {
    const refuse = (reason: string, hint?: string): BadFileError =>
      new BadFileError(reason, { place: { file: source.location }, hint });
    if (source.size === 0) throw refuse('The file is empty, so it is not a ROOT file');
    const first = await source.read(0, Math.min(source.size, FIRST_READ_BYTES));
    const cursor = new Cursor(first);
    if (cursor.bytes.toString('latin1', 0, 4) !== 'root') throw refuse('This is not a ROOT file');
    try {
      cursor.skip(4);
      const wide = cursor.int32() >= WIDE_FILE_VERSION;
      const position = (): number => (wide ? cursor.int64() : cursor.uint32());
      const begin = cursor.uint32();
      const end = position();
      if (end > source.size) {
        throw refuse(`The file is truncated: it has ${source.size} of its ${end} bytes`, 'Copy or produce it again.');
      }
      cursor.skip(wide ? 16 : 12); // the list of gaps
      const folderAt = begin + cursor.uint32();
      cursor.skip(5); // the width of positions, and the compression
      const classDescriptions = { offset: position(), length: cursor.int32() };
      cursor.skip(2); // the version of the UUID
      const uuid = Buffer.from(cursor.take(UUID_BYTES)).toString('hex');
      const keyList = keyListOf(
        folderAt + FOLDER_HEADER_BYTES <= first.length
          ? first.subarray(folderAt)
          : await source.read(folderAt, FOLDER_HEADER_BYTES),
      );
      if (keyList.offset === 0) {
        throw refuse(
          'The file was never closed: it has no list of its contents',
          'If the program that wrote it has ended, produce it again, or recover it by opening it in ROOT for update.',
        );
      }
      return new RootFile(source, scratches, /^0*$/.test(uuid) ? undefined : uuid, keyList, classDescriptions);
    } catch (error) {
      throw locateDamage(error, source.location, "The file's header");
    }
  }

  /** The newest cycle of everything in the file, by path, with each folder before its contents. */
  async allKeys(): Promise<Map<string, Key>> {
    const all = new Map<string, Key>();
    const visited = new Set<number>();
    const visit = async (folder: Key | undefined, prefix: string, depth: number): Promise<void> => {
      if (depth > DEEPEST_FOLDER) throw new Damage(`folders are nested more than ${DEEPEST_FOLDER} deep`);
      if (folder && visited.has(folder.position)) throw new Damage('a folder is listed twice');
      if (folder) visited.add(folder.position);
      const newest = new Map<string, Key>();
      for (const key of await this.keysIn(folder)) {
        if (key.cycle >= (newest.get(key.name)?.cycle ?? 0)) newest.set(key.name, key);
      }
      for (const [name, key] of newest) {
        all.set(prefix + name, key);
        if (isFolder(key)) await visit(key, `${prefix}${name}/`, depth + 1);
      }
    };
    await visit(undefined, '', 0);
    return all;
  }

  /** The key at `folder/name`, or at `folder/name;cycle` for other than the newest. */
  async findKey(path: string): Promise<Key | undefined> {
    let found: Key | undefined;
    for (const part of path.split('/').filter(Boolean)) {
      if (found && !isFolder(found)) return undefined;
      const keys = await this.keysIn(found);
      found = keys
        .filter(({ name, cycle }) => name === part || `${name};${cycle}` === part)
        .sort((a, b) => b.cycle - a.cycle)[0];
      if (!found) return undefined;
    }
    return found;
  }

  /** The uncompressed contents of a record. */
  async read(key: Key): Promise<Uint8Array> {
    const record = await this.readRecord({ offset: key.position, length: key.totalBytes });
    const sizes = ['totalBytes', 'headerBytes', 'uncompressedBytes'] as const;
    if (sizes.some((size) => record.key[size] !== key[size])) throw new Damage("it disagrees with its folder's list");
    return decompress(record.stored, key.uncompressedBytes);
  }

  /** The file's description of its classes. Most trees need none, and are read without loading jsroot. */
  streamers(): Promise<Streamers> {
    return (this.loadedStreamers ??= import('./streamers.js').then(async ({ parseStreamers }) =>
      parseStreamers(await this.readRecord(this.classDescriptions)),
    ));
  }

  holds({ offset, length }: ByteRange): boolean {
    return offset > 0 && length > 0 && offset + length <= this.source.size;
  }

  /** A range past the end is damage, not truncation, which `open` has ruled out. */
  checkRange(range: ByteRange): void {
    if (!this.holds(range)) throw new Damage('it is said to lie outside the file');
  }

  private async readRecord(range: ByteRange): Promise<StoredRecord> {
    this.checkRange(range);
    const cursor = new Cursor(await this.source.read(range.offset, range.length));
    const key = readKey(cursor);
    cursor.position = 0;
    cursor.skip(key.headerBytes);
    return { key, stored: cursor.take(Math.min(key.totalBytes, range.length) - key.headerBytes) };
  }

  private keysIn(folder: Key | undefined): Promise<Key[]> {
    const id = folder?.position ?? 0;
    const keys = this.folders.get(id) ?? this.readKeys(folder);
    this.folders.set(id, keys);
    return keys;
  }

  private async readKeys(folder: Key | undefined): Promise<Key[]> {
    const range = folder ? keyListOf(await this.read(folder)) : this.topKeyList;
    if (range.offset === 0) return [];
    this.checkRange(range);
    const cursor = new Cursor(await this.source.read(range.offset, range.length));
    readKey(cursor);
    const keys: Key[] = [];
    for (let count = cursor.uint32(); count > 0; count--) keys.push(readKey(cursor));
    return keys;
  }
}
