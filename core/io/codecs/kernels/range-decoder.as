// LZMA's arithmetic decoder.
// The low bits of measured numbers are as good as random, so the loops here choose by arithmetic and do not branch.
import { adapted, SMALLEST_RANGE } from './lzma-model';

let sharedRange: u32;
let sharedCode: u32;
let sharedInput: usize;

export function beginDecoding(input: usize): bool {
  sharedRange = u32.MAX_VALUE;
  sharedCode = bswap(load<u32>(input, 1));
  sharedInput = input + 5;
  return load<u8>(input) == 0;
}

@inline function normalise(): void {
  if (sharedRange >= SMALLEST_RANGE) return;
  sharedRange <<= 8;
  sharedCode = (sharedCode << 8) | load<u8>(sharedInput++);
}

export function endsAt(inputEnd: usize): bool {
  normalise();
  return sharedInput == inputEnd && sharedCode == 0;
}

/** One bit, for a caller that branches on it anyway. */
@inline export function decide(at: usize): bool {
  normalise();
  const probability = <u32>load<u16>(at);
  const bound = (sharedRange >>> 11) * probability;
  if (sharedCode < bound) {
    sharedRange = bound;
    store<u16>(at, adapted(probability, false));
    return false;
  }
  sharedRange -= bound;
  sharedCode -= bound;
  store<u16>(at, adapted(probability, true));
  return true;
}

/** A number of `bits` bits, from its highest. Each has the probability `tree[1 and the bits before it]`. */
@inline export function decodeTree(tree: usize, bits: u32): u32 {
  let range = sharedRange;
  let code = sharedCode;
  let node: u32 = 1;
  let probability = <u32>load<u16>(tree, 2);
  while (node < <u32>1 << bits) {
    if (range < SMALLEST_RANGE) {
      range <<= 8;
      code = (code << 8) | load<u8>(sharedInput++);
    }
    // Both children are fetched while the bit is worked out.
    const afterZero = <u32>load<u16>(tree + 4 * node);
    const afterOne = <u32>load<u16>(tree + 4 * node, 2);
    const bound = (range >>> 11) * probability;
    const isOne = code >= bound;
    store<u16>(tree + 2 * node, adapted(probability, isOne));
    probability = select(afterOne, afterZero, isOne);
    range = select(range - bound, bound, isOne);
    code = select(code - bound, code, isOne);
    node = 2 * node + <u32>isOne;
  }
  sharedRange = range;
  sharedCode = code;
  return node - (1 << bits);
}

/** A literal after a match. While its bits are those of `expected`, two further trees give their probabilities. */
@inline export function decodeExpectedByte(tree: usize, expected: u32): u32 {
  let range = sharedRange;
  let code = sharedCode;
  let node: u32 = 1;
  let agreeing: u32 = 0x100;
  while (node < 0x100) {
    if (range < SMALLEST_RANGE) {
      range <<= 8;
      code = (code << 8) | load<u8>(sharedInput++);
    }
    expected <<= 1;
    const expectedBit = expected & agreeing;
    const at = tree + 2 * (agreeing + expectedBit + node);
    const probability = <u32>load<u16>(at);
    const bound = (range >>> 11) * probability;
    const isOne = code >= bound;
    store<u16>(at, adapted(probability, isOne));
    range = select(range - bound, bound, isOne);
    code = select(code - bound, code, isOne);
    agreeing = select(expectedBit, agreeing ^ expectedBit, isOne);
    node = 2 * node + <u32>isOne;
  }
  sharedRange = range;
  sharedCode = code;
  return node & 0xff;
}

/** Bits that are as likely zero as one. */
@inline export function decodeEvenBits(bits: u32): u32 {
  let range = sharedRange;
  let code = sharedCode;
  let value: u32 = 0;
  for (let left = bits; left > 0; left--) {
    if (range < SMALLEST_RANGE) {
      range <<= 8;
      code = (code << 8) | load<u8>(sharedInput++);
    }
    range >>>= 1;
    const isOne = code >= range;
    code = select(code - range, code, isOne);
    value = 2 * value + <u32>isOne;
  }
  sharedRange = range;
  sharedCode = code;
  return value;
}
