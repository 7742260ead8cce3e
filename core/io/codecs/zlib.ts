import { Damage } from '../damage.js';
import { onFirstUse, type Codec } from './codec.js';
import { workspaceFor } from './kernels/kernels.js';

const library = onFirstUse<typeof import('node:zlib')>('node:zlib');

const HEADER_BYTES = 2;
const CHECKSUM_BYTES = 4;
const DEFLATE = 8;
const NEEDS_DICTIONARY = 0x20;

/** The wrapper is that of RFC 1950. */
export const zlib: Codec = {
  signature: 'ZL\x08',
  compress: (data, level) => library().deflateSync(data, { level }),

  decompress(block, size) {
    const [method, flags] = block;
    const end = block.length - CHECKSUM_BYTES;
    if (end < HEADER_BYTES || (method & 15) !== DEFLATE || flags & NEEDS_DICTIONARY || (256 * method + flags) % 31) {
      throw new Damage('wrong header');
    }
    const { kernels, input, output, result } = workspaceFor(block, size);
    if (!kernels.inflate(input + HEADER_BYTES, input + end, output, output + size)) throw new Damage('invalid data');
    const checksum = (block[end] << 24) | (block[end + 1] << 16) | (block[end + 2] << 8) | block[end + 3];
    if (kernels.adler32(output, output + size) !== checksum) throw new Damage('wrong checksum');
    return result;
  },
};
