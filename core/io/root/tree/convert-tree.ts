// The way in for trees that parse-tree.ts does not know: jsroot reads them by the file's own streamers.
import { messageOf } from '../../../errors.js';
import { asBuffer } from '../../codecs/codec.js';
import { Damage } from '../../damage.js';
import type { RootObject } from '../class-description.js';
import {
  Role,
  type Basket,
  type BranchRecord,
  type ElementRecord,
  type LeafRecord,
  type TreeRecord,
} from './records.js';

interface List<T> {
  readonly arr: readonly T[];
}

interface Named {
  readonly _typename: string;
  readonly fName: string;
  readonly fTitle: string;
}

interface TLeaf extends Named {
  readonly fLen: number;
  readonly fIsUnsigned: boolean;
  readonly fLeafCount: TLeaf | null;
  readonly fVirtual?: boolean;
}

interface TBasket {
  readonly fNevBuf: number;
  readonly fKeylen: number;
  readonly fEntryOffset?: Int32Array;
  readonly fBufferRef?: { readonly arr: DataView };
}

interface TBranch extends Named {
  readonly fEntries: number;
  readonly fTotBytes: number;
  readonly fFileName: string;
  readonly fLeaves?: List<TLeaf>;
  readonly fBranches?: List<TBranch>;
  readonly fBaskets: List<TBasket | null>;
  readonly fWriteBasket: number;
  readonly fBasketEntry: ArrayLike<number>;
  readonly fBasketSeek: ArrayLike<number>;
  readonly fBasketBytes: ArrayLike<number>;
  readonly fClassName?: string;
  readonly fClassVersion?: number;
  readonly fCheckSum?: number;
  readonly fID?: number;
  readonly fType?: number;
}

function convertBasket({ fNevBuf, fKeylen, fEntryOffset, fBufferRef }: TBasket): Basket {
  return {
    entries: fNevBuf,
    headerBytes: fKeylen,
    data: fBufferRef ? asBuffer(fBufferRef.arr) : new Uint8Array(),
    table: fEntryOffset && asBuffer(fEntryOffset.slice()).swap32(),
  };
}

function convertElement(branch: TBranch): ElementRecord | undefined {
  if (branch.fClassName === undefined) return undefined;
  const namesItsClass = branch.fLeaves?.arr[0]?.fVirtual;
  return {
    className: branch.fClassName,
    classVersion: branch.fClassVersion ?? -1,
    checksum: branch.fCheckSum ?? 0,
    member: branch.fID ?? -1,
    role: branch.fType ?? (namesItsClass ? Role.namedObject : Role.customStreamer),
  };
}

export function convertTree(tree: RootObject): TreeRecord {
  const leaves = new Map<TLeaf, LeafRecord>();

  function convertLeaf(leaf: TLeaf): LeafRecord {
    const record = leaves.get(leaf) ?? {
      className: leaf._typename.toString(),
      name: leaf.fName.toString(),
      title: leaf.fTitle.toString(),
      length: leaf.fLen,
      unsigned: leaf.fIsUnsigned,
      count: leaf.fLeafCount ? convertLeaf(leaf.fLeafCount) : undefined,
    };
    leaves.set(leaf, record);
    return record;
  }

  function convertBranch(branch: TBranch): BranchRecord {
    const { fBasketEntry = [], fBasketSeek = [], fBasketBytes = [] } = branch;
    const ownLeaves = branch.fLeaves?.arr.map(convertLeaf) ?? [];
    const inTree = branch.fBaskets?.arr ?? [];
    return {
      className: branch._typename,
      name: branch.fName.toString(),
      title: () => branch.fTitle,
      entries: Number(branch.fEntries),
      uncompressedBytes: Number(branch.fTotBytes),
      otherFile: branch.fFileName,
      leafCount: ownLeaves.length,
      leaves: () => ownLeaves,
      branches: branch.fBranches?.arr.map(convertBranch) ?? [],
      element: convertElement(branch),
      baskets: () => ({
        written: Math.min(branch.fWriteBasket ?? 0, fBasketSeek.length),
        firstEntry: (index) => Number(fBasketEntry[index]),
        position: (index) => Number(fBasketSeek[index]),
        storedBytes: (index) => fBasketBytes[index],
        embedded: (index) => (inTree[index] ? convertBasket(inTree[index]) : undefined),
      }),
    };
  }

  try {
    return { entries: Number(tree.fEntries), branches: (tree.fBranches as List<TBranch>).arr.map(convertBranch) };
  } catch (cause) {
    throw new Damage(`it lacks a part that every tree has (${messageOf(cause)})`, { cause });
  }
}
