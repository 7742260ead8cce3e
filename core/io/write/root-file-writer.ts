import { createHash } from 'node:crypto';
import { EventloomError } from '../../errors.js';
import { compress, compressionSetting, type Compression } from '../codecs/blocks.js';
import { ByteWriter, stringSize } from './byte-writer.js';
import { OutputFile } from './output-file.js';
import {
  BIG_FILE,
  DIRECTORY_SIZE,
  encodeDirectory,
  encodeFileHeader,
  encodeFreeSegment,
  FIRST_RECORD,
  keyLength,
  UUID_SIZE,
  writeKey,
  type Extent,
  type Key,
  type KeyName,
} from './records.js';
import { writeStreamerInfo } from './streamer-info.js';

export interface RootObject {
  readonly className: string;
  readonly title: string;
  /** Classes that it holds by pointer, and that its layout therefore does not reveal. */
  readonly pointsTo?: readonly string[];
  write(out: ByteWriter, name: string): void;
}

interface Folder {
  /** Its key, up to where the directory record begins. */
  readonly own: Extent;
  readonly parentPosition: number;
  readonly keys: Map<string, Key>;
}

/** The name inside the file. The true one would differ between equal outputs, and ROOT replaces it on opening. */
const FILE_NAME = 'eventloom.root';
const LONGEST_NAME = 8000;
/** A key repeats the beginning of its object's title, for listings. */
const LONGEST_KEY_TITLE = 500;
/** Below this, starting the compressor costs more time than the bytes are worth. */
const LEAST_COMPRESSED = 4096;
const MOST_PENDING = 2 ** 16;

/** Writes a ROOT file from front to back. Equal contents give equal bytes. */
export class RootFileWriter {
  private readonly file: OutputFile;
  private readonly folders = new Map<string, Folder>();
  private readonly classNames = new Set<string>();
  private readonly digest = createHash('sha1');
  private readonly object = new ByteWriter();
  /** Records that are not in the file yet. Small ones are written and hashed together. */
  private readonly pending = new ByteWriter();

  /** `shownPath` is for messages, where `path` is a temporary name. */
  constructor(
    path: string,
    readonly compression: Compression,
    shownPath = path,
  ) {
    this.file = new OutputFile(path, shownPath);
    this.file.append(new Uint8Array(FIRST_RECORD));
    const record = new ByteWriter().string(FILE_NAME).string('').zeros(DIRECTORY_SIZE).bytes();
    const key = this.append(this.keyName('TFile', FILE_NAME), 0, record);
    const own = { position: FIRST_RECORD, length: keyLength(key.label) + stringSize(FILE_NAME) + stringSize('') };
    this.folders.set('', { own, parentPosition: 0, keys: new Map() });
  }

  /** Stores an object, making the folders of its path. */
  put(path: string, object: RootObject): void {
    const [folder, name] = this.placeOf(path);
    this.classNames.add(object.className);
    object.pointsTo?.forEach((className) => this.classNames.add(className));
    folder.keys.set(name, this.appendObject(folder, name, object));
  }

  /** Stores a record that no folder lists. `extra` ends its key. */
  putBasket(name: KeyName, extra: Uint8Array, stored: Uint8Array, objectLength: number): Extent {
    return this.extentSince(this.append(name, FIRST_RECORD, stored, objectLength, extra));
  }

  close(): void {
    const top = this.folder('');
    const streamerInfo = this.extentSince(
      this.appendObject(top, 'StreamerInfo', {
        className: 'TList',
        title: 'Doubly linked list',
        write: (out) => writeStreamerInfo(out, this.classNames),
      }),
    );
    const lists = [...this.folders].map(([path, folder]) => ({ path, folder, keys: this.appendKeys(path, folder) }));
    const free = this.appendFreeSegment();
    this.flush();
    const contentHash = this.digest.digest();
    const uuidOf = (path: string): Uint8Array =>
      createHash('sha1').update(contentHash).update(path).digest().subarray(0, UUID_SIZE);
    for (const { path, folder, keys } of lists) {
      const { own, parentPosition } = folder;
      this.file.overwrite(own.position + own.length, encodeDirectory(own, parentPosition, keys, uuidOf(path)));
    }
    const [end, nameLength, compression] = [this.size, top.own.length, compressionSetting(this.compression)];
    this.file.overwrite(0, encodeFileHeader({ end, free, streamerInfo, nameLength, compression, uuid: uuidOf('') }));
    this.file.close();
  }

