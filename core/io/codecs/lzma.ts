import { onFirstUse, type Codec } from './codec.js';

const library = onFirstUse<typeof import('@napi-rs/lzma')>('@napi-rs/lzma');

export const lzma: Codec = {
  signature: 'XZ\x00',
  compress: (data) => library().xz.compressSync(data),
  decompress: (block) => library().xz.decompressSync(block),
};
