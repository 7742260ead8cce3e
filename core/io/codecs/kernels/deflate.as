// DEFLATE (RFC 1951) at its quickest: one guess for each match, and a Huffman code made for each block.
import { FIRST_LENGTH_SYMBOL, lengthCodeOrder, LONGEST_CODE } from './huffman';
import { makeCodes } from './huffman-codes';

const MAIN_SYMBOLS: u32 = 286;
const DISTANCE_SYMBOLS: u32 = 30;
const LENGTH_CODE_SYMBOLS: u32 = 19;
const LONGEST_LENGTH_CODE: u32 = 7;
const END_SYMBOL: u32 = 256;
const DYNAMIC_BLOCK: u32 = 2;
const WINDOW: u32 = 32768;
const SHORTEST_MATCH: u32 = 4;
/** The format allows 258, with a symbol of its own. */
const LONGEST_MATCH: u32 = 257;
const HASH_BITS: u32 = 14;
const BLOCK_TOKENS: u32 = 32768;

/** By the hash of four bytes, the low 16 bits of the address where they last stood. */
const lastSeen = memory.data(2 << HASH_BITS, 2);
/** A main symbol in bits 0-8. For a match: its extra bits in 9-13, then 5 of the distance symbol and its extra bits. */
const tokens = memory.data(4 * BLOCK_TOKENS, 4);
/** Counts, and later codes. The distance symbols follow the main ones. */
const mainCodes = memory.data(4 * (MAIN_SYMBOLS + DISTANCE_SYMBOLS), 4);
const distanceCodes = mainCodes + 4 * MAIN_SYMBOLS;
const lengthCodes = memory.data(4 * LENGTH_CODE_SYMBOLS, 4);

let tokensEnd: usize;
let output: usize;
let pending: u64;
let pendingBits: u32;

@inline function count(counts: usize, symbol: u32): void {
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
}

/** How many of the low bits of a length or a distance follow its symbol, if `kept` bits go into that. */
@inline function extraBitsOf(value: u32, kept: u32): u32 {
  return 32 - clz(value >>> kept);
}

@inline function matchLength(at: usize, distance: u32, end: usize): u32 {
  let length = SHORTEST_MATCH;
  for (; length < LONGEST_MATCH; length += 8) {
    const difference = load<u64>(at + length) ^ load<u64>(at + length - distance);
    if (difference == 0) continue;
    length += <u32>ctz(difference) >>> 3;
    break;
  }
  return min(length, min(LONGEST_MATCH, <u32>(end - at)));
}

/** Turns input into one block's tokens and counts them. Gives where it stopped. */
function findTokens(first: usize, from: usize, end: usize): usize {
  memory.fill(mainCodes, 0, 4 * (MAIN_SYMBOLS + DISTANCE_SYMBOLS));
  let at = from;
  let token = tokens;
  for (; at < end && token < tokens + 4 * BLOCK_TOKENS; token += 4) {
    const word = load<u32>(at);
    const slot = lastSeen + 2 * ((word * 0x9e3779b1) >>> (32 - HASH_BITS));
    const distance = (<u32>at - <u32>load<u16>(slot)) & 0xffff;
    store<u16>(slot, at);
    if (distance - 1 >= min(WINDOW, <u32>(at - first)) || load<u32>(at - distance) != word || at + 4 > end) {
      count(mainCodes, word & 255);
      store<u32>(token, word & 255);
      at++;
      continue;
    }
    const length = matchLength(at, distance, end);
    const lengthBits = extraBitsOf(length - 3, 3);
    const symbol = FIRST_LENGTH_SYMBOL + 4 * lengthBits + ((length - 3) >>> lengthBits);
    const distanceBits = extraBitsOf(distance - 1, 2);
    const distanceSymbol = 2 * distanceBits + ((distance - 1) >>> distanceBits);
    count(mainCodes, symbol);
    count(distanceCodes, distanceSymbol);
    const lengthExtra = (length - 3) & ((1 << lengthBits) - 1);
    const distanceExtra = (distance - 1) & ((1 << distanceBits) - 1);
    store<u32>(token, symbol | (lengthExtra << 9) | (distanceSymbol << 14) | (distanceExtra << 19));
    at += length;
  }
  count(mainCodes, END_SYMBOL);
  tokensEnd = token;
  return at;
}

/** Up to 56 bits. */
@inline function put(bits: u64, length: u32): void {
  const all = pending | (bits << pendingBits);
  const total = pendingBits + length;
  store<u64>(output, all);
  output += total >>> 3;
  pending = all >>> (total & 56);
  pendingBits = total & 7;
}

@inline function putSymbol(codes: usize, symbol: u32): void {
  const code = load<u32>(codes + 4 * symbol);
  put(code >>> 8, code & 255);
}

/** The length of every code is spelt out: runs of them would save little in blocks of this size. */
function putHeader(isLast: bool): void {
  memory.fill(lengthCodes, 0, 4 * LENGTH_CODE_SYMBOLS);
  for (let i: u32 = 0; i < MAIN_SYMBOLS + DISTANCE_SYMBOLS; i++) count(lengthCodes, load<u8>(mainCodes + 4 * i));
  makeCodes(lengthCodes, LENGTH_CODE_SYMBOLS, LONGEST_LENGTH_CODE);
  put(<u32>isLast | (DYNAMIC_BLOCK << 1), 3);
  put((MAIN_SYMBOLS - 257) | ((DISTANCE_SYMBOLS - 1) << 5) | ((LENGTH_CODE_SYMBOLS - 4) << 10), 14);
  for (let i: u32 = 0; i < LENGTH_CODE_SYMBOLS; i++) {
    put(load<u8>(lengthCodes + 4 * <u32>load<u8>(lengthCodeOrder + i)), 3);
  }
  for (let i: u32 = 0; i < MAIN_SYMBOLS + DISTANCE_SYMBOLS; i++) putSymbol(lengthCodes, load<u8>(mainCodes + 4 * i));
}

function putTokens(): void {
  for (let at = tokens, end = tokensEnd; at < end; at += 4) {
    const token = load<u32>(at);
    const symbol = token & 511;
    const code = load<u32>(mainCodes + 4 * symbol);
    let bits = <u64>(code >>> 8);
    let length = code & 255;
    if (symbol > END_SYMBOL) {
      const distanceSymbol = (token >>> 14) & 31;
      const distanceCode = load<u32>(distanceCodes + 4 * distanceSymbol);
      bits |= <u64>((token >>> 9) & 31) << length;
      length += max((symbol - FIRST_LENGTH_SYMBOL) >>> 2, 1) - 1;
      bits |= <u64>((distanceCode >>> 8) | ((token >>> 19) << (distanceCode & 255))) << length;
      length += (distanceCode & 255) + max(distanceSymbol >>> 1, 1) - 1;
    }
    put(bits, length);
  }
  putSymbol(mainCodes, END_SYMBOL);
}

/** Gives the end of the output, for which twice the input's size and 512 bytes are room enough. */
export function deflate(input: usize, inputEnd: usize, outputStart: usize): usize {
  memory.fill(lastSeen, 0, 2 << HASH_BITS);
  output = outputStart;
  pending = 0;
  pendingBits = 0;
  let at = input;
  do {
    at = findTokens(input, at, inputEnd);
    makeCodes(mainCodes, MAIN_SYMBOLS, LONGEST_CODE);
    makeCodes(distanceCodes, DISTANCE_SYMBOLS, LONGEST_CODE);
    putHeader(at == inputEnd);
    putTokens();
  } while (at < inputEnd);
  put(0, 7);
  return output;
}
