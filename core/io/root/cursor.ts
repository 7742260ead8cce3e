import { Damage } from '../damage.js';

/** Marks a 32-bit word as the number of bytes that follow. */
export const BYTE_COUNT_FLAG = 0x40000000;
/** A TObject with this bit is followed by the number of the process that refers to it. */
export const REFERENCED_BIT = 1 << 4;
const LONG_STRING = 255;

interface ObjectHeader {
  readonly version: number;
  /** The position after the object. */
  readonly end: number;
}

/** Reads ROOT's big-endian serialisation, and throws `Damage` sooner than pass `end`. */
export class Cursor {
  readonly bytes: Buffer;
  readonly view: DataView;
  end: number;

  constructor(
    bytes: Uint8Array,
    public position = 0,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
  }

  /** Moves on by `length` bytes, and returns where they begin. */
  skip(length: number): number {
    const start = this.position;
    if (!(length >= 0 && start + length <= this.end)) throw new Damage('a length points outside its record');
    this.position = start + length;
    return start;
  }

  skipTo(position: number): void {
    this.skip(position - this.position);
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.position);
  }

  uint8(): number {
    return this.bytes[this.skip(1)];
  }

  uint16(): number {
    return this.view.getUint16(this.skip(2));
  }

  int32(): number {
    return this.view.getInt32(this.skip(4));
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4));
  }

  /** For sizes, positions and entry numbers, which are far below 2^53. */
  int64(): number {
    return this.int32() * 2 ** 32 + this.uint32();
  }

  stringLength(): number {
    const length = this.uint8();
    return length === LONG_STRING ? this.int32() : length;
  }

  string(): string {
    const start = this.skip(this.stringLength());
    return start === this.position ? '' : this.bytes.toString('utf8', start, this.position);
  }

  skipString(): void {
    this.skip(this.stringLength());
  }

  nullTerminatedString(): string {
    const start = this.position;
    this.skipTo(this.bytes.indexOf(0, start));
    return this.bytes.toString('utf8', start, this.skip(1));
  }

  /** Reads a byte count, and returns the position after the bytes that it counts. */
  countedEnd(): number {
    const length = this.int32() - BYTE_COUNT_FLAG;
    if (length < 0 || this.position + length > this.end) throw new Damage('an object has no valid byte count');
    return this.position + length;
  }

  header(): ObjectHeader {
    const end = this.countedEnd();
    return { version: this.uint16(), end };
  }

  skipObject(): void {
    this.position = this.countedEnd();
  }

  skipTObject(): void {
    const hasByteCount = this.uint16() & (BYTE_COUNT_FLAG >> 16);
    this.skip(hasByteCount ? 8 : 4);
    if (this.uint32() & REFERENCED_BIT) this.skip(2);
  }

  expectEnd(end: number): void {
    if (this.position !== end) throw new Damage('an object does not fill the bytes that it declares');
  }
}
