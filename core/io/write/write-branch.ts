import type { ScalarType } from '../../column.js';
import { ByteWriter } from './byte-writer.js';
import { CLASS_LAYOUTS } from './class-layouts.js';
import { widthOf, type Branch } from './tree-layout.js';
import { writeClass, writePointee, writeTAttFill, writeTNamed, writeTObjArray } from './write-basics.js';

/** Where a branch's baskets have been written. */
export interface BasketIndex {
  readonly positions: number[];
  readonly lengths: number[];
  totalBytes: number;
  storedBytes: number;
  maximum: number;
}

interface WrittenBranch {
  readonly branch: Branch;
  readonly baskets: BasketIndex;
  /** The first entry of each basket, and then the number of entries. */
  readonly edges: readonly number[];
  readonly compression: number;
}

/** The letter in a leaf list, whose capital names the leaf's class, and the name in C++. */
const LEAF_TYPES: Readonly<Record<ScalarType, readonly [letter: string, cpp: string]>> = {
  bool: ['O', 'bool'],
  int8: ['B', 'char'],
  uint8: ['b', 'unsigned char'],
  int16: ['S', 'short'],
  uint16: ['s', 'unsigned short'],
  int32: ['I', 'int'],
  uint32: ['i', 'unsigned int'],
  int64: ['L', 'Long64_t'],
  uint64: ['l', 'ULong64_t'],
  float32: ['F', 'float'],
  float64: ['D', 'double'],
  string: ['C', 'string'],
};

// ROOT's defaults, which matter only to one who goes on filling the tree.
const BASKET_SIZE = 32000;
const LEAST_BASKET_SLOTS = 10;
export const ENTRY_OFFSET_LENGTH = 1000;

/** Its branch type says that the class streams itself. */
const STD_STRING = { name: 'string', checksum: 1852773892, version: 2, branchType: -1 };
const VECTOR_CLASS_VERSION = 6;
const WHOLE_OBJECT = -1;

export function classesOf({ storage, type }: Branch): [branch: string, leaf: string] {
  return storage === 'object'
    ? ['TBranchElement', 'TLeafElement']
    : ['TBranch', `TLeaf${LEAF_TYPES[type][0].toUpperCase()}`];
}

export function writeIOFeatures(out: ByteWriter): void {
  // A class without a version of its own is known by its checksum.
  out.versioned(0, () => out.int32(CLASS_LAYOUTS['ROOT::TIOFeatures'].checksum).uint8(0));
}

/** A member such as `Long64_t* fA[fN]`, padded with zeros to `length`. */
export function writeInt64Array(out: ByteWriter, values: readonly number[], length = values.length): void {
  out.uint8(length > 0 ? 1 : 0);
  for (let i = 0; i < length; i++) out.int64(values[i] ?? 0);
}

const fixedLengthOf = ({ storage, depth, fixedLength = 1 }: Branch): number =>
  storage === 'fixed' && depth === 1 ? fixedLength : 1;

function leafTitle(branch: Branch): string {
  // Readers take brackets in the title for dimensions.
  const plain = (name = ''): string => name.replace(/[[\]/:]/g, '_');
  if (branch.storage === 'counted') return `${plain(branch.name)}[${plain(branch.counter)}]`;
  return fixedLengthOf(branch) > 1 ? `${plain(branch.name)}[${branch.fixedLength}]` : plain(branch.name);
}

function writeLeaf(out: ByteWriter, { branch, baskets }: WrittenBranch, counterLeaf: number): number {
  const { type, storage } = branch;
  const width = storage === 'object' ? 0 : widthOf(type);
  return writePointee(out, classesOf(branch)[1], () => {
    writeClass(out, 'TLeaf', () => {
      writeTNamed(out, branch.name, leafTitle(branch));
      out.int32(fixedLengthOf(branch));
      out.int32(width).int32(0);
      out.uint8(branch.isCounter ? 1 : 0).uint8(storage !== 'object' && type.startsWith('uint') ? 1 : 0);
      out.int32(counterLeaf);
    });
    if (storage === 'object') return void out.int32(WHOLE_OBJECT).int32(WHOLE_OBJECT);
    // The least and the greatest value, by which ROOT sizes its buffers for arrays.
    const greatest = new ByteWriter().int64(baskets.maximum).bytes().subarray(-width);
    out.zeros(width).values(greatest);
  });
}

function writeTBranch(out: ByteWriter, written: WrittenBranch, writeLeaves: () => void): void {
  const { branch, baskets, edges, compression } = written;
  const { name, type, storage, title } = branch;
  const [count, entries] = [edges.length - 1, edges[edges.length - 1]];
  const slots = Math.max(LEAST_BASKET_SLOTS, count + 1);
  writeClass(out, 'TBranch', () => {
    writeTNamed(out, name, title || (storage === 'object' ? name : `${leafTitle(branch)}/${LEAF_TYPES[type][0]}`));
    writeTAttFill(out);
    out.int32(compression).int32(BASKET_SIZE);
    out.int32(storage === 'fixed' ? 0 : ENTRY_OFFSET_LENGTH);
    out.int32(count).int64(entries);
    writeIOFeatures(out);
    out.int32(0).int32(slots).int32(0);
    out.int64(entries).int64(0).int64(baskets.totalBytes).int64(baskets.storedBytes);
    writeTObjArray(out);
    writeLeaves();
    writeTObjArray(out);
    out.uint8(1);
    for (let i = 0; i < slots; i++) out.int32(baskets.lengths[i] ?? 0);
    writeInt64Array(out, edges, slots);
    writeInt64Array(out, baskets.positions, slots);
    out.string('');
  });
}

function describeClass({ type, depth }: Branch): typeof STD_STRING {
  if (depth === 0) return STD_STRING;
  const inner = `vector<${LEAF_TYPES[type][1]}>`;
  const name = depth === 2 ? `vector<${inner} >` : inner;
  const checksum = [...name].reduce((sum, character) => (3 * sum + character.charCodeAt(0)) | 0, 0);
  return { name, checksum, version: VECTOR_CLASS_VERSION, branchType: 0 };
}

function writeElementMembers(out: ByteWriter, branch: Branch): void {
  const { name, checksum, version, branchType } = describeClass(branch);
  out.string(name).string('').string('').int32(checksum).int16(version);
  out.int32(WHOLE_OBJECT).int32(branchType).int32(WHOLE_OBJECT).int32(0).nullPointer().nullPointer();
}

/** Writes a branch, and gives the reference to its leaf. `counterLeaf` is that of its counter's leaf, or 0. */
export function writeBranch(out: ByteWriter, written: WrittenBranch, counterLeaf: number): number {
  let leaf = 0;
  const writeLeaves = (): void => writeTObjArray(out, [written], () => (leaf = writeLeaf(out, written, counterLeaf)));
  if (written.branch.storage === 'object') {
    writePointee(out, 'TBranchElement', () => {
      writeTBranch(out, written, writeLeaves);
      writeElementMembers(out, written.branch);
    });
  } else {
    out.pointee('TBranch', () => writeTBranch(out, written, writeLeaves));
  }
  return leaf;
}
