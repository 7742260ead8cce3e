// Lookup tables for the Huffman codes of DEFLATE (RFC 1951). The next bits of the input index an entry, which holds:
//   bits 0-5    how many bits it takes, with the extra bits of a length or a distance
//   bits 8-11   how many without them
//   bits 15-31  a distance, or the start of a linked table; or a length in bits 15-23, and a literal in bits 24-31
// The sum of a literal's entry and a length's is the entry for the one followed by the other.

export const VALUE_SHIFT: u32 = 15;
export const LITERAL_SHIFT: u32 = 24;
export const MATCH: u32 = 1 << 6;
export const LITERAL: u32 = 1 << 7;
/** Neither a literal, a length nor a distance. Alone, it marks bits that are no code. */
export const SPECIAL: u32 = 1 << 14;
/** The code is longer than the index. Its remaining bits index a further table. */
export const LINK: u32 = 1 << 13;
export const END_OF_BLOCK: u32 = 1 << 12;
/** A length above 10, which has extra bits. Beside `SPECIAL`, this bit means the end of the block. */
export const LONG: u32 = END_OF_BLOCK;
export const LONGEST_CODE: u32 = 15;
export const FIRST_LENGTH_SYMBOL: u32 = 257;
export const lengthCodeOrder = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

const MOST_SYMBOLS = 288;
const firstOfLength = memory.data(4 * (LONGEST_CODE + 2), 4);
const sortedSymbols = memory.data(2 * MOST_SYMBOLS, 2);
/** The code and the entry of each sorted symbol that needs no link. */
const placed = memory.data(8 * MOST_SYMBOLS, 8);

/** Afterwards `firstOfLength[n]` is where the symbols of length n end. */
function sortByLength(lengths: usize, symbols: u32): void {
  memory.fill(firstOfLength, 0, 4 * (LONGEST_CODE + 2));
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = firstOfLength + 4 * (<u32>load<u8>(lengths + symbol) + 1);
    store<u32>(count, load<u32>(count) + 1);
  }
  for (let at = firstOfLength; at < firstOfLength + 4 * LONGEST_CODE; at += 4) {
    store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const next = firstOfLength + 4 * <u32>load<u8>(lengths + symbol);
    const position = load<u32>(next);
    store<u16>(sortedSymbols + 2 * position, symbol);
    store<u32>(next, position + 1);
  }
}

/** Codes are stored from their highest bit, so they count up backwards. */
@inline function nextCode(code: u32, length: u32): u32 {
  const highestZero: u32 = 0x80000000 >>> clz(code ^ ((1 << length) - 1));
  return (code & (highestZero - 1)) | highestZero;
}

@inline function clear(table: usize, entries: u32): void {
  for (let entry: u32 = 0; entry < entries; entry++) store<u32>(table + 4 * entry, SPECIAL);
}

@inline function endOfLength(length: u32): usize {
  return placed + 8 * load<u32>(firstOfLength + 4 * length);
}

/** Enters each literal and length whose codes together have `bits` bits. Compressed floats are full of such pairs. */
function placePairs(table: usize, bits: u32): void {
  for (let literalBits: u32 = 1; literalBits < bits; literalBits++) {
    const firstLiteral = endOfLength(literalBits - 1);
    const literalsEnd = endOfLength(literalBits);
    // Among the codes of one size, literals come first and lengths last.
    const firstOfSize = endOfLength(bits - literalBits - 1);
    const lastOfSize = endOfLength(bits - literalBits) - 8;
    for (let match = lastOfSize; match >= firstOfSize && load<u32>(match, 4) & MATCH; match -= 8) {
      for (let literal = firstLiteral; literal < literalsEnd && load<u32>(literal, 4) & LITERAL; literal += 8) {
        const code = load<u32>(literal) | (load<u32>(match) << literalBits);
        store<u32>(table + 4 * code, load<u32>(literal, 4) + load<u32>(match, 4));
      }
    }
  }
}

/** `meanings` has each symbol's entry but for its code's length. False if there are more codes than can exist. */
export function buildTable(table: usize, indexBits: u32, lengths: usize, meanings: usize, symbols: u32): bool {
  sortByLength(lengths, symbols);
  const linkedEntries: u32 = 1 << (LONGEST_CODE - indexBits);
  let position = load<u32>(firstOfLength);
  let firstUnused: u32 = 1 << indexBits;
  let code: u32 = 0;
  let freeCodes: i32 = 1;
  clear(table, 1);
  for (let length: u32 = 1; length <= LONGEST_CODE; length++) {
    const end = load<u32>(firstOfLength + 4 * length);
    freeCodes = 2 * freeCodes - (end - position);
    if (freeCodes < 0) return false;
    // One more bit of index means nothing to the shorter codes, so the table so far is repeated.
    if (length <= indexBits) {
      memory.copy(table + (2 << length), table, 2 << length);
      if (symbols > FIRST_LENGTH_SYMBOL) placePairs(table, length);
    }
    for (; position < end; position++) {
      const meaning = load<u32>(meanings + 4 * <u32>load<u16>(sortedSymbols + 2 * position));
      if (length <= indexBits) {
        store<u32>(table + 4 * code, meaning + length * 0x101);
        store<u32>(placed + 8 * position, code);
        store<u32>(placed + 8 * position, meaning + length * 0x101, 4);
      } else {
        const link = table + 4 * (code & ((1 << indexBits) - 1));
        if (!(load<u32>(link) & LINK)) {
          store<u32>(link, (firstUnused << VALUE_SHIFT) | SPECIAL | LINK);
          clear(table + 4 * firstUnused, linkedEntries);
          firstUnused += linkedEntries;
        }
        const linked = table + 4 * (load<u32>(link) >>> VALUE_SHIFT);
        const rest = length - indexBits;
        for (let entry = code >>> indexBits; entry < linkedEntries; entry += 1 << rest) {
          store<u32>(linked + 4 * entry, meaning + rest * 0x101);
        }
      }
      code = nextCode(code, length);
    }
  }
  return true;
}
