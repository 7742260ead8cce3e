// The memory that a thread's codecs, kernels and histograms share, so that nothing is copied between them.
import { mostHeapBytes } from './address-space.js';
import { instantiate, newMemory, OutOfMemory, PAGE_BYTES } from './instantiate.js';

/**
 * Where each part begins. The first bytes stay zero, for a look-up outside its list to read. The static data of the
 * library and of the codecs follow, at the addresses that scripts/build-kernels.js gives them.
 */
export const LAYOUT = { zeros: 0, arguments: 2 ** 20, blocks: 2 ** 22 } as const;

const LARGEST_BLOCK = 2 ** 31;
const GROWTH_BYTES = 2 ** 24;
/** After the last block, so that a view as long as a batch fits at any address. */
const SLACK_BYTES = 2 ** 17;
const SMALLEST_POWER = 8;
/**
 * Loops may run this far past the end of a block. It is also an odd number of cache lines, so that columns of one size
 * do not all compete for the same lines.
 */
const MARGIN_BYTES = 9 * 64;

export interface Block {
  readonly address: number;
  /** A power of two. */
  readonly bytes: number;
}

interface ArrayType<View> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
}

class Heap {
  /** It is shared with no other thread. But only a shared memory can grow without detaching its buffer. */
  private readonly memory;
  private readonly mostBytes = mostHeapBytes();
  /** By the power of their size. The last one freed is the first taken, while it is still in the cache. */
  private readonly spare: Block[][] = Array.from({ length: 33 }, () => []);
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private end: number = LAYOUT.blocks;
  /** These are replaced when the memory grows. Older views stay good for what they cover. */
  buffer!: ArrayBuffer;
  bytes!: Uint8Array;
  words!: Uint32Array;
  doubles!: Float64Array;

  constructor() {
    const maximum = Math.floor(this.mostBytes / PAGE_BYTES);
    this.memory = newMemory({ initial: GROWTH_BYTES / PAGE_BYTES, maximum, shared: true });
    this.makeViews();
  }

  /** Its contents are whatever was left there. */
  allocate(bytes: number): Block {
    if (bytes > LARGEST_BLOCK) this.refuse();
    const power = Math.max(32 - Math.clz32(Math.max(bytes, 1) - 1), SMALLEST_POWER);
    return this.spare[power].pop() ?? this.extend(2 ** power);
  }

  free(block: Block | undefined): void {
    if (block) this.spare[31 - Math.clz32(block.bytes)].push(block);
  }

  /** `block` if it has room, or else another in its place, which begins with its first `kept` bytes. */
  reserve(block: Block | undefined, bytes: number, kept = 0): Block {
    if (block && block.bytes >= bytes) return block;
    const larger = this.allocate(bytes);
    if (block) this.bytes.copyWithin(larger.address, block.address, block.address + kept);
    this.free(block);
    return larger;
  }

  view<View>(type: ArrayType<View>, address: number, length: number): View {
    return new type(this.buffer, address, length);
  }

  /** If so, its `byteOffset` is its address. */
  holds({ buffer }: ArrayBufferView): boolean {
    return this.buffers.has(buffer);
  }

  /** An instance of a module that works in this memory. */
  link<Exports>(module: Uint8Array, imports: object = {}): Exports {
    return instantiate(module, { ...imports, env: { memory: this.memory } });
  }

  private extend(bytes: number): Block {
    const end = this.end + bytes + MARGIN_BYTES;
    if (end + SLACK_BYTES > this.buffer.byteLength) {
      const size = Math.min(end + GROWTH_BYTES, this.mostBytes);
      if (size - PAGE_BYTES < end + SLACK_BYTES) this.refuse();
      try {
        this.memory.grow(Math.floor((size - this.buffer.byteLength) / PAGE_BYTES));
      } catch (cause) {
        this.refuse(cause);
      }
      this.makeViews();
    }
    const block = { address: this.end, bytes };
    this.end = end;
    return block;
  }

  private makeViews(): void {
    const { buffer } = this.memory;
    this.buffers.add(buffer);
    [this.buffer, this.bytes] = [buffer, new Uint8Array(buffer)];
    [this.words, this.doubles] = [new Uint32Array(buffer), new Float64Array(buffer)];
  }

  private refuse(cause?: unknown): never {
    const limit = `${Math.round(this.mostBytes / 2 ** 20)} MB`;
    throw new OutOfMemory(`One batch of events needs more than the ${limit} that a thread can have.`, {
      hint: 'Filter long arrays before combining them. Under "ulimit -v", a thread gets an eighth of the limit.',
      cause,
    });
  }
}

let own: Heap | undefined;

/** This thread's. */
export function heap(): Heap {
  return (own ??= new Heap());
}
