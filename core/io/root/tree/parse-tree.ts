// Reads the metadata of the TTree versions written since ROOT 5.28. A general streamer makes dozens of objects for
// each branch, and takes longer to open a NanoAOD file than an analysis takes to read it.
import { Damage } from '../../damage.js';
import { BYTE_COUNT_FLAG, Cursor } from '../cursor.js';
import type { Key } from '../key.js';
import { parseEmbeddedBasket } from './basket.js';
import type { Basket, BasketList, BranchRecord, ElementRecord, LeafRecord, TreeRecord } from './records.js';

const NEW_CLASS_TAG = -1;
/** References are positions from the start of the key, plus this. */
const REFERENCE_OFFSET = 2;
const DEEPEST_NESTING = 200;

type Parsed = BranchRecord | LeafRecord | Uint8Array | undefined;

const isBranch = (object: Parsed): object is BranchRecord => object !== undefined && 'leaves' in object;
const isLeaf = (object: Parsed): object is LeafRecord => object !== undefined && 'unsigned' in object;

class Unfamiliar extends Error {}

/** A branch's three arrays about its baskets, left as bytes: most branches are never read. */
class StoredBasketList implements BasketList {
  private readonly sizesAt: number;
  private readonly entriesAt: number;
  private readonly positionsAt: number;
  private readonly view: DataView;

  constructor(
    cursor: Cursor,
    readonly written: number,
    private readonly capacity: number,
    private readonly inTree: readonly Parsed[],
  ) {
    if (written < 0 || written > capacity) throw new Damage('a branch has more baskets than it lists');
    this.view = cursor.view;
    // Each array follows a byte that says whether it is there.
    this.sizesAt = cursor.skip(1 + 4 * capacity) + 1;
    this.entriesAt = cursor.skip(1 + 8 * capacity) + 1;
    this.positionsAt = cursor.skip(1 + 8 * capacity) + 1;
  }

  firstEntry(index: number): number {
    return index < this.capacity ? Number(this.view.getBigInt64(this.entriesAt + 8 * index)) : NaN;
  }

  position(index: number): number {
    return Number(this.view.getBigInt64(this.positionsAt + 8 * index));
  }

  storedBytes(index: number): number {
    return this.view.getInt32(this.sizesAt + 4 * index);
  }

  embedded(index: number): Basket | undefined {
    const bytes = this.inTree[index];
    return ArrayBuffer.isView(bytes) ? parseEmbeddedBasket(bytes) : undefined;
  }
}

