// The arrays of a collection have the same offsets. They are kept once, as items that are named by their content.
import { asBuffer } from '../io/codecs/codec.js';
import { Scratch } from '../io/scratch.js';
import { digestOf } from './digests.js';
import type { Shelf } from './shelf.js';

export class SharedOffsets {
  /** Those of the batch at hand. */
  private readonly known = new Map<string, Int32Array>();
  private readonly scratches: Scratch[] = [];
  private batch = '';

  constructor(private readonly shelf: Shelf) {}

  turnTo(batch: string): void {
    if (batch !== this.batch) this.known.clear();
    this.batch = batch;
  }

  read(name: string): Int32Array | undefined {
    if (this.known.has(name)) return this.known.get(name);
    const scratch = (this.scratches[this.known.size] ??= new Scratch(true));
    const bytes = this.shelf.read(name, (length) => scratch.bytes(length));
    return bytes && this.known.set(name, new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)).get(name);
  }

  /** Gives their name. */
  add(offsets: Int32Array): string {
    const bytes = asBuffer(offsets);
    for (const [name, known] of this.known) if (bytes.equals(asBuffer(known))) return name;
    const name = digestOf(bytes);
    this.shelf.add(name, [bytes]);
    this.known.set(name, offsets.slice());
    return name;
  }

  release(): void {
    for (const scratch of this.scratches) scratch.release();
  }
}
