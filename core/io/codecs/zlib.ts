import { constants, deflateSync, inflateSync } from 'node:zlib';
import type { Codec } from './codec.js';

export const zlib: Codec = {
  signature: 'ZL\x08',
  compress: (data, level) => deflateSync(data, { level }),
  // A chunk with room to spare is filled in one call and returned without a copy.
  decompress: (block, size) =>
    inflateSync(block, { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: size }),
};
