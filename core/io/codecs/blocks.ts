// ROOT compresses in blocks of under 16 MiB. Each has a header that names its algorithm and gives both of its sizes.
import { messageOf } from '../../errors.js';
import { heap } from '../../wasm/heap.js';
import { OutOfMemory } from '../../wasm/instantiate.js';
import { Damage } from '../damage.js';
import { addTime, ioTimes } from '../io-times.js';
import { MissingCodec, type Codec, type Ending } from './codec.js';
import { copyInto } from './kernels/kernels.js';
import { lz4 } from './lz4.js';
import { lzma } from './lzma.js';
import { noteNativeMemory } from './native-memory.js';
import { zlib } from './zlib.js';
import { zstd } from './zstd.js';

const CODECS = { zlib, lzma, lz4, zstd };
const ROOT_NUMBERS = { none: 0, zlib: 1, lzma: 2, lz4: 4, zstd: 5 };

export interface Compression {
  readonly algorithm: keyof typeof ROOT_NUMBERS;
  /** From 1 to 9, as in ROOT. LZMA and LZ4 have one level each, and ignore it. */
  readonly level: number;
}

const HEADER_BYTES = 9;
const LARGEST_BLOCK = 0xffffff;
/** ROOT itself writes no larger object or basket. */
const LARGEST_RECORD = 2 ** 30;

interface Block {
  readonly algorithm: keyof typeof CODECS;
  readonly contents: Uint8Array;
  readonly size: number;
}

const signatureAt = (bytes: Uint8Array, at: number): string => String.fromCharCode(bytes[at], bytes[at + 1]);
const sizeAt = (bytes: Uint8Array, at: number): number => bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);

const ALGORITHM_OF_SIGNATURE = new Map(
  Object.entries(CODECS).map(([name, { signature }]) => [signature.slice(0, 2), name as keyof typeof CODECS]),
);

function splitBlocks(stored: Uint8Array, size: number): Block[] {
  const blocks: Block[] = [];
  let total = 0;
  for (let at = 0; at < stored.length;) {
    const end = at + HEADER_BYTES + sizeAt(stored, at + 3);
    const algorithm = ALGORITHM_OF_SIGNATURE.get(signatureAt(stored, at));
    if (!algorithm) throw new Damage('a block is not compressed with zlib, LZMA, LZ4 or zstd');
    if (end > stored.length) throw new Damage('a compressed block is cut short');
    const block = { algorithm, contents: stored.subarray(at + HEADER_BYTES, end), size: sizeAt(stored, at + 6) };
    blocks.push(block);
    total += block.size;
    at = end;
  }
  if (total !== size) throw new Damage(`its compressed blocks hold ${total} bytes, not ${size}`);
  return blocks;
}

function decompressBlock({ algorithm, contents, size }: Block, target: Uint8Array): void {
  let data: Uint8Array;
  try {
    data = CODECS[algorithm].decompress(contents, size, target);
  } catch (error) {
    if (error instanceof MissingCodec || error instanceof OutOfMemory) throw error;
    throw new Damage(`${algorithm} decompression failed (${messageOf(error)})`, { cause: error });
  }
  if (data.length !== size) throw new Damage(`a block of ${algorithm} gave ${data.length} bytes, not ${size}`);
  copyInto(target, data);
  if (!heap().holds(data)) noteNativeMemory(size);
}

/** False says nothing about the block, which is then decompressed whole. */
function tookShortCut({ algorithm, contents }: Block, target: Uint8Array, ending: Ending): boolean {
  try {
    return heap().holds(target) && CODECS[algorithm].decompressUpTo?.(ending, contents, target) === true;
  } catch {
    return false;
  }
}

/**
 * The `size` bytes that `stored` holds, compressed or (when it is that long already) not. They are put in the array
 * that `allocate` returns, which is called only once the sizes are known to agree. Throws `Damage`.
 * An `ending` saves decompressing those bytes if it is right, and costs time if it is not.
 */
export function decompress(
  stored: Uint8Array,
  size: number,
  allocate: (size: number) => Uint8Array = (length) => new Uint8Array(length),
  ending?: Ending,
): Uint8Array {
  if (size > LARGEST_RECORD) throw new Damage(`it claims ${size} bytes, and the limit is ${LARGEST_RECORD}`);
  const began = performance.now();
  const blocks = stored.length === size ? undefined : splitBlocks(stored, size);
  const data = allocate(size);
  if (!blocks) copyInto(data, stored);
  let at = 0;
  const isDone = ending && blocks?.length === 1 && tookShortCut(blocks[0], data, ending);
  if (!isDone) ending?.giveUp();
  for (const block of isDone ? [] : (blocks ?? [])) {
    decompressBlock(block, data.subarray(at, at + block.size));
    at += block.size;
  }
  addTime(ioTimes.decompression, began, size);
  return data;
}

function frame(codec: Codec, contents: Uint8Array, size: number): Uint8Array[] {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(codec.signature, 'latin1');
  header.writeUIntLE(contents.length, 3, 3);
  header.writeUIntLE(size, 6, 3);
  return [header, contents];
}

/** What to store for `data`: compressed blocks, or `data` itself where they would be no shorter. */
export function compress(data: Uint8Array, { algorithm, level }: Compression): Uint8Array {
  if (algorithm === 'none') return data;
  const codec = CODECS[algorithm];
  const parts: Uint8Array[] = [];
  for (let at = 0; at < data.length; at += LARGEST_BLOCK) {
    const block = data.subarray(at, at + LARGEST_BLOCK);
    const contents = codec.compress(block, level);
    if (contents.length > LARGEST_BLOCK) return data;
    parts.push(...frame(codec, contents, block.length));
  }
  const stored = Buffer.concat(parts);
  return stored.length < data.length ? stored : data;
}

/** The number by which a file's or a branch's header records its compression. */
export function compressionSetting({ algorithm, level }: Compression): number {
  return algorithm === 'none' ? 0 : 100 * ROOT_NUMBERS[algorithm] + level;
}
