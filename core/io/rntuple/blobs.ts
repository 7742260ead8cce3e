import type { ByteRange, ByteSource } from '../byte-source.js';
import { decompress } from '../codecs/blocks.js';
import { onFirstUse } from '../codecs/codec.js';
import { releaseNativeMemory } from '../codecs/native-memory.js';
import { addTime, ioTimes } from '../io-times.js';
import { Scratch } from '../scratch.js';
import { checkRange } from '../sources/check-range.js';
import { ensure, ensureSupported } from './complaints.js';

/** A page or an envelope: `length` bytes in the file, and `size` once decompressed. */
export interface Blob extends ByteRange {
  readonly size: number;
  readonly hasChecksum?: boolean;
}

const CHECKSUM_BYTES = 8;
/** ROOT's pages hold 1 MiB by default; uproot writes a whole cluster's column as one. */
const LARGEST_BLOB = 2 ** 30;

const hashes = onFirstUse<typeof import('@node-rs/xxhash')>('@node-rs/xxhash');

export function checksumOf(bytes: Uint8Array): bigint {
  return hashes().xxh3.xxh64(bytes);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function storedRange({ offset, length, hasChecksum }: Omit<Blob, 'size'>): ByteRange {
  return { offset, length: hasChecksum ? length + CHECKSUM_BYTES : length };
}

/** Buffers of this thread that no read is using. */
const spares: Scratch[] = [];

/** Reads, verifies and decompresses a blob. The bytes that `use` gets are good only until it returns. */
export async function useBlob<T>(source: ByteSource, blob: Blob, use: (bytes: Uint8Array) => T): Promise<T> {
  const { offset, length } = storedRange(blob);
  checkRange(source, offset, length);
  ensureSupported(Math.max(blob.size, blob.length) <= LARGEST_BLOB, 'it claims a page of more than 1 GiB');
  await releaseNativeMemory();
  const borrowed = [0, 1].map(() => spares.pop() ?? new Scratch(true));
  try {
    const began = performance.now();
    const bytes = await source.read(offset, length, borrowed[0].bytes(length));
    addTime(ioTimes.reading, began, length);
    const stored = bytes.subarray(0, blob.length);
    const isIntact = !blob.hasChecksum || checksumOf(stored) === viewOf(bytes).getBigUint64(blob.length, true);
    ensure(isIntact, 'the checksum of a page is wrong');
    if (stored.length === blob.size) return use(stored);
    return use(decompress(stored, blob.size, (size) => borrowed[1].bytes(size)));
  } finally {
    spares.push(...borrowed.reverse());
  }
}
