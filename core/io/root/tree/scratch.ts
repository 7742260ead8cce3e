/** Memory that is used again for each basket or batch, so that a long run makes no garbage. */
export class Scratch {
  private buffer = new ArrayBuffer(0);

  /** A buffer of at least `size` bytes, whose first `keep` bytes are as they were. */
  reserve(size: number, keep = 0): ArrayBuffer {
    if (size > this.buffer.byteLength) {
      const room = keep > 0 ? 2 * size : size + (size >> 3);
      const larger = Buffer.allocUnsafeSlow(room);
      larger.set(new Uint8Array(this.buffer, 0, keep));
      this.buffer = larger.buffer;
    }
    return this.buffer;
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.reserve(length), 0, length);
  }

  int32s(length: number, keep = 0): Int32Array {
    return new Int32Array(this.reserve(4 * length, 4 * keep), 0, length);
  }
}
