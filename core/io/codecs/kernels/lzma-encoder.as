// Chooses LZMA's literals and matches greedily. No package for Node 20 packs LZMA both well and synchronously.
import {
  DISTANCE_SLOTS, FIRST_STATE_AFTER_MATCH, IS_MATCH, IS_NOT_LAST, IS_REPEAT,
  IS_WHOLE_REPEAT, literalTree, LONG_LENGTHS, LOWEST_DISTANCE_BITS, MATCH_LENGTHS, MIDDLE_LENGTHS, NEAR_DISTANCES,
  phaseMask, PHASES, REPEAT_LENGTHS, resetProbabilities, reversedFiveBits, SHORT_LENGTHS, stateAfterLiteral,
} from './lzma-model';
import {
  beginEncoding, encodeBit, encodedEnd, encodeEvenBits, encodeExpectedByte, encodeTree, endEncoding,
} from './range-encoder';

const LONGEST_MATCH: u32 = 273;
/** A shorter match at a new distance costs more than its literals, where these are the bytes of numbers. */
const SHORTEST_NEW_MATCH: u32 = 8;
const SHORTEST_REPEAT: u32 = 3;
const HASH_BITS: u32 = 16;
/** Where each hash of 8 bytes was last seen. */
const lastSeen = memory.data(4 << HASH_BITS, 4);

let state: u32;
let last: u32;

export function resetEncoder(): void {
  state = last = 0;
  resetProbabilities();
  memory.fill(lastSeen, 0, 4 << HASH_BITS);
}

function encodeLength(lengths: usize, phase: u32, length: u32): void {
  encodeBit(lengths, length >= 10);
  if (length < 10) return encodeTree(lengths + SHORT_LENGTHS + 16 * phase, 3, length - 2);
  encodeBit(lengths + 2, length >= 18);
  if (length < 18) encodeTree(lengths + MIDDLE_LENGTHS + 16 * phase, 3, length - 10);
  else encodeTree(lengths + LONG_LENGTHS, 8, length - 18);
}

function encodeFromLowestBit(tree: usize, bits: u32, value: u32): void {
  encodeTree(tree, bits, load<u8>(value << (5 - bits), reversedFiveBits));
}

function encodeDistance(length: u32, distance: u32): void {
  const bits = 30 - clz(distance | 2);
  const slot = 2 * bits + (distance >>> bits);
  const rest = distance & ((1 << bits) - 1);
  encodeTree(DISTANCE_SLOTS + 128 * min<u32>(length - 2, 3), 6, slot);
  if (slot < 14) return encodeFromLowestBit(NEAR_DISTANCES + 2 * (distance - rest - slot), bits, rest);
  encodeEvenBits(bits - 4, rest >>> 4);
  encodeFromLowestBit(LOWEST_DISTANCE_BITS, 4, rest & 15);
}

function encodeMatch(phase: u32, distance: u32, length: u32): void {
  const followsLiteral = state < FIRST_STATE_AFTER_MATCH;
  encodeBit(IS_REPEAT + 2 * state, distance == last);
  if (distance == last) {
    encodeBit(IS_NOT_LAST + 2 * state, false);
    encodeBit(IS_WHOLE_REPEAT + 2 * (PHASES * state + phase), true);
    encodeLength(REPEAT_LENGTHS, phase, length);
    state = select(8, 11, followsLiteral);
  } else {
    encodeLength(MATCH_LENGTHS, phase, length);
    encodeDistance(length, (last = distance));
    state = select(7, 10, followsLiteral);
  }
}

function matchLength(at: usize, earlier: usize, end: usize): u32 {
  const most = min<u32>(LONGEST_MATCH, <u32>(end - at));
  let length: u32 = 0;
  while (length < most && load<u8>(at + length) == load<u8>(earlier + length)) length++;
  return length;
}

/** Packs from `from` until the input reaches `stop`, or the output `outputStop`. Returns how far the input came. */
export function encodeChunk(dictionary: usize, from: usize, stop: usize, output: usize, outputStop: usize): usize {
  beginEncoding(output);
  while (from < stop && encodedEnd < outputStop) {
    const position = <u32>(from - dictionary);
    const phase = position & phaseMask;
    const seen = lastSeen + 4 * <u32>((load<u64>(from) * 0x9e3779b97f4a7c15) >>> (64 - HASH_BITS));
    const earlier = load<u32>(seen);
    store<u32>(seen, position);
    const repeated = position > last ? matchLength(from, from - last - 1, stop) : 0;
    const found = earlier < position ? matchLength(from, dictionary + earlier, stop) : 0;
    const isNew = found >= SHORTEST_NEW_MATCH && found > repeated + 2;
    const length = isNew ? found : repeated >= SHORTEST_REPEAT ? repeated : 0;
    encodeBit(IS_MATCH + 2 * (PHASES * state + phase), length > 0);
    if (length > 0) {
      encodeMatch(phase, isNew ? position - earlier - 1 : last, length);
      from += length;
      continue;
    }
    if (state < FIRST_STATE_AFTER_MATCH) encodeTree(literalTree(from, position), 8, load<u8>(from));
    else encodeExpectedByte(literalTree(from, position), load<u8>(from - last - 1), load<u8>(from));
    state = load<u8>(state, stateAfterLiteral);
    from++;
  }
  endEncoding();
  return from;
}
