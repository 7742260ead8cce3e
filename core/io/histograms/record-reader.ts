import { Cursor } from '../root/cursor.js';
import { swapBytes } from '../write/byte-writer.js';

const NEW_CLASS_TAG = -1;

/** By the last letter of a TArray's name. */
const ARRAY_TYPES = { C: Int8Array, S: Int16Array, I: Int32Array, L: BigInt64Array, F: Float32Array, D: Float64Array };

/** Reads objects whose classes are known beforehand. */
export class RecordReader extends Cursor {
  float32(): number {
    return this.view.getFloat32(this.skip(4));
  }

  float64(): number {
    return this.view.getFloat64(this.skip(8));
  }

  /** A TArrayD, TArrayF and so on, by that last letter. */
  array(letter: string): Float64Array {
    const Type = ARRAY_TYPES[letter as keyof typeof ARRAY_TYPES];
    const length = this.int32();
    const start = this.skip(length * Type.BYTES_PER_ELEMENT);
    const values = new Type(length);
    if (length > 0) {
      const copy = Buffer.from(values.buffer);
      this.bytes.copy(copy, 0, start, this.position);
      swapBytes(copy, Type.BYTES_PER_ELEMENT);
    }
    return values instanceof Float64Array ? values : Float64Array.from(values as ArrayLike<number | bigint>, Number);
  }

  /** Reads a TObject, and gives its unique identifier. */
  uniqueId(): number {
    const start = this.position;
    this.skipTObject();
    return this.view.getUint32(start + 2);
  }

  /** Reads the leading members of an object, and skips the others. */
  versioned<T>(readMembers: (version: number) => T): T {
    const { version, end } = this.header();
    const result = readMembers(version);
    this.skipTo(end);
    return result;
  }

  /** An object that is held by pointer, unless that is null. */
  pointee<T>(readObject: () => T): T | undefined {
    if (this.int32() === 0) return undefined;
    this.position -= 4;
    const end = this.countedEnd();
    if (this.int32() === NEW_CLASS_TAG) this.nullTerminatedString();
    const result = readObject();
    this.skipTo(end);
    return result;
  }
}
