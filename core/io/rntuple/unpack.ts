import { copyInto, workspaceFor } from '../codecs/kernels/kernels.js';
import { ensure } from './complaints.js';

/** Writes the `count` elements of an uncompressed page to `target`. */
export type Unpacker = (page: Uint8Array, target: Uint8Array, count: number) => void;

/** A variant's switch is unpacked to `index * SWITCH_TAGS + tag`. */
export const SWITCH_TAGS = 128;

const TOO_MANY_ELEMENTS = 'a cluster claims more than 2^31 elements of one collection';

type ArrayType<View> = new (buffer: ArrayBuffer, byteOffset: number, length: number) => View;

function viewOf<View>(Type: ArrayType<View>, { buffer, byteOffset }: Uint8Array, count: number): View {
  return new Type(buffer as ArrayBuffer, byteOffset, count);
}

export const bits: Unpacker = (page, target, count) => {
  const flags = viewOf(Uint8Array, target, count);
  for (let i = 0; i < count; i++) flags[i] = (page[i >> 3] >> (i & 7)) & 1;
};

/** Joins four of the planes of bytes in a split page. The result is in `target`, or lasts until a kernel is next used. */
function joinPlanes(page: Uint8Array, firstPlane: number, count: number, target?: Uint8Array): Int32Array {
  const planes = page.subarray(firstPlane * count, (firstPlane + 4) * count);
  const { kernels, input, output, result } = workspaceFor(planes, planes.length, target);
  kernels.joinPlanes(input, count, output);
  return new Int32Array(result.buffer, output, count);
}

export const split16: Unpacker = (page, target, count) => {
  const words = viewOf(Uint16Array, target, count);
  for (let i = 0; i < count; i++) words[i] = page[i] | (page[count + i] << 8);
};

export const split32: Unpacker = (page, target, count) => copyInto(target, joinPlanes(page, 0, count, target));

export const split64: Unpacker = (page, target, count) => {
  const words = viewOf(Int32Array, target, 2 * count);
  for (let half = 0; half < 2; half++) {
    const halves = joinPlanes(page, 4 * half, count);
    for (let i = 0; i < count; i++) words[2 * i + half] = halves[i];
  }
};

export const splitZigzag16: Unpacker = (page, target, count) => {
  split16(page, target, count);
  const words = viewOf(Uint16Array, target, count);
  for (let i = 0; i < count; i++) words[i] = (words[i] >>> 1) ^ -(words[i] & 1);
};

export const splitZigzag32: Unpacker = (page, target, count) => {
  const [words, values] = [joinPlanes(page, 0, count), viewOf(Int32Array, target, count)];
  for (let i = 0; i < count; i++) values[i] = (words[i] >>> 1) ^ -(words[i] & 1);
};

export const splitZigzag64: Unpacker = (page, target, count) => {
  split64(page, target, count);
  const words = viewOf(Int32Array, target, 2 * count);
  for (let i = 0; i < 2 * count; i += 2) {
    const sign = -(words[i] & 1);
    words[i] = ((words[i] >>> 1) | (words[i + 1] << 31)) ^ sign;
    words[i + 1] = (words[i + 1] >>> 1) ^ sign;
  }
};

export const index64: Unpacker = (page, target, count) => {
  const view = new DataView(page.buffer, page.byteOffset, page.length);
  const ends = viewOf(Int32Array, target, count);
  let highBits = 0;
  for (let i = 0; i < count; i++) {
    ends[i] = view.getInt32(8 * i, true);
    highBits |= view.getInt32(8 * i + 4, true);
  }
  ensure(highBits === 0, TOO_MANY_ELEMENTS);
};

/** Differences of 32 or 64 bits. The upper four planes of the latter must be empty. */
export const splitIndex: Unpacker = (page, target, count) => {
  const upper = Buffer.from(page.buffer, page.byteOffset + 4 * count, page.length - 4 * count);
  const isEmpty = upper.length === 0 || (upper[0] === 0 && upper.subarray(1).equals(upper.subarray(0, -1)));
  ensure(isEmpty, TOO_MANY_ELEMENTS);
  const [lengths, ends] = [joinPlanes(page, 0, count), viewOf(Int32Array, target, count)];
  for (let i = 0, sum = 0; i < count; i++) ends[i] = sum = (sum + lengths[i]) | 0;
};

export const switches: Unpacker = (page, target, count) => {
  const view = new DataView(page.buffer, page.byteOffset, page.length);
  const packed = viewOf(Float64Array, target, count);
  for (let i = 0; i < count; i++) {
    const tag = view.getUint32(12 * i + 8, true);
    ensure(tag < SWITCH_TAGS && view.getUint32(12 * i + 4, true) === 0, 'a variant has an impossible state');
    packed[i] = view.getUint32(12 * i, true) * SWITCH_TAGS + tag;
  }
};

let halfValues: Float32Array | undefined;

function valueOfHalf(half: number): number {
  const [sign, exponent, fraction] = [half >> 15 ? -1 : 1, (half >> 10) & 31, half & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function unpackHalves(page: Uint8Array, floats: Float32Array, stride: number, toSecondByte: number): void {
  const table = (halfValues ??= new Float32Array(1 << 16).map((_, half) => valueOfHalf(half)));
  for (let i = 0; i < floats.length; i++) floats[i] = table[page[i * stride] | (page[i * stride + toSecondByte] << 8)];
}

export const halves: Unpacker = (page, target, count) => unpackHalves(page, viewOf(Float32Array, target, count), 2, 1);

export const splitHalves: Unpacker = (page, target, count) =>
  unpackHalves(page, viewOf(Float32Array, target, count), 1, count);

/** The `index`th run of `width` bits, least significant first, moved to the top of a 32-bit word. */
function topAlignedBits(page: Uint8Array, index: number, width: number): number {
  const first = index * width;
  const at = first >>> 3;
  const shift = first & 7;
  let word = 0;
  for (let byte = 0; 8 * byte < shift + width; byte++) {
    word |= byte === 0 ? page[at] >>> shift : page[at + byte] << (8 * byte - shift);
  }
  return word << (32 - width);
}

export function truncated(width: number): Unpacker {
  return (page, target, count) => {
    const words = viewOf(Int32Array, target, count);
    for (let i = 0; i < count; i++) words[i] = topAlignedBits(page, i, width);
  };
}

export function quantised(width: number, least: number, most: number): Unpacker {
  const step = (most - least) / (2 ** width - 1);
  return (page, target, count) => {
    const values = viewOf(Float64Array, target, count);
    for (let i = 0; i < count; i++) values[i] = (topAlignedBits(page, i, width) >>> (32 - width)) * step + least;
  };
}
