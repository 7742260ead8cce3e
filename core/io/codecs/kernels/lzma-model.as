// The probabilities of LZMA, which packing and unpacking learn alike. Each is the chance of a zero, in 2048ths.

const EVEN_CHANCE: u16 = 1024;
export const SMALLEST_RANGE: u32 = 1 << 24;

/** The state says what the last few symbols were. Below this one, the last was a literal. */
export const FIRST_STATE_AFTER_MATCH: u32 = 7;
const STATES = 12;
export const PHASES = 16;
const MOST_CONTEXT_BITS: u32 = 4;

// Where each group of probabilities begins, in bytes. A length has two choices, then its short, middle and long trees.
export const SHORT_LENGTHS = 4;
export const MIDDLE_LENGTHS = SHORT_LENGTHS + 16 * PHASES;
export const LONG_LENGTHS = MIDDLE_LENGTHS + 16 * PHASES;
const LENGTH_BYTES = LONG_LENGTHS + 512;
const LITERAL_BYTES = 3 * 512;

export const IS_MATCH = memory.data(4096 + (LITERAL_BYTES << MOST_CONTEXT_BITS) + 1024, 16);
export const IS_WHOLE_REPEAT = IS_MATCH + 2 * STATES * PHASES;
export const IS_REPEAT = IS_WHOLE_REPEAT + 2 * STATES * PHASES;
export const IS_NOT_LAST = IS_REPEAT + 2 * STATES;
export const IS_NOT_SECOND = IS_NOT_LAST + 2 * STATES;
export const IS_NOT_THIRD = IS_NOT_SECOND + 2 * STATES;
export const DISTANCE_SLOTS = IS_NOT_THIRD + 2 * STATES;
export const NEAR_DISTANCES = DISTANCE_SLOTS + 4 * 128;
export const LOWEST_DISTANCE_BITS = NEAR_DISTANCES + 256;
export const MATCH_LENGTHS = LOWEST_DISTANCE_BITS + 32;
export const REPEAT_LENGTHS = MATCH_LENGTHS + LENGTH_BYTES;
const LITERALS = REPEAT_LENGTHS + LENGTH_BYTES;

export const stateAfterLiteral = memory.data<u8>([0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5]);
export const reversedFiveBits = memory.data<u8>([
  0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
]);

let previousByteBits: u32;
let literalPhaseMask: u32;
export let phaseMask: u32;

export function setProperties(properties: u32): bool {
  const literalPhaseBits = (properties / 9) % 5;
  previousByteBits = properties % 9;
  literalPhaseMask = (1 << literalPhaseBits) - 1;
  phaseMask = (1 << (properties / 45)) - 1;
  return properties < 5 * 45 && previousByteBits + literalPhaseBits <= MOST_CONTEXT_BITS;
}

export function resetProbabilities(): void {
  const end = LITERALS + LITERAL_BYTES * ((literalPhaseMask + 1) << previousByteBits);
  for (let at = IS_MATCH; at < end; at += 16) v128.store(at, i16x8.splat(EVEN_CHANCE));
}

/** The probabilities for the literal at `at`, which depend on its position and on the byte before it. */
@inline export function literalTree(at: usize, position: u32): usize {
  const previous: u32 = position > 0 ? load<u8>(at - 1) : 0;
  return LITERALS + LITERAL_BYTES * ((((position & literalPhaseMask) << 8) | previous) >>> (8 - previousByteBits));
}

/** Moves a probability a 32nd of the way towards what happened. */
@inline export function adapted(probability: i32, isOne: bool): i32 {
  return probability + ((select<i32>(31, 2048, isOne) - probability) >> 5);
}
