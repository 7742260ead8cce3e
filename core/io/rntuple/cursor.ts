import { ensure } from './complaints.js';

const utf8 = new TextDecoder();

/** Reads the little-endian numbers, strings and frames of an envelope, and never leaves its own frame. */
export class Cursor {
  constructor(
    private readonly view: DataView,
    private position: number,
    private readonly end: number,
  ) {}

  /** Another cursor at the same position, so that a frame can be read more than once. */
  copy(): Cursor {
    return new Cursor(this.view, this.position, this.end);
  }

  /** Returns the position before the step. */
  skip(length: number): number {
    ensure(length >= 0 && length <= this.end - this.position, 'a record runs past the end of its frame');
    return (this.position += length) - length;
  }

  uint16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), true);
  }

  /** Rounded above 2^53, where no true size or position lies. */
  int64(): number {
    return this.uint32() + this.int32() * 2 ** 32;
  }

  bits64(): bigint {
    return this.view.getBigUint64(this.skip(8), true);
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8), true);
  }

  string(): string {
    const length = this.uint32();
    return utf8.decode(new Uint8Array(this.view.buffer, this.view.byteOffset + this.skip(length), length));
  }

  get isAtEnd(): boolean {
    return this.position === this.end;
  }

  /** Steps over a record frame, and returns its content. */
  record(): Cursor {
    return this.content(this.int64());
  }

  /** Steps over a list frame, and returns its content, which begins with the number of items. */
  listFrame(): Cursor {
    return this.content(-this.int64());
  }

  /** Reads a count and that many items. */
  items<T>(readItem: (cursor: Cursor) => T): T[] {
    const count = this.uint32();
    ensure(count <= this.end - this.position, 'a list has more items than fit in it');
    return Array.from({ length: count }, () => readItem(this));
  }

  /** Reads a list frame of record frames. */
  records<T>(readRecord: (cursor: Cursor) => T): T[] {
    return this.listFrame().items((list) => readRecord(list.record()));
  }

  private content(frameSize: number): Cursor {
    const start = this.skip(frameSize - 8);
    return new Cursor(this.view, start, this.position);
  }
}
