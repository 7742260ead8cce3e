// Memory that is used again for each basket or batch, so that a long run makes no garbage.
import { heap, type Block } from '../wasm/heap.js';

export class Scratch {
  private memory: Uint8Array = new Uint8Array(0);
  private block: Block | undefined = undefined;

  /** One in the heap must be released. Codecs write into it, and kernels read from it, without a copy. */
  constructor(private readonly isInHeap = false) {}

  /** The first `keep` are as they were. */
  bytes(length: number, keep = 0): Uint8Array {
    if (length > this.memory.length) this.memory = this.larger(length, keep);
    return this.memory.subarray(0, length);
  }

  int32s(length: number, keep = 0): Int32Array {
    const { buffer, byteOffset } = this.bytes(4 * length, 4 * keep);
    return new Int32Array(buffer, byteOffset, length);
  }

  release(): void {
    if (this.block) heap().free(this.block);
    [this.memory, this.block] = [new Uint8Array(0), undefined];
  }

  private larger(length: number, keep: number): Uint8Array {
    if (this.isInHeap) {
      this.block = heap().reserve(this.block, length, keep);
      return heap().view(Uint8Array, this.block.address, this.block.bytes);
    }
    const { buffer } = Buffer.allocUnsafeSlow(keep > 0 ? 2 * length : length + (length >> 3));
    const larger = new Uint8Array(buffer);
    larger.set(this.memory.subarray(0, keep));
    return larger;
  }
}

/** Those of one open file. */
export class Scratches {
  private made: Scratch[] = [];

  constructor(private readonly areInHeap = false) {}

  create(): Scratch {
    const scratch = new Scratch(this.areInHeap);
    if (this.areInHeap) this.made.push(scratch);
    return scratch;
  }

  release(): void {
    for (const scratch of this.made.splice(0)) scratch.release();
  }
}
