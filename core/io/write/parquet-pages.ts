// The values of Parquet's data pages, straight from typed arrays. Libraries want a JavaScript value for each element,
// which costs ten times as much.
import type { Column, ColumnType, NumberArray, ScalarType, Values } from '../../column.js';
import type { Compression } from '../codecs/blocks.js';
import { zstd } from '../codecs/zstd.js';
import { valueCount, type Rows } from './rows.js';

export interface EncodedPage {
  readonly stored: Uint8Array;
  readonly rawLength: number;
  /** The number of values and empty lists. */
  readonly slots: number;
}

/** One compressed page for each column. It is plain data, so any thread can make it. */
export interface EncodedPages {
  readonly size: number;
  readonly pages: readonly EncodedPage[];
}

/** Parquet has no narrower integers than 32 bits. */
const WIDENED: readonly ScalarType[] = ['int8', 'uint8', 'int16', 'uint16'];

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Numbers of 1 or 2 bits, the first in the lowest bits, padded to whole groups of eight. */
function packBits(numbers: Uint8Array, width: number): Uint8Array {
  const packed = new Uint8Array(width * Math.ceil(numbers.length / 8));
  for (let i = 0, bit = 0; i < numbers.length; i++, bit += width) packed[bit >> 3] |= numbers[i] << (bit & 7);
  return packed;
}

/** One bit-packed run behind its length in bytes. */
function encodeLevels(levels: Uint8Array, width: number): Uint8Array[] {
  const header: number[] = [];
  for (let rest = 2 * Math.ceil(levels.length / 8) + 1; rest > 0; rest >>= 7) {
    header.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  }
  const packed = packBits(levels, width);
  return [bytesOf(Int32Array.of(header.length + packed.length)), Uint8Array.from(header), packed];
}

interface Piece {
  readonly size: number;
  readonly column: Column;
}

/** For each slot: the depth of the list that it continues, and the number of lists around it that are not empty. */
function levelsOf(pieces: readonly Piece[], depth: number): [repetition: Uint8Array, definition: Uint8Array] {
  const mostSlots = ({ size, column }: Piece): number =>
    size + (column.innerOffsets?.length ?? 0) + valueCount(column, size);
  const repetition = new Uint8Array(pieces.reduce((sum, piece) => sum + mostSlots(piece), 0)).fill(depth);
  const definition = repetition.slice();
  let slot = 0;
  for (const { size, column } of pieces) {
    const { offsets = new Int32Array(), innerOffsets } = column;
    for (let i = 0; i < size; i++) {
      const first = slot;
      if (offsets[i] === offsets[i + 1]) definition[slot++] = 0;
      else if (!innerOffsets) slot += offsets[i + 1] - offsets[i];
      else {
        for (let k = offsets[i]; k < offsets[i + 1]; k++) {
          repetition[slot] = 1;
          if (innerOffsets[k] === innerOffsets[k + 1]) definition[slot++] = 1;
          else slot += innerOffsets[k + 1] - innerOffsets[k];
        }
      }
      repetition[first] = 0;
    }
  }
  return [repetition.subarray(0, slot), definition.subarray(0, slot)];
}

function encodeStrings(texts: readonly string[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + 4 + Buffer.byteLength(text), 0));
  let at = 0;
  for (const text of texts) {
    const length = bytes.write(text, at + 4);
    at = bytes.writeInt32LE(length, at) + length;
  }
  return bytes;
}

function encodeValues(parts: readonly Values[], type: ScalarType): Uint8Array[] {
  if (type === 'bool') return [packBits(Buffer.concat(parts as Uint8Array[]).map(Math.sign), 1)];
  return parts.map((values) => {
    if (Array.isArray(values)) return encodeStrings(values);
    return bytesOf(WIDENED.includes(type) ? new Int32Array(values as NumberArray) : values);
  });
}

function compressPage(raw: Uint8Array, { algorithm, level }: Compression): Uint8Array {
  if (algorithm === 'none') return raw;
  return algorithm === 'zlib'
    ? process.getBuiltinModule('node:zlib').gzipSync(raw, { level })
    : zstd.compress(raw, level);
}

/** Makes one page for each column of these rows, which come from `copyRows`. */
export function encodePages(
  columns: readonly ColumnType[],
  rows: readonly Rows[],
  compression: Compression,
): EncodedPages {
  const size = rows.reduce((sum, piece) => sum + piece.size, 0);
  const pages = columns.map(({ type, depth }, index): EncodedPage => {
    const pieces = rows.map((piece) => ({ size: piece.size, column: piece.columns[index] }));
    const levels = depth > 0 ? levelsOf(pieces, depth) : [];
    const values = pieces.map(({ column }) => column.values);
    const raw = Buffer.concat([...levels.flatMap((each) => encodeLevels(each, depth)), ...encodeValues(values, type)]);
    return {
      stored: new Uint8Array(compressPage(raw, compression)),
      rawLength: raw.length,
      slots: levels[0]?.length ?? size,
    };
  });
  return { size, pages };
}
