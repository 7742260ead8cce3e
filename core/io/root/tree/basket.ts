import { heap } from '../../../wasm/heap.js';
import { decompress } from '../../codecs/blocks.js';
import type { Ending } from '../../codecs/codec.js';
import { bytesOf, codecKernels, copyInto, workspaceFor } from '../../codecs/kernels/kernels.js';
import { Damage } from '../../damage.js';
import { Cursor } from '../cursor.js';
import { readKey, readKeyNumbers } from '../key.js';
import type { Basket } from './records.js';

/** The last fields of a basket's key: its entries, where its data ends, and a flag that says what follows. */
const KEY_TAIL_BYTES = 9;
const FLAG_TABLE_LEFT_OUT = 80;
const FLAG_DISPLACEMENTS = 40;
const FLAG_NO_TABLE_DIGIT = 2;

function readKeyTail(cursor: Cursor, headerBytes: number): { entries: number; dataBytes: number; flag: number } {
  cursor.skipTo(headerBytes - KEY_TAIL_BYTES);
  return { entries: cursor.int32(), dataBytes: cursor.int32() - headerBytes, flag: cursor.uint8() };
}

function readTable(cursor: Cursor, entries: number): Uint8Array {
  const count = cursor.int32();
  if (count < entries) throw new Damage('its table lacks some of its entries');
  return cursor.take(4 * count);
}

/** Where the entries of a basket of arrays begin by their counter, in elements of `unit` bytes. It is in the heap. */
export interface Counted extends Pick<Ending, 'giveUp'> {
  readonly offsets: Int32Array;
  readonly unit: number;
}

/**
 * A basket ends with a table of its entries, which is a fifth of one of jets and more than half of one of muons. As ROOT
 * writes it, it has their number plus one, where each begins, and a 0.
 */
function tableBy({ offsets, unit, giveUp }: Counted, headerBytes: number): Ending {
  const entries = offsets.length - 1;
  const write = (address: number): void => {
    codecKernels().writeEntryTable(offsets.byteOffset, entries, headerBytes, unit, address + 4);
    const view = heap().view(DataView, address, 4 * entries + 8);
    view.setInt32(0, entries + 1);
    view.setInt32(4 * entries + 4, 0);
  };
  return { length: 4 * entries + 8, write, giveUp };
}

/** Checks and decompresses the record that was read at `position`. */
export function parseBasket(
  record: Uint8Array,
  position: number,
  allocate?: (size: number) => Uint8Array,
  counted?: Counted,
): Basket {
  const cursor = new Cursor(record);
  const key = readKeyNumbers(cursor);
  if (key.totalBytes !== record.length || key.position !== position) {
    throw new Damage('the record there is not the one that the tree lists');
  }
  const { headerBytes } = key;
  const { entries, dataBytes } = readKeyTail(cursor, headerBytes);
  const table = counted && tableBy(counted, headerBytes);
  const ending = dataBytes >= 0 && table?.length === key.uncompressedBytes - dataBytes ? table : undefined;
  const contents = new Cursor(decompress(record.subarray(headerBytes), key.uncompressedBytes, allocate, ending));
  const data = contents.take(dataBytes);
  return {
    entries,
    headerBytes,
    data,
    table: contents.position < contents.end ? readTable(contents, entries) : undefined,
  };
}

/** A basket that was still being filled when its tree was saved. */
export function parseEmbeddedBasket(bytes: Uint8Array): Basket {
  const cursor = new Cursor(bytes);
  const { headerBytes } = readKey(cursor);
  const { entries, dataBytes, flag } = readKeyTail(cursor, headerBytes);
  if (entries === 0) return { entries, headerBytes, data: new Uint8Array() };
  const hasTable = flag < FLAG_TABLE_LEFT_OUT && flag % 10 !== FLAG_NO_TABLE_DIGIT;
  const table = hasTable ? readTable(cursor, entries) : undefined;
  if (hasTable && flag > FLAG_DISPLACEMENTS) readTable(cursor, 0);
  cursor.skip(headerBytes); // the buffer begins with room for the key
  return { entries, headerBytes, table, data: cursor.take(dataBytes) };
}

/** Fills `starts` with where each entry begins, and where the last ends, in units of `unit` bytes. */
export function readStarts(
  { entries, data, headerBytes }: Basket,
  table: Uint8Array,
  unit: number,
  starts: Int32Array,
): void {
  const { kernels, input, output, result } = workspaceFor(table, 4 * entries, bytesOf(starts.subarray(0, entries)));
  const stored = new DataView(heap().buffer, input, table.length);
  const first = stored.getInt32(0);
  // With ROOT's kGenerateOffsetMap, a table that can't be left out holds a zero and then the entries' sizes.
  for (let at = 4; first === 0 && at < 4 * entries; at += 4) {
    stored.setInt32(at, stored.getInt32(at - 4) + stored.getInt32(at));
  }
  // Most units are powers of two, and need no division.
  const shift = 31 - Math.clz32(unit & -unit);
  const isOrdered =
    (first === 0 || first === headerBytes) && kernels.readEntryTable(input, entries, first, shift, output);
  copyInto(starts, result);
  starts[entries] = data.length >> shift;
  const isWithin = starts[entries - 1] <= starts[entries] && data.length % 2 ** shift === 0;
  if (!isOrdered || !isWithin || !divideAll(starts, unit >> shift)) {
    throw new Damage('its table of entries does not fit its data');
  }
}

/** False if there is a remainder. */
function divideAll(numbers: Int32Array, divisor: number): boolean {
  if (divisor === 1) return true;
  for (let index = 0; index < numbers.length; index++) {
    if (numbers[index] % divisor !== 0) return false;
    numbers[index] /= divisor;
  }
  return true;
}
