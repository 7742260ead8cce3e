import { BYTE_COUNT_FLAG } from '../root/cursor.js';

const NEW_CLASS_TAG = 0xffffffff;
const KNOWN_CLASS_FLAG = 0x80000000;
/** References count from here, since 0 is the null pointer and 1 the record's own object. */
const REFERENCE_OFFSET = 2;
const LONG_STRING_MARK = 255;

/** Up to so many letters or numbers, a loop is quicker than a call into Node. */
const MOST_BY_HAND = 256;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView => new DataView(buffer, byteOffset, length);

export function stringSize(text: string): number {
  const length = Buffer.byteLength(text);
  return length + (length < LONG_STRING_MARK ? 1 : 5);
}

/** Turns the bytes of numbers that are `width` bytes wide into the other byte order. */
export function swapBytes(bytes: Buffer, width: number): void {
  if (width === 2) bytes.swap16();
  else if (width === 4) bytes.swap32();
  else if (width === 8) bytes.swap64();
}

/** One record in ROOT's big-endian serialisation. */
export class ByteWriter {
  length = 0;
  private buffer: Buffer;
  private view: DataView;
  private classTags: Map<string, number> | undefined = undefined;

  /** References within a record count from the start of its key, which is `keyLength` long. */
  constructor(
    private keyLength = 0,
    capacity = 1024,
  ) {
    this.buffer = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.buffer);
  }

  /** Begins another record in the same memory. */
  restart(keyLength = 0): this {
    [this.keyLength, this.length, this.classTags] = [keyLength, 0, undefined];
    return this;
  }

  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  uint8(value: number): this {
    const at = this.reserve(1);
    this.buffer[at] = value;
    return this;
  }

  int16(value: number): this {
    const at = this.reserve(2);
    this.view.setInt16(at, value);
    return this;
  }

  /** Signed or unsigned. */
  int32(value: number): this {
    const at = this.reserve(4);
    this.view.setInt32(at, value);
    return this;
  }

  int64(value: number): this {
    return this.int32(Math.floor(value / 2 ** 32)).int32(value);
  }

  /** A position in the file, in 8 bytes if `wide` and otherwise in 4. */
  seek(value: number, wide: boolean): this {
    return wide ? this.int64(value) : this.int32(value);
  }

  float32(value: number): this {
    const at = this.reserve(4);
    this.view.setFloat32(at, value);
    return this;
  }

  float64(value: number): this {
    const at = this.reserve(8);
    this.view.setFloat64(at, value);
    return this;
  }

  string(text: string): this {
    const length = Buffer.byteLength(text);
    if (length < LONG_STRING_MARK) this.uint8(length);
    else this.uint8(LONG_STRING_MARK).int32(length);
    return length === 0 ? this : this.characters(text, length);
  }

  zeros(count: number): this {
    const at = this.reserve(count);
    this.buffer.fill(0, at, at + count);
    return this;
  }

  /** The elements of a typed array, without their number. */
  values(array: ArrayBufferView & { readonly BYTES_PER_ELEMENT: number }): this {
    const at = this.reserve(array.byteLength);
    if (array instanceof Float64Array && array.length <= MOST_BY_HAND) {
      for (let index = 0; index < array.length; index++) this.view.setFloat64(at + 8 * index, array[index]);
      return this;
    }
    this.buffer.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
    if (array.BYTES_PER_ELEMENT > 1) swapBytes(this.buffer.subarray(at, this.length), array.BYTES_PER_ELEMENT);
    return this;
  }

  /** An object's members, behind their size and the version of their class. */
  versioned(version: number, writeMembers: () => void): this {
    return this.counted(() => {
      this.int16(version);
      writeMembers();
    });
  }

  /** An object that is held by pointer. Gives the reference by which later pointers to it are written. */
  pointee(className: string, writeObject: () => void): number {
    const reference = this.keyLength + this.length + REFERENCE_OFFSET;
    this.counted(() => {
      const tag = (this.classTags ??= new Map<string, number>()).get(className);
      if (tag === undefined) {
        this.classTags.set(className, reference + 4);
        this.int32(NEW_CLASS_TAG).characters(className, className.length).uint8(0);
      } else {
        this.int32(tag | KNOWN_CLASS_FLAG);
      }
      writeObject();
    });
    return reference;
  }

  nullPointer(): this {
    return this.int32(0);
  }

  private characters(text: string, length: number): this {
    const at = this.reserve(length);
    if (length !== text.length || length > MOST_BY_HAND) this.buffer.write(text, at);
    else for (let index = 0; index < length; index++) this.buffer[at + index] = text.charCodeAt(index);
    return this;
  }

  private counted(write: () => void): this {
    const at = this.reserve(4);
    write();
    const count = this.length - at - 4;
    if (count >= BYTE_COUNT_FLAG) throw new RangeError('ROOT files cannot hold an object of 1 GB or more');
    this.view.setInt32(at, count | BYTE_COUNT_FLAG);
    return this;
  }

  /** May replace the buffer, so call it before taking that. */
  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length + 1024, 2 * this.buffer.length));
      this.buffer.copy(larger, 0, 0, at);
      [this.buffer, this.view] = [larger, viewOf(larger)];
    }
    return at;
  }
}
