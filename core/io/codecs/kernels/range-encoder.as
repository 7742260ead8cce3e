// LZMA's arithmetic encoder: the reverse of range-decoder.as.
import { adapted, SMALLEST_RANGE } from './lzma-model';

let low: u64;
let range: u32;
export let encodedEnd: usize;

export function beginEncoding(output: usize): void {
  low = 0;
  range = u32.MAX_VALUE;
  store<u8>(output, 0);
  encodedEnd = output + 1;
}

function writeTopByte(): void {
  // A carry runs back through the bytes that are written already.
  for (let at = encodedEnd - 1, carry = <u32>(low >>> 32); carry > 0; at--) {
    const sum = load<u8>(at) + carry;
    store<u8>(at, sum);
    carry = sum >>> 8;
  }
  store<u8>(encodedEnd++, low >>> 24);
  low = <u32>low << 8;
  range <<= 8;
}

export function endEncoding(): void {
  for (let byte = 0; byte < 4; byte++) writeTopByte();
}

@inline export function encodeBit(at: usize, isOne: bool): void {
  const probability = <u32>load<u16>(at);
  const bound = (range >>> 11) * probability;
  store<u16>(at, adapted(probability, isOne));
  low += select<u32>(bound, 0, isOne);
  range = select(range - bound, bound, isOne);
  if (range < SMALLEST_RANGE) writeTopByte();
}

export function encodeTree(tree: usize, bits: u32, value: u32): void {
  const path = value | (1 << bits);
  for (let left = bits; left > 0; left--) encodeBit(tree + 2 * (path >>> left), ((path >>> (left - 1)) & 1) != 0);
}

export function encodeExpectedByte(tree: usize, expected: u32, value: u32): void {
  const path = value | 0x100;
  for (let left: u32 = 8; left > 0; left--) {
    const isAgreeing = (value ^ expected) >>> left == 0;
    const subtree: u32 = isAgreeing ? 0x100 << ((expected >>> (left - 1)) & 1) : 0;
    encodeBit(tree + 2 * (subtree + (path >>> left)), ((path >>> (left - 1)) & 1) != 0);
  }
}

export function encodeEvenBits(bits: u32, value: u32): void {
  for (let left = bits; left > 0; left--) {
    range >>>= 1;
    low += range * ((value >>> (left - 1)) & 1);
    if (range < SMALLEST_RANGE) writeTopByte();
  }
}