  /** Removes the file, unless it has been closed. */
  discard(): void {
    this.file.discard();
  }

  private placeOf(path: string): [Folder, string] {
    const slash = path.lastIndexOf('/');
    const name = path.slice(slash + 1);
    const refuse = (cause: string): never => {
      const place = { file: this.file.shownPath };
      throw new EventloomError(`Can't store "${path}": ${cause}.`, { place, hint: 'Choose another name.' });
    };
    if (slash === 0 || /^\.{0,2}$/.test(name)) refuse('a part of its path is empty or only dots');
    if (/[;\0]/.test(name)) refuse('ROOT does not allow ";" or a null character in a name');
    if (name.length > LONGEST_NAME) refuse(`a name may have at most ${LONGEST_NAME} characters`);
    const folder = this.folder(path.slice(0, Math.max(slash, 0)));
    if (folder.keys.has(name)) refuse('another object or folder has that name');
    return [folder, name];
  }

  private folder(path: string): Folder {
    const known = this.folders.get(path);
    if (known) return known;
    const [parent, name] = this.placeOf(path);
    const parentPosition = parent.own.position;
    const key = this.append(this.keyName('TDirectory', name, name), parentPosition, new Uint8Array(DIRECTORY_SIZE));
    const folder = { own: { position: key.position, length: keyLength(key.label) }, parentPosition, keys: new Map() };
    parent.keys.set(name, key);
    this.folders.set(path, folder);
    return folder;
  }

  private keyName(className: string, name: string, title = ''): KeyName {
    return { className, name, title: title.slice(0, LONGEST_KEY_TITLE), wide: this.size > BIG_FILE };
  }

  private appendObject(folder: Folder, name: string, object: RootObject): Key {
    const keyName = this.keyName(object.className, name, object.title);
    const out = this.object.restart(keyLength(keyName));
    object.write(out, name);
    const stored = out.length < LEAST_COMPRESSED ? out.bytes() : compress(out.bytes(), this.compression);
    return this.append(keyName, folder.own.position, stored, out.length);
  }

  private appendKeys(path: string, { own, keys }: Folder): Extent {
    const out = new ByteWriter().int32(keys.size);
    for (const key of keys.values()) writeKey(out, key);
    const name = path ? this.keyName('TDirectory', path.replace(/.*\//s, '')) : this.keyName('TFile', FILE_NAME);
    return this.extentSince(this.append(name, own.position, out.bytes()));
  }

  private appendFreeSegment(): Extent {
    const name = this.keyName('TFile', FILE_NAME);
    const endIf = (wide: boolean): number => this.size + keyLength(name) + encodeFreeSegment(0, wide).length;
    const wide = endIf(false) > BIG_FILE;
    return this.extentSince(this.append(name, FIRST_RECORD, encodeFreeSegment(endIf(wide), wide)));
  }

  private append(
    name: KeyName,
    directoryPosition: number,
    stored: Uint8Array,
    objectLength = stored.length,
    extra?: Uint8Array,
  ): Key {
    const key = { label: name, position: this.size, directoryPosition, storedLength: stored.length, objectLength };
    writeKey(this.pending, key);
    if (extra) this.pending.values(extra);
    if (this.pending.length + stored.length < MOST_PENDING) this.pending.values(stored);
    else this.flush(stored);
    return key;
  }

  private get size(): number {
    return this.file.size + this.pending.length;
  }

  private flush(...more: Uint8Array[]): void {
    for (const bytes of [this.pending.bytes(), ...more]) {
      this.file.append(bytes);
      this.digest.update(bytes);
    }
    this.pending.restart();
  }

  private extentSince({ position }: Key): Extent {
    return { position, length: this.size - position };
  }
}
