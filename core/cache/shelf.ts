// The results, or the columns, that are kept of one task. A run reads from any pack, and adds one of its own.
import { join } from 'node:path';
import { ifPossible } from '../if-possible.js';
import { namesIn, packsOn, removePack, type CacheFolder } from './folder.js';
import { PackReader, PackWriter } from './packs.js';

/** An item that is missing is looked for in every pack. */
const MOST_PACKS = 64;

const unfinished = new Set<Shelf>();
const closeAll = (): void => unfinished.forEach((shelf) => shelf.close());

export class Shelf {
  /** How many packs were found damaged, and removed. */
  damaged = 0;
  private readonly path: string;
  /** The newest last. */
  private unopened?: string[];
  private readonly readers = new Set<PackReader>();
  private writer?: PackWriter;
  private isClosed = false;

  constructor(
    private readonly folder: CacheFolder,
    name: string,
    private readonly ending: '.results' | '.columns',
  ) {
    this.path = folder.shelfPath(name);
  }

  has(key: string): boolean {
    return this.readerWith(key) !== undefined;
  }

  /** The item, in the memory that `allocate` gives for it. */
  read(key: string, allocate = (length: number): Uint8Array => Buffer.allocUnsafeSlow(length)): Uint8Array | undefined {
    for (let reader; (reader = this.readerWith(key));) {
      const place = reader.places!.get(key)!;
      const item = allocate(place[1]);
      if (reader.read(place, item)) return item;
      this.reject(reader);
    }
    for (const reader of this.readers) if (!reader.places) this.reject(reader);
    return undefined;
  }

  /** If there is room. */
  add(key: string, parts: readonly Uint8Array[]): void {
    const { folder } = this;
    const bytes = parts.reduce((sum, { length }) => sum + length, this.writer?.bytes ?? 0);
    if (this.isClosed || bytes > folder.room.mostBytes || (folder.isCrowded && this.ending === '.columns')) return;
    if (!folder.storing(() => (this.writer ?? this.beginPack()).add(key, parts))) this.discard();
  }

  /** Lets later runs see what was added. */
  publish(): void {
    const { folder, writer } = this;
    if (!writer) return;
    const isStored = folder.storing(() => {
      folder.checkReserve();
      writer.publish();
    });
    this.discard();
    if (!isStored) return;
    const packs = packsOn(this.path).filter(({ path }) => path.endsWith(this.ending));
    for (const { path } of packs.sort((a, b) => b.used - a.used).slice(MOST_PACKS)) removePack(path);
    folder.noteAdded(writer.bytes);
  }

  /** What was added and not published is lost. */
  close(): void {
    this.isClosed = true;
    this.discard();
    for (const reader of this.readers) reader.close();
    this.readers.clear();
  }

  private readerWith(key: string): PackReader | undefined {
    for (const reader of this.readers) if (reader.places?.has(key)) return reader;
    this.unopened ??= namesIn(this.path)
      .filter((name) => name.endsWith(this.ending))
      .sort();
    while (this.unopened.length > 0 && !this.isClosed) {
      const reader = ifPossible(() => new PackReader(join(this.path, this.unopened!.pop()!)));
      if (!reader) continue;
      this.readers.add(reader);
      if (reader.places?.has(key)) return reader;
    }
    return undefined;
  }

  private reject(reader: PackReader): void {
    this.damaged++;
    this.readers.delete(reader);
    reader.close();
    removePack(reader.path);
  }

  private beginPack(): PackWriter {
    this.writer = new PackWriter(this.path, this.ending);
    if (unfinished.size === 0) process.on('exit', closeAll);
    unfinished.add(this);
    return this.writer;
  }

  private discard(): void {
    const { writer } = this;
    if (!writer) return;
    this.writer = undefined;
    ifPossible(() => writer.close());
    removePack(writer.partPath);
    unfinished.delete(this);
    if (unfinished.size === 0) process.off('exit', closeAll);
  }
}
