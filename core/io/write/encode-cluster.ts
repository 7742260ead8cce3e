import { ARRAY_OF_TYPE, type Column, type Values } from '../../column.js';
import { EventloomError } from '../../errors.js';
import { compress, type Compression } from '../codecs/blocks.js';
import { ByteWriter } from './byte-writer.js';
import { keyLength } from './records.js';
import { valueCount, type Rows } from './rows.js';
import { basketKeyName, widthOf, type Branch, type TreeLayout } from './tree-layout.js';

export interface EncodedBasket {
  readonly stored: Uint8Array;
  readonly objectLength: number;
  /** The part of that before the table of entry offsets. */
  readonly dataLength: number;
  /** The largest count of a counter. */
  readonly maximum: number;
}

/** One compressed basket for each branch. It is plain data, so any thread can make it. */
export interface EncodedCluster {
  readonly size: number;
  readonly baskets: readonly EncodedBasket[];
}

const COLLECTION_VERSION = 9;

function lengthsOf(offsets: Int32Array, size: number): Int32Array {
  const lengths = new Int32Array(size);
  for (let i = 0; i < size; i++) lengths[i] = offsets[i + 1] - offsets[i];
  return lengths;
}

function columnFor(branch: Branch, { size, columns }: Rows): Column {
  const column = columns[branch.column];
  if (branch.isAdded && column.offsets) return { values: lengthsOf(column.offsets, size) };
  const { values, offsets, innerOffsets } = column;
  const typeName = Array.isArray(values) ? 'Array' : values[Symbol.toStringTag];
  const expected = branch.type === 'string' ? 'Array' : ARRAY_OF_TYPE[branch.type].name;
  const depth = innerOffsets ? 2 : offsets ? 1 : 0;
  if (typeName !== expected || depth !== branch.depth || !(values.length >= valueCount(column, size))) {
    throw new EventloomError(`The values for the branch "${branch.name}" are too few, or not of its type.`);
  }
  return column;
}

/** An array whose counter disagrees would be read back with other events' values. */
function checkLengths(branch: Branch, offsets: Int32Array, size: number, counts: Values | undefined): void {
  for (let i = 0; i < size; i++) {
    const [length, expected] = [offsets[i + 1] - offsets[i], counts ? Number(counts[i]) : branch.fixedLength];
    if (length === expected) continue;
    const source = counts ? `its counter "${branch.counter}" says` : 'its fixed length is';
    throw new EventloomError(`The array "${branch.name}" has ${length} elements where ${source} ${expected}.`);
  }
}

function writeValues(out: ByteWriter, values: Values, start: number, stop: number): void {
  if (Array.isArray(values)) for (let i = start; i < stop; i++) out.string(values[i]);
  else out.values(values.subarray(start, stop));
}

function writeVector(out: ByteWriter, { values, innerOffsets }: Column, first: number, last: number): void {
  out.versioned(COLLECTION_VERSION, () => {
    out.int32(last - first);
    if (!innerOffsets) return writeValues(out, values, first, last);
    for (let k = first; k < last; k++) {
      out.int32(innerOffsets[k + 1] - innerOffsets[k]);
      writeValues(out, values, innerOffsets[k], innerOffsets[k + 1]);
    }
  });
}

/** Appends `size` entries, and notes in `starts` where each begins unless they are all of one size. */
function writeEntries(out: ByteWriter, branch: Branch, column: Column, size: number, starts: Int32Array): void {
  const { values, offsets } = column;
  if (branch.storage !== 'object') {
    const [base, width] = [out.length, widthOf(branch.type)];
    if (branch.storage === 'counted' && offsets) for (let i = 0; i < size; i++) starts[i] = base + width * offsets[i];
    return writeValues(out, values, 0, valueCount(column, size));
  }
  for (let i = 0; i < size; i++) {
    starts[i] = out.length;
    if (offsets) writeVector(out, column, offsets[i], offsets[i + 1]);
    else writeValues(out, values, i, i + 1);
  }
}

function maximumOf(values: Values, size: number): number {
  let maximum = 0;
  for (let i = 0; i < size; i++) maximum = Math.max(maximum, Number(values[i]));
  return maximum;
}

/** Makes one cluster of these rows. */
export function encodeCluster(layout: TreeLayout, pieces: readonly Rows[], compression: Compression): EncodedCluster {
  const size = pieces.reduce((sum, piece) => sum + piece.size, 0);
  const columns = layout.branches.map((branch) => pieces.map((piece) => columnFor(branch, piece)));
  const starts = new Int32Array(size);
  const out = new ByteWriter();

  const baskets = layout.branches.map((branch, index): EncodedBasket => {
    out.length = 0;
    let [entry, maximum] = [0, 0];
    pieces.forEach((piece, p) => {
      const column = columns[index][p];
      if (column.offsets && branch.storage !== 'object') {
        const counts = branch.counterIndex === undefined ? undefined : columns[branch.counterIndex][p].values;
        checkLengths(branch, column.offsets, piece.size, counts);
      }
      if (branch.isCounter) maximum = Math.max(maximum, maximumOf(column.values, piece.size));
      writeEntries(out, branch, column, piece.size, starts.subarray(entry));
      entry += piece.size;
    });
    const dataLength = out.length;
    if (branch.storage !== 'fixed') {
      const keySize = keyLength(basketKeyName(layout, branch));
      for (let i = 0; i < size; i++) starts[i] += keySize;
      out.int32(size + 1).values(starts);
      out.int32(0);
    }
    // The copy is free of the buffer, which is used again.
    return {
      stored: new Uint8Array(compress(out.bytes(), compression)),
      objectLength: out.length,
      dataLength,
      maximum,
    };
  });
  return { size, baskets };
}
