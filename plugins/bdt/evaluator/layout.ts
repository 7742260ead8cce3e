import { FIRST_FREE_ADDRESS, SET_BYTES } from './kernels/kernels.js';
import { ALL_ROWS } from './plan.js';

/** A stretch of the kernels' memory. */
export type Span = readonly [start: number, end: number];

export const addressOf = (set: number): number => FIRST_FREE_ADDRESS + set * SET_BYTES;

/** Hands out the kernels' memory after the sets, and keeps what is to be written there until its size is known. */
export class Layout {
  size: number;
  private readonly contents: [number, ArrayBufferView][] = [
    [addressOf(ALL_ROWS), new Uint8Array(SET_BYTES).fill(0xff)],
  ];

  constructor(setCount: number) {
    this.size = addressOf(setCount);
  }

  reserve(bytes: number): Span {
    const start = Math.ceil(this.size / 16) * 16;
    this.size = start + bytes;
    return [start, this.size];
  }

  place(content: ArrayBufferView): Span {
    const span = this.reserve(content.byteLength);
    this.contents.push([span[0], content]);
    return span;
  }

  placeSteps(sets: readonly number[]): Span {
    return this.place(new Int32Array(sets).map(addressOf));
  }

  writeTo(memory: Uint8Array): void {
    for (const [start, { buffer }] of this.contents.splice(0)) memory.set(new Uint8Array(buffer), start);
  }
}
