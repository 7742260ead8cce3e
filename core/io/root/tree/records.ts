// What reading needs of a TTree's metadata.

/** The uncompressed entries of one branch for a run of events. */
export interface Basket {
  readonly entries: number;
  readonly data: Uint8Array;
  /** Where each entry begins, as big-endian 32-bit numbers. Absent if all entries are of one size. */
  readonly table?: Uint8Array;
  /** The table counts from the start of the basket's key, which is this long. */
  readonly headerBytes: number;
}

export interface LeafRecord {
  readonly className: string;
  readonly name: string;
  readonly title: string;
  /** The number of values, or of values per count. */
  readonly length: number;
  readonly unsigned: boolean;
  readonly count?: LeafRecord;
}

/** What a branch holds of a C++ object. */
export interface ElementRecord {
  /** The class that the branch holds, or whose member it holds. */
  readonly className: string;
  readonly classVersion: number;
  readonly checksum: number;
  /** The member's position in its class; negative for the whole object. */
  readonly member: number;
  /** A `Role`. */
  readonly role: number;
}

/** TBranchElement's `fType`. */
export const Role = {
  /** Ours, for a TBranchObject whose entries begin with the name of their class. */
  namedObject: -2,
  customStreamer: -1,
  whole: 0,
  baseClass: 1,
  splitObject: 2,
  clonesCount: 3,
  collectionCount: 4,
  clonesMember: 31,
  collectionMember: 41,
} as const;

export interface BasketList {
  /** The baskets that are records of their own. Any further one is inside the tree's record. */
  readonly written: number;
  firstEntry(index: number): number;
  position(index: number): number;
  storedBytes(index: number): number;
  embedded(index: number): Basket | undefined;
}

export interface BranchRecord {
  readonly className: string;
  readonly name: string;
  readonly entries: number;
  readonly uncompressedBytes: number;
  /** The file that holds the baskets, if it is another. */
  readonly otherFile: string;
  readonly branches: readonly BranchRecord[];
  readonly element?: ElementRecord;
  readonly leafCount: number;
  // Most branches are never used, so these are read on request.
  title(): string;
  leaves(): readonly LeafRecord[];
  baskets(): BasketList;
}

export interface TreeRecord {
  readonly entries: number;
  readonly branches: readonly BranchRecord[];
}
