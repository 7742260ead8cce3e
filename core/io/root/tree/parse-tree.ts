// Reads the metadata of the TTree versions written since ROOT 5.28. A general streamer makes dozens of objects for
// each branch, and takes longer to open a NanoAOD file than an analysis takes to read it. Here little more than a
// branch's name is read until it is used.
import { Damage } from '../../damage.js';
import type { Cursor } from '../cursor.js';
import type { Key } from '../key.js';
import { parseEmbeddedBasket } from './basket.js';
import type { Basket, BasketList, BranchRecord, ElementRecord, LeafRecord, TreeRecord } from './records.js';
import { StoredObjects } from './stored-objects.js';

class Unfamiliar extends Error {}

function readVersion(cursor: Cursor, oldest: number, newest: number): number {
  cursor.countedEnd();
  const version = cursor.uint16();
  if (version < oldest || version > newest) throw new Unfamiliar();
  return version;
}

function withoutGaps<T>(objects: (T | undefined)[]): T[] {
  if (objects.includes(undefined)) throw new Damage('a list of branches or leaves has a gap');
  return objects as T[];
}

function readElement(cursor: Cursor): ElementRecord {
  const className = cursor.string();
  cursor.skipString(); // the parent's class
  cursor.skipString(); // the class of a collection's elements
  const checksum = cursor.uint32();
  return { className, checksum, classVersion: cursor.uint16(), member: cursor.int32(), role: cursor.int32() };
}

class StoredBranch implements BranchRecord {
  readonly name: string;
  readonly entries: number;
  readonly uncompressedBytes: number;
  readonly branches: readonly BranchRecord[];
  readonly leafCount: number;
  readonly otherFile: string;
  readonly element: ElementRecord | undefined;
  private readonly written: number;
  private readonly capacity: number;
  private readonly titleAt: number;
  private readonly leavesAt: number;
  private readonly basketsAt: number;

  constructor(
    private readonly tree: TreeParser,
    readonly className: string,
  ) {
    const { cursor } = tree;
    if (className === 'TBranchElement') readVersion(cursor, 10, 10);
    else if (className !== 'TBranch') throw new Unfamiliar();
    const version = readVersion(cursor, 12, 13);
    tree.enterNamed();
    this.name = cursor.string();
    this.titleAt = cursor.position;
    cursor.skipString();
    cursor.skipObject(); // the fill style
    cursor.skip(12); // settings for writing
    this.written = cursor.int32();
    cursor.skip(8);
    if (version >= 13) cursor.skipObject(); // I/O features
    cursor.skip(4);
    this.capacity = cursor.int32();
    if (this.written < 0 || this.written > this.capacity) throw new Damage('a branch has more baskets than it lists');
    cursor.skip(4); // the split level
    this.entries = cursor.int64();
    cursor.skip(8); // the first entry, which the list of baskets repeats
    this.uncompressedBytes = cursor.int64();
    cursor.skip(8);
    this.branches = withoutGaps(tree.array(tree.branch));
    this.leavesAt = cursor.position;
    this.leafCount = tree.enterArray();
    cursor.position = this.leavesAt;
    cursor.skipObject();
    this.basketsAt = cursor.position;
    cursor.skipObject();
    cursor.skip(3 + (4 + 8 + 8) * this.capacity);
    this.otherFile = cursor.string();
    this.element = className === 'TBranchElement' ? readElement(cursor) : undefined;
  }

  title(): string {
    return this.tree.at(this.titleAt, () => this.tree.cursor.string());
  }

  leaves(): LeafRecord[] {
    return this.tree.at(this.leavesAt, () => withoutGaps(this.tree.array(this.tree.leaf)));
  }

  baskets(): BasketList {
    const { tree, written, capacity } = this;
    const { cursor } = tree;
    const { view } = cursor;
    const int64At = (at: number): number => view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4);
    // After the baskets inside the tree come three arrays. Each follows a byte that says whether it is there.
    const sizesAt = tree.at(this.basketsAt, () => cursor.countedEnd()) + 1;
    const entriesAt = sizesAt + 4 * capacity + 1;
    const positionsAt = entriesAt + 8 * capacity + 1;
    return {
      written,
      storedBytes: (index) => view.getInt32(sizesAt + 4 * index),
      firstEntry: (index) => (index < capacity ? int64At(entriesAt + 8 * index) : NaN),
      position: (index) => int64At(positionsAt + 8 * index),
      embedded: (index) => this.embeddedBasket(index),
    };
  }

  private embeddedBasket(index: number): Basket | undefined {
    const { tree } = this;
    const baskets = tree.at(this.basketsAt, () => tree.array((_, end) => tree.cursor.take(end - tree.cursor.position)));
    return baskets[index] && parseEmbeddedBasket(baskets[index]);
  }
}

class TreeParser extends StoredObjects {
  /** By position: a leaf is known by its identity when it counts another. */
  private readonly leaves = new Map<number, LeafRecord>();
  private readonly branchPositions = new Set<number>();

  readonly branch = (className: string): BranchRecord => {
    const { position } = this.cursor;
    if (this.branchPositions.has(position)) throw new Damage('a branch is listed twice');
    this.branchPositions.add(position);
    return new StoredBranch(this, className);
  };

  readonly leaf = (className: string): LeafRecord => {
    const { position } = this.cursor;
    const leaf = this.leaves.get(position) ?? this.readLeaf(className);
    this.leaves.set(position, leaf);
    return leaf;
  };

  tree(className: string): TreeRecord {
    const { cursor } = this;
    if (className !== 'TTree') cursor.header(); // of the derived class
    const version = readVersion(cursor, 19, 20);
    for (let base = 0; base < 4; base++) cursor.skipObject(); // the name, and three styles
    const entries = cursor.int64();
    cursor.skip(5 * 8 + 4 * 4); // sizes, the weight, and settings
    const clusterRanges = cursor.uint32();
    cursor.skip(6 * 8 + 2 * (1 + 8 * clusterRanges));
    if (version >= 20) cursor.skipObject(); // I/O features
    return { entries, branches: withoutGaps(this.array(this.branch)) };
  }

  private readLeaf(className: string): LeafRecord {
    const { cursor } = this;
    cursor.header(); // of the derived class
    if (!className.startsWith('TLeaf') || cursor.header().version !== 2) throw new Damage('a leaf is of no known kind');
    this.enterNamed();
    const name = cursor.string();
    const title = cursor.string();
    const length = cursor.int32();
    cursor.skip(9); // the size of a value, its address, and whether it counts others
    const unsigned = cursor.uint8() !== 0;
    return { className, name, title, length, unsigned, count: this.pointer(this.leaf) };
  }
}

/** Undefined for a tree with a class or a version that only the file's own streamers describe. */
export function parseTree(key: Key, bytes: Uint8Array): TreeRecord | undefined {
  try {
    return new TreeParser(bytes, key.headerBytes).tree(key.className);
  } catch (error) {
    if (error instanceof Unfamiliar) return undefined;
    throw error;
  }
}
