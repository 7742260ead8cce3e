// The literals and matches of LZMA. The output so far is the dictionary.
import {
  DISTANCE_SLOTS, FIRST_STATE_AFTER_MATCH, IS_MATCH, IS_NOT_LAST, IS_NOT_SECOND, IS_NOT_THIRD, IS_REPEAT,
  IS_WHOLE_REPEAT, literalTree, LONG_LENGTHS, LOWEST_DISTANCE_BITS, MATCH_LENGTHS, MIDDLE_LENGTHS, NEAR_DISTANCES,
  phaseMask, PHASES, REPEAT_LENGTHS, resetProbabilities, reversedFiveBits, SHORT_LENGTHS, stateAfterLiteral,
} from './lzma-model';
import { beginDecoding, decide, decodeEvenBits, decodeExpectedByte, decodeTree, endsAt } from './range-decoder';

let state: u32;
// The four latest distances, each less one.
let last: u32;
let second: u32;
let third: u32;
let fourth: u32;

export function resetDecoder(): void {
  state = last = second = third = fourth = 0;
  resetProbabilities();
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

/** Fills the output from `to` to `end`, or gives up at `enough`. It may overwrite 16 bytes more. */
export function decodeChunk(input: usize, inputEnd: usize, dictionary: usize, to: usize, end: usize, enough: usize): bool {
  if (!beginDecoding(input)) return false;
  for (const stop = min(end, enough); to < stop; ) {
    const position = <u32>(to - dictionary);
    const phase = position & phaseMask;
    if (!decide(IS_MATCH + 2 * (PHASES * state + phase))) {
      const tree = literalTree(to, position);
      const followsLiteral = state < FIRST_STATE_AFTER_MATCH;
      store<u8>(to, followsLiteral ? decodeTree(tree, 8) : decodeExpectedByte(tree, load<u8>(to - last - 1)));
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
  return to == end && endsAt(inputEnd);
}
