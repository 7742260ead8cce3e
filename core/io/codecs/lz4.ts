import { Damage } from '../damage.js';
import { asBuffer, onFirstUse, type Codec } from './codec.js';

const library = onFirstUse<typeof import('lz4-napi')>('lz4-napi');
const hashes = onFirstUse<typeof import('@node-rs/xxhash')>('@node-rs/xxhash');

// ROOT puts a hash of the compressed bytes before them; the library puts the uncompressed size there.
const HASH_BYTES = 8;
const SIZE_BYTES = 4;

export const lz4: Codec = {
  signature: 'L4\x01',

  compress(data) {
    const compressed = library().compressSync(asBuffer(data)).subarray(SIZE_BYTES);
    const hash = Buffer.alloc(HASH_BYTES);
    hash.writeBigUInt64BE(hashes().xxh64(compressed));
    return Buffer.concat([hash, compressed]);
  },

  decompress(block, size) {
    const copy = Buffer.from(block);
    if (copy.readBigUInt64BE(0) !== hashes().xxh64(copy.subarray(HASH_BYTES))) throw new Damage('wrong checksum');
    copy.writeUInt32LE(size, HASH_BYTES - SIZE_BYTES);
    return library().uncompressSync(copy.subarray(HASH_BYTES - SIZE_BYTES));
  },
};
