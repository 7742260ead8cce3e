// ROOT's LZMA blocks are XZ streams (https://tukaani.org/xz/xz-file-format.txt), of one block with one filter.
import { Damage } from '../damage.js';
import { asBuffer, onFirstUse, type Codec } from './codec.js';
import { workspaceFor } from './kernels/kernels.js';

const library = onFirstUse<typeof import('@napi-rs/lzma')>('@napi-rs/lzma');

const MAGIC = '\xfd7zXZ\0\0';
const STREAM_HEADER_BYTES = 12;
const CHECKSUM_WIDTHS = new Map<number, 0 | 32 | 64>([
  [0, 0],
  [1, 32],
  [4, 64],
]);
const LZMA2 = 0x21;

/** Whether the block's header lists LZMA2 alone, after the two sizes that it may give. */
function isPlainLzma2(header: Buffer): boolean {
  const flags = header[1];
  let at = 2;
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) while (header[at++] & 0x80);
  return (flags & 0x3f) === 0 && header[at] === LZMA2;
}

export const lzma: Codec = {
  signature: 'XZ\x00',
  compress: (data) => library().xz.compressSync(data),

  decompress(block, size) {
    const stream = asBuffer(block);
    const width = CHECKSUM_WIDTHS.get(stream[MAGIC.length]);
    const { kernels, input, output, result } = workspaceFor(block, size);
    const isChecked = (start: number, end: number): boolean =>
      end + 4 <= stream.length && Number(kernels.crc(input + start, input + end, 32)) === stream.readUInt32LE(end);
    const chunks = STREAM_HEADER_BYTES + 4 * (stream[STREAM_HEADER_BYTES] + 1);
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
    const end = kernels.unpackLzma2(input + chunks, input + block.length, output, output + size);
    if (end === 0) throw new Damage('invalid data');
    if (width === 0) return result;
    const checksumAt = (end - input + 3) & ~3;
    const checksum = width === 32 ? BigInt(stream.readUInt32LE(checksumAt)) : stream.readBigInt64LE(checksumAt);
    if (kernels.crc(output, output + size, width) !== checksum) throw new Damage('wrong checksum');
    return result;
  },
};
