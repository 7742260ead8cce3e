import { Damage } from '../damage.js';
import { onFirstUse, type Codec } from './codec.js';
import { codecKernels, workspaceFor } from './kernels/kernels.js';

const library = onFirstUse<typeof import('node:zlib')>('node:zlib');

const HEADER_BYTES = 2;
const CHECKSUM_BYTES = 4;
const DEFLATE = 8;
const NEEDS_DICTIONARY = 0x20;

const QUICKEST_HEADER = [0x78, 0x01];
/** Below this, the library's shorter block headers count for more than our speed. */
const LEAST_FOR_KERNEL = 16384;

/** Twice as quick as the library's level 1, for 2% more bytes. */
function compressQuickly(data: Uint8Array): Uint8Array {
  const { kernels, input, output, result } = workspaceFor(data, 2 * data.length);
  const length = (kernels.deflate(input, input + data.length, output) >>> 0) - output;
  const block = Buffer.allocUnsafe(HEADER_BYTES + length + CHECKSUM_BYTES);
  block.set(QUICKEST_HEADER);
  block.set(result.subarray(0, length), HEADER_BYTES);
  block.writeInt32BE(kernels.adler32(input, input + data.length), HEADER_BYTES + length);
  return block;
}

/** `data` is in the heap. */
function isChecksumRight(block: Uint8Array, { byteOffset, length }: Uint8Array): boolean {
  const end = block.length - CHECKSUM_BYTES;
  const checksum = (block[end] << 24) | (block[end + 1] << 16) | (block[end + 2] << 8) | block[end + 3];
  return codecKernels().adler32(byteOffset, byteOffset + length) === checksum;
}

/** The wrapper is that of RFC 1950. */
export const zlib: Codec = {
  signature: 'ZL\x08',
  compress: (data, level) =>
    level === 1 && data.length >= LEAST_FOR_KERNEL ? compressQuickly(data) : library().deflateSync(data, { level }),

  decompress(block, size, target) {
    const [method, flags] = block;
    const end = block.length - CHECKSUM_BYTES;
    if (end < HEADER_BYTES || (method & 15) !== DEFLATE || flags & NEEDS_DICTIONARY || (256 * method + flags) % 31) {
      throw new Damage('wrong header');
    }
    const { kernels, input, output, result } = workspaceFor(block, size, target);
    if (!kernels.inflate(input + HEADER_BYTES, input + end, output, output + size)) throw new Damage('invalid data');
    if (!isChecksumRight(block, result)) throw new Damage('wrong checksum');
    return result;
  },

  decompressUpTo(ending, block, target) {
    const { kernels, input, output } = workspaceFor(block, target.length, target);
    const enough = output + target.length - ending.length;
    kernels.inflate(input + HEADER_BYTES, input + block.length - CHECKSUM_BYTES, output, enough);
    ending.write(enough);
    return isChecksumRight(block, target);
  },
};