class TreeParser {
  private readonly classNames = new Map<number, string>();
  private readonly leaves = new Map<number, LeafRecord>();
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly key: Key,
  ) {}

  tree(): TreeRecord {
    const { cursor } = this;
    if (this.key.className !== 'TTree') cursor.header(); // of the derived class
    const version = this.version(19, 20);
    for (let base = 0; base < 4; base++) cursor.skipObject(); // the name, and three styles
    const entries = cursor.int64();
    cursor.skip(5 * 8 + 4 * 4); // sizes, the weight, and settings
    const clusterRanges = cursor.uint32();
    cursor.skip(6 * 8 + 2 * (1 + 8 * clusterRanges));
    if (version >= 20) cursor.skipObject(); // I/O features
    return { entries, branches: this.arrayOf(isBranch) };
  }

  private version(oldest: number, newest: number): number {
    this.cursor.countedEnd();
    const version = this.cursor.uint16();
    if (version < oldest || version > newest) throw new Unfamiliar();
    return version;
  }

  /** A TObjArray. */
  private array(): Parsed[] {
    const { cursor } = this;
    const end = cursor.countedEnd();
    cursor.skip(2);
    cursor.skipTObject();
    cursor.skipString();
    let count = cursor.uint32();
    cursor.skip(4); // the first index
    const objects: Parsed[] = [];
    for (; count > 0; count--) objects.push(this.pointer());
    cursor.expectEnd(end);
    return objects;
  }

  private arrayOf<T extends Parsed>(isWanted: (object: Parsed) => object is T): T[] {
    const objects = this.array();
    if (!objects.every(isWanted)) throw new Damage('a list of branches or leaves holds something else');
    return objects;
  }

  /** An object, or a reference to one that came earlier. */
  private pointer(): Parsed {
    const { cursor } = this;
    const reference = this.referenceHere();
    const word = cursor.uint32();
    if (word === 0) return undefined;
    if (!(word & BYTE_COUNT_FLAG)) return this.earlierObject(word);
    cursor.position -= 4;
    const end = cursor.countedEnd();
    const className = this.className();
    if (className === 'TBasket') return cursor.take(end - cursor.position);
    if (++this.depth > DEEPEST_NESTING) throw new Damage(`branches are nested more than ${DEEPEST_NESTING} deep`);
    const object = className.startsWith('TLeaf') ? this.leaf(className) : this.branch(className);
    this.depth--;
    cursor.skipTo(end);
    if (isLeaf(object)) this.leaves.set(reference, object);
    return object;
  }

  private earlierObject(reference: number): LeafRecord {
    const leaf = this.leaves.get(reference);
    if (!leaf) throw new Unfamiliar();
    return leaf;
  }

  private referenceHere(): number {
    return this.key.headerBytes + this.cursor.position + REFERENCE_OFFSET;
  }

  private className(): string {
    const reference = this.referenceHere();
    const tag = this.cursor.int32();
    if (tag === NEW_CLASS_TAG) this.classNames.set(reference, this.cursor.nullTerminatedString());
    const name = this.classNames.get(tag === NEW_CLASS_TAG ? reference : tag & 0x7fffffff);
    if (name === undefined) throw new Unfamiliar();
    return name;
  }

  /** Moves to the name in a TNamed. */
  private enterNamed(): void {
    this.cursor.skip(6);
    this.cursor.skipTObject();
  }

  private leaf(className: string): LeafRecord {
    const { cursor } = this;
    cursor.skip(6); // the header of the derived class
    this.version(2, 2);
    this.enterNamed();
    const name = cursor.string();
    const title = cursor.string();
    const length = cursor.int32();
    cursor.skip(9); // the size of a value, its address, and whether it counts others
    const unsigned = cursor.uint8() !== 0;
    const count = this.pointer();
    if (count !== undefined && !isLeaf(count)) throw new Damage('a leaf is counted by something that is no leaf');
    return { className, name, title, length, unsigned, count };
  }

  private branch(className: string): BranchRecord {
    const { cursor } = this;
    if (className === 'TBranchElement') this.version(10, 10);
    else if (className !== 'TBranch') throw new Unfamiliar();
    const version = this.version(12, 13);
    this.enterNamed();
    const name = cursor.string();
    const title = cursor.string();
    cursor.skipObject(); // the fill style
    cursor.skip(12); // settings for writing
    const written = cursor.int32();
    cursor.skip(8);
    if (version >= 13) cursor.skipObject(); // I/O features
    cursor.skip(4);
    const capacity = cursor.int32();
    cursor.skip(4); // the split level
    const entries = cursor.int64();
    cursor.skip(8); // the first entry, which the list of baskets repeats
    const uncompressedBytes = cursor.int64();
    cursor.skip(8);
    const branches = this.arrayOf(isBranch);
    const leaves = this.arrayOf(isLeaf);
    const baskets = new StoredBasketList(cursor, written, capacity, this.array());
    const otherFile = cursor.string();
    const element = className === 'TBranchElement' ? this.element() : undefined;
    return { className, name, title, entries, uncompressedBytes, otherFile, leaves, branches, baskets, element };
  }

  private element(): ElementRecord {
    const { cursor } = this;
    const className = cursor.string();
    cursor.skipString(); // the parent's class
    cursor.skipString(); // the class of a collection's elements
    const checksum = cursor.uint32();
    return { className, checksum, classVersion: cursor.uint16(), member: cursor.int32(), role: cursor.int32() };
  }
}

/** Undefined for a tree with a class or a version that only the file's own streamers describe. */
export function parseTree(key: Key, bytes: Uint8Array): TreeRecord | undefined {
  try {
    return new TreeParser(new Cursor(bytes), key).tree();
  } catch (error) {
    if (error instanceof Unfamiliar) return undefined;
    throw error;
  }
}
