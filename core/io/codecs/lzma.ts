// ROOT's LZMA blocks are XZ streams (https://tukaani.org/xz/xz-file-format.txt), of one block with one filter.
import { Damage } from '../damage.js';
import { asBuffer, type Codec } from './codec.js';
import { codecKernels, workspaceFor } from './kernels/kernels.js';

const MAGIC = '\xfd7zXZ\0';
const STREAM_HEADER_BYTES = 12;
const CHECKSUM_WIDTHS = new Map<number, 0 | 32 | 64>([
  [0, 0],
  [1, 32],
  [4, 64],
]);
const CRC32_FLAGS = [0, 1];
const LZMA2 = 0x21;
const DICTIONARY_OF_16_MIB = 24;
const SPARE_BYTES = 2 ** 16 + 16;

function crc32(bytes: Uint8Array | number[]): number[] {
  const { kernels, input } = workspaceFor(Array.isArray(bytes) ? Buffer.from(bytes) : bytes, 0);
  const value = Number(kernels.crc(input, input + bytes.length, 32));
  return [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);
}

const checked = (bytes: number[]): number[] => [...bytes, ...crc32(bytes)];
const padded = (bytes: number[]): number[] => [...bytes, ...Buffer.alloc(-bytes.length & 3)];
const varint = (value: number): number[] => (value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...varint(value >> 7)]);

/** Whether the block's header lists LZMA2 alone, after the two sizes that it may give. */
function isPlainLzma2(header: Buffer): boolean {
  const flags = header[1];
  let at = 2;
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) while (header[at++] & 0x80);
  return (flags & 0x3f) === 0 && header[at] === LZMA2;
}

const firstChunkOf = (stream: Buffer): number => STREAM_HEADER_BYTES + 4 * (stream[STREAM_HEADER_BYTES] + 1);

/** `data` is in the heap. */
function isChecksumRight(stream: Buffer, at: number, width: 32 | 64, { byteOffset, length }: Uint8Array): boolean {
  const checksum = width === 32 ? BigInt(stream.readUInt32LE(at)) : stream.readBigInt64LE(at);
  return codecKernels().crc(byteOffset, byteOffset + length, width) === checksum;
}

export const lzma: Codec = {
  signature: 'XZ\x00',

  compress(data) {
    const { kernels, input, output, result } = workspaceFor(data, data.length + (data.length >> 10) + SPARE_BYTES);
    const chunks = Buffer.from(
      result.subarray(0, (kernels.packLzma2(input, input + data.length, output) >>> 0) - output),
    );
    const blockHeader = checked([2, 0, LZMA2, 1, DICTIONARY_OF_16_MIB, 0, 0, 0]);
    const index = checked(padded([0, 1, ...varint(blockHeader.length + chunks.length + 4), ...varint(data.length)]));
    const footer = [index.length / 4 - 1, 0, 0, 0, ...CRC32_FLAGS];
    return Buffer.concat([
      Buffer.from(MAGIC, 'latin1'),
      Buffer.from([...checked(CRC32_FLAGS), ...blockHeader]),
      chunks,
      Buffer.alloc(-chunks.length & 3),
      Buffer.from([...crc32(data), ...index, ...crc32(footer), ...footer, ...Buffer.from('YZ')]),
    ]);
  },

  decompress(block, size, target) {
    const stream = asBuffer(block);
    const width = CHECKSUM_WIDTHS.get(stream.readUInt16BE(MAGIC.length));
    const { kernels, input, output, result } = workspaceFor(block, size, target);
    const isChecked = (start: number, end: number): boolean =>
      end + 4 <= stream.length && Number(kernels.crc(input + start, input + end, 32)) === stream.readUInt32LE(end);
    const chunks = firstChunkOf(stream);
    if (
      stream.toString('latin1', 0, MAGIC.length) !== MAGIC ||
      !isChecked(6, 8) ||
      !isChecked(STREAM_HEADER_BYTES, chunks - 4)
    ) {
      throw new Damage('wrong header');
    }
    if (width === undefined || !isPlainLzma2(stream.subarray(STREAM_HEADER_BYTES))) {
      throw new Damage('it uses a filter or a checksum that ROOT does not write');
    }
    const end = kernels.unpackLzma2(input + chunks, input + block.length, output, output + size, output + size) >>> 0;
    if (end === 0) throw new Damage('invalid data');
    if (width !== 0 && !isChecksumRight(stream, (end - input + 3) & ~3, width, result))
      throw new Damage('wrong checksum');
    return result;
  },

  decompressUpTo(ending, block, target) {
    const stream = asBuffer(block);
    const width = CHECKSUM_WIDTHS.get(stream.readUInt16BE(MAGIC.length));
    if (!width) return false;
    const { kernels, input, output } = workspaceFor(block, target.length, target);
    const [end, enough] = [output + target.length, output + target.length - ending.length];
    kernels.unpackLzma2(input + firstChunkOf(stream), input + block.length, output, end, enough);
    ending.write(enough);
    // The footer gives the size of the index, which follows the checksum.
    const indexAt = stream.length - STREAM_HEADER_BYTES - 4 * (stream.readUInt32LE(stream.length - 8) + 1);
    return isChecksumRight(stream, indexAt - width / 8, width, target);
  },
};
