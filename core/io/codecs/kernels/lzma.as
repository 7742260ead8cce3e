// The literals and matches of LZMA. The output so far is the dictionary.
import { beginDecoding, decide, decodeEvenBits, decodeExpectedByte, decodeTree, endsAt, EVEN_CHANCE } from './range-decoder';

/** The state says what the last few symbols were. Below this one, the last was a literal. */
const FIRST_STATE_AFTER_MATCH: u32 = 7;
const STATES = 12;
const PHASES = 16;
const MOST_CONTEXT_BITS: u32 = 4;

// Where each group of probabilities begins, in bytes. A length has two choices, then its short, middle and long trees.
const SHORT_LENGTHS = 4;
const MIDDLE_LENGTHS = SHORT_LENGTHS + 16 * PHASES;
const LONG_LENGTHS = MIDDLE_LENGTHS + 16 * PHASES;
const LENGTH_BYTES = LONG_LENGTHS + 512;
const LITERAL_BYTES = 3 * 512;

const IS_MATCH = memory.data(4096 + (LITERAL_BYTES << MOST_CONTEXT_BITS) + 1024, 16);
const IS_WHOLE_REPEAT = IS_MATCH + 2 * STATES * PHASES;
const IS_REPEAT = IS_WHOLE_REPEAT + 2 * STATES * PHASES;
const IS_NOT_LAST = IS_REPEAT + 2 * STATES;
const IS_NOT_SECOND = IS_NOT_LAST + 2 * STATES;
const IS_NOT_THIRD = IS_NOT_SECOND + 2 * STATES;
const DISTANCE_SLOTS = IS_NOT_THIRD + 2 * STATES;
const NEAR_DISTANCES = DISTANCE_SLOTS + 4 * 128;
const LOWEST_DISTANCE_BITS = NEAR_DISTANCES + 256;
const MATCH_LENGTHS = LOWEST_DISTANCE_BITS + 32;
const REPEAT_LENGTHS = MATCH_LENGTHS + LENGTH_BYTES;
const LITERALS = REPEAT_LENGTHS + LENGTH_BYTES;

const stateAfterLiteral = memory.data<u8>([0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5]);
const reversedFiveBits = memory.data<u8>([
  0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
]);

let previousByteBits: u32;
let literalPhaseMask: u32;
let phaseMask: u32;
let state: u32;
// The four latest distances, each less one.
let last: u32;
let second: u32;
let third: u32;
let fourth: u32;

export function setProperties(properties: u32): bool {
  const literalPhaseBits = (properties / 9) % 5;
  previousByteBits = properties % 9;
  literalPhaseMask = (1 << literalPhaseBits) - 1;
  phaseMask = (1 << (properties / 45)) - 1;
  return properties < 5 * 45 && previousByteBits + literalPhaseBits <= MOST_CONTEXT_BITS;
}

export function resetState(): void {
  state = last = second = third = fourth = 0;
  const end = LITERALS + LITERAL_BYTES * ((literalPhaseMask + 1) << previousByteBits);
  for (let at = IS_MATCH; at < end; at += 16) v128.store(at, i16x8.splat(EVEN_CHANCE));
}

/** Less the shortest, which is 2. */
@inline function decodeLength(lengths: usize, phase: u32): u32 {
  if (!decide(lengths)) return decodeTree(lengths + SHORT_LENGTHS + 16 * phase, 3);
  if (!decide(lengths + 2)) return 8 + decodeTree(lengths + MIDDLE_LENGTHS + 16 * phase, 3);
  return 16 + decodeTree(lengths + LONG_LENGTHS, 8);
}

@inline function decodeFromLowestBit(tree: usize, bits: u32): u32 {
  return load<u8>(decodeTree(tree, bits) << (5 - bits), reversedFiveBits);
}

@inline function decodeDistance(length: u32): u32 {
  const slot = decodeTree(DISTANCE_SLOTS + 128 * min<u32>(length, 3), 6);
  if (slot < 4) return slot;
  const bits = (slot >>> 1) - 1;
  const base = (2 | (slot & 1)) << bits;
  if (slot < 14) return base + decodeFromLowestBit(NEAR_DISTANCES + 2 * (base - slot), bits);
  const middle = decodeEvenBits(bits - 4) << 4;
  return base + middle + decodeFromLowestBit(LOWEST_DISTANCE_BITS, 4);
}

/** Brings one of the three older distances to the front. */
@inline function recallDistance(): void {
  let distance = second;
  if (decide(IS_NOT_SECOND + 2 * state)) {
    distance = third;
    if (decide(IS_NOT_THIRD + 2 * state)) {
      distance = fourth;
      fourth = third;
    }
    third = second;
  }
  second = last;
  last = distance;
}

/** Returns the match's length, and leaves its distance in `last`. */
@inline function decodeMatch(phase: u32): u32 {
  const followsLiteral = state < FIRST_STATE_AFTER_MATCH;
  if (!decide(IS_REPEAT + 2 * state)) {
    const length = decodeLength(MATCH_LENGTHS, phase);
    fourth = third;
    third = second;
    second = last;
    last = decodeDistance(length);
    state = select(7, 10, followsLiteral);
    return length + 2;
  }
  if (decide(IS_NOT_LAST + 2 * state)) {
    recallDistance();
  } else if (!decide(IS_WHOLE_REPEAT + 2 * (PHASES * state + phase))) {
    state = select(9, 11, followsLiteral);
    return 1;
  }
  state = select(8, 11, followsLiteral);
  return decodeLength(REPEAT_LENGTHS, phase) + 2;
}

/** Fills the output from `to` to `end`, and may overwrite 16 bytes more. */
export function decodeChunk(input: usize, inputEnd: usize, dictionary: usize, to: usize, end: usize): bool {
  if (!beginDecoding(input)) return false;
  while (to < end) {
    const position = <u32>(to - dictionary);
    const phase = position & phaseMask;
    if (!decide(IS_MATCH + 2 * (PHASES * state + phase))) {
      const previous: u32 = position > 0 ? load<u8>(to - 1) : 0;
      const tree = LITERALS + LITERAL_BYTES * ((((position & literalPhaseMask) << 8) | previous) >>> (8 - previousByteBits));
      store<u8>(to, state < FIRST_STATE_AFTER_MATCH ? decodeTree(tree, 8) : decodeExpectedByte(tree, load<u8>(to - last - 1)));
      to++;
      state = load<u8>(state, stateAfterLiteral);
      continue;
    }
    const matchEnd = to + decodeMatch(phase);
    if (last >= position || matchEnd > end) return false;
    const distance = last + 1;
    if (distance >= min<u32>(16, <u32>(matchEnd - to))) {
      for (; to < matchEnd; to += 16) v128.store(to, v128.load(to - distance));
    } else {
      for (; to < matchEnd; to++) store<u8>(to, load<u8>(to - distance));
    }
    to = matchEnd;
  }
  return endsAt(inputEnd);
}
