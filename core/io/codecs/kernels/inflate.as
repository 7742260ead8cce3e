// DEFLATE (RFC 1951), from one whole buffer into another.
import {
  buildTable, END_OF_BLOCK, FIRST_LENGTH_SYMBOL, LINK, LONG, LITERAL, LITERAL_SHIFT, LONGEST_CODE, MATCH, SPECIAL,
  lengthCodeOrder, VALUE_SHIFT,
} from './huffman';

const MAIN_SYMBOLS: u32 = 288;
const DISTANCE_SYMBOLS: u32 = 32;
const LENGTH_CODE_SYMBOLS: u32 = 19;
const MAIN_BITS: u32 = 12;
const DISTANCE_BITS: u32 = 9;
const LENGTH_CODE_BITS: u32 = 7;

// Each table has room for a linked one for every symbol.
const mainTable = memory.data(4 * ((1 << MAIN_BITS) + (MAIN_SYMBOLS << (LONGEST_CODE - MAIN_BITS))));
const distanceTable = memory.data(4 * ((1 << DISTANCE_BITS) + (DISTANCE_SYMBOLS << (LONGEST_CODE - DISTANCE_BITS))));
const mainMeanings = memory.data(4 * MAIN_SYMBOLS, 4);
const distanceMeanings = memory.data(4 * DISTANCE_SYMBOLS, 4);
const lengths = memory.data(MAIN_SYMBOLS + DISTANCE_SYMBOLS);
/** For each distance up to 16, the shuffle that repeats so many bytes throughout a vector. */
const repeats = memory.data(16 * 17, 16);

function describeSymbols(): void {
  for (let symbol: u32 = 0; symbol < 256; symbol++) {
    store<u32>(mainMeanings + 4 * symbol, (symbol << LITERAL_SHIFT) | LITERAL);
  }
  store<u32>(mainMeanings + 4 * 256, SPECIAL | END_OF_BLOCK);
  for (let symbol = FIRST_LENGTH_SYMBOL, length: u32 = 3; symbol < MAIN_SYMBOLS; symbol++) {
    const extraBits: u32 = symbol < 265 ? 0 : (symbol - 261) >>> 2;
    const meaning = symbol == 285 ? 258 << VALUE_SHIFT : (length << VALUE_SHIFT) | extraBits;
    store<u32>(mainMeanings + 4 * symbol, symbol > 285 ? SPECIAL : meaning | MATCH | (symbol < 265 ? 0 : LONG));
    length += 1 << extraBits;
  }
  for (let symbol: u32 = 0, distance: u32 = 1; symbol < DISTANCE_SYMBOLS; symbol++) {
    const extraBits: u32 = symbol < 4 ? 0 : (symbol - 2) >>> 1;
    store<u32>(distanceMeanings + 4 * symbol, symbol > 29 ? SPECIAL : (distance << VALUE_SHIFT) | extraBits);
    distance += 1 << extraBits;
  }
  for (let at: u32 = 16; at < 16 * 17; at++) store<u8>(repeats + at, (at & 15) % (at >>> 4));
}
describeSymbols();

let nextByte: usize;
let bitsUsed: u32;
let output: usize;

@inline function peek(count: u32): u32 {
  return (load<u32>(nextByte) >>> bitsUsed) & ((1 << count) - 1);
}

function take(count: u32): u32 {
  const value = peek(count);
  nextByte += (bitsUsed + count) >>> 3;
  bitsUsed = (bitsUsed + count) & 7;
  return value;
}

function buildTables(mainSymbols: u32, distanceSymbols: u32): bool {
  return (
    buildTable(mainTable, MAIN_BITS, lengths, mainMeanings, mainSymbols) &&
    buildTable(distanceTable, DISTANCE_BITS, lengths + mainSymbols, distanceMeanings, distanceSymbols)
  );
}

function useFixedCodes(): bool {
  memory.fill(lengths, 8, MAIN_SYMBOLS);
  memory.fill(lengths + 144, 9, 112);
  memory.fill(lengths + 256, 7, 24);
  memory.fill(lengths + MAIN_SYMBOLS, 5, DISTANCE_SYMBOLS);
  return buildTables(MAIN_SYMBOLS, DISTANCE_SYMBOLS);
}

function readCodes(): bool {
  const mainSymbols = take(5) + 257;
  const distanceSymbols = take(5) + 1;
  const listed = take(4) + 4;
  for (let index: u32 = 0; index < LENGTH_CODE_SYMBOLS; index++) {
    store<u8>(lengths + load<u8>(lengthCodeOrder + index), index < listed ? take(3) : 0);
  }
  // The code for the lengths borrows the main table, where its symbols are literals.
  if (!buildTable(mainTable, LENGTH_CODE_BITS, lengths, mainMeanings, LENGTH_CODE_SYMBOLS)) return false;
  const end = lengths + mainSymbols + distanceSymbols;
  for (let at = lengths; at < end; ) {
    const entry = load<u32>(mainTable + 4 * peek(LENGTH_CODE_BITS));
    if (entry & SPECIAL) return false;
    take(entry & 63);
    const symbol = entry >>> LITERAL_SHIFT;
    if (symbol < 16) {
      store<u8>(at++, symbol);
      continue;
    }
    const run = symbol == 16 ? take(2) + 3 : symbol == 17 ? take(3) + 3 : take(7) + 11;
    if (at + run > end || (symbol == 16 && at == lengths)) return false;
    memory.fill(at, symbol == 16 ? load<u8>(at - 1) : 0, run);
    at += run;
  }
  return buildTables(mainSymbols, distanceSymbols);
}

function copyStoredBlock(inputEnd: usize, outputEnd: usize): bool {
  take((8 - bitsUsed) & 7);
  const length = take(16);
  if ((take(16) ^ length) != 0xffff || nextByte + length > inputEnd || output + length > outputEnd) return false;
  memory.copy(output, nextByte, length);
  nextByte += length;
  output += length;
  return true;
}

/** The hot loop keeps two used bits below the next ones, which makes those the offset of an entry as they stand. */
const SPARE_BITS: u32 = 2;

@inline function offsetOf(bits: u64, indexBits: u32): u32 {
  return <u32>bits & (((1 << indexBits) - 1) << SPARE_BITS);
}

@inline function mainEntry(bits: u64): u32 {
  return load<u32>(offsetOf(bits, MAIN_BITS), mainTable);
}

@inline function linkedEntry(table: usize, indexBits: u32, link: u32, bits: u64): u32 {
  return load<u32>(table + 4 * (link >>> VALUE_SHIFT) + offsetOf(bits, LONGEST_CODE - indexBits));
}

/** The bits that follow the code of a length or a distance, and are added to it. */
@inline function extraOf(entry: u32, bits: u64): u32 {
  return (<u32>bits & ~((-1 << SPARE_BITS) << entry)) >>> (entry >>> 8) >>> SPARE_BITS;
}

/** The 16 bytes from `from` on, of which only the first `distance` are there yet. */
@inline function repeated(from: usize, distance: u32): v128 {
  return i8x16.swizzle(v128.load(from), v128.load(min<u32>(distance, 16) << 4, repeats));
}

/** Writes whole vectors, and so up to 15 bytes too many. */
@inline function copyMatch(to: usize, distance: u32, length: u32): void {
  const first = repeated(to - distance, distance);
  v128.store(to, first);
  if (length <= 16) return;
  if (distance >= 16) {
    for (let at = to + 16; at < to + length; at += 16) v128.store(at, v128.load(at - distance));
  } else {
    const step = 15 - <u32>load<u8>(distance << 4, repeats + 15);
    for (let at = to + step; at < to + length; at += step) v128.store(at, first);
  }
}

/**
 * The hot loop. Only the output's end is watched, once a round: reading on past the input is harmless, and is noticed
 * afterwards.
 */
@inline function decodeWith(isMixed: bool, outputStart: usize, outputEnd: usize): bool {
  let to = output;
  let from = nextByte + 6;
  let bits = load<u64>(nextByte - 1) >>> (8 + bitsUsed - SPARE_BITS);
  // Only its lowest six bits count, so a whole entry can be subtracted from it, as one can be shifted by.
  let bitCount = 48 + SPARE_BITS - bitsUsed;
  let entry = mainEntry(bits);
  while (to <= outputEnd) {
    // All 64 bits are right after this, which is enough for the longest match and a look at the next entry.
    bits |= load<u64>(from) << bitCount;
    from += (~bitCount >>> 3) & 7;
    bitCount |= 56;

    if (isMixed && !(entry & (SPECIAL | LONG))) {
      // A literal alone goes the way of a match, with a length and a distance of 0.
      const isMatch = <u32>(<i32>(entry << clz(MATCH)) >> 31);
      const rest = bits >>> entry;
      const far = load<u32>(offsetOf(rest, DISTANCE_BITS), distanceTable) & isMatch;
      if (!(far & SPECIAL)) {
        store<u8>(to, entry >>> LITERAL_SHIFT);
        to += (entry / LITERAL) & 1;
        const distance = (far >>> VALUE_SHIFT) + extraOf(far, rest);
        if (to < outputStart + distance) return false;
        v128.store(to, repeated((to - distance) & isMatch, distance));
        to += (entry >>> VALUE_SHIFT) & 511;
        bits = rest >>> far;
        bitCount -= entry + far;
        entry = mainEntry(bits);
        continue;
      }
    }
    if (entry & MATCH) {
      store<u8>(to, entry >>> LITERAL_SHIFT);
      to += (entry / LITERAL) & 1;
      let length = (entry >>> VALUE_SHIFT) & 511;
      if (entry & LONG) length += extraOf(entry ^ LONG, bits);
      bits >>>= entry;
      bitCount -= entry;
      entry = load<u32>(offsetOf(bits, DISTANCE_BITS), distanceTable);
      if (entry & SPECIAL) {
        if (!(entry & LINK)) return false;
        bits >>>= DISTANCE_BITS;
        bitCount -= DISTANCE_BITS;
        entry = linkedEntry(distanceTable, DISTANCE_BITS, entry, bits);
        if (entry & SPECIAL) return false;
      }
      const distance = (entry >>> VALUE_SHIFT) + extraOf(entry, bits);
      bits >>>= entry;
      bitCount -= entry;
      entry = mainEntry(bits);
      if (to < outputStart + distance) return false;
      copyMatch(to, distance, length);
      to += length;
    } else if (entry & LITERAL) {
      store<u8>(to++, entry >>> LITERAL_SHIFT);
      bits >>>= entry;
      bitCount -= entry;
      entry = mainEntry(bits);
      if (entry & (MATCH | SPECIAL)) continue;
      store<u8>(to++, entry >>> LITERAL_SHIFT);
      bits >>>= entry;
      bitCount -= entry;
      entry = mainEntry(bits);
      if (entry & (MATCH | SPECIAL)) continue;
      store<u8>(to++, entry >>> LITERAL_SHIFT);
      bits >>>= entry;
      bitCount -= entry;
      entry = mainEntry(bits);
    } else if (entry & LINK) {
      bits >>>= MAIN_BITS;
      bitCount -= MAIN_BITS;
      entry = linkedEntry(mainTable, MAIN_BITS, entry, bits);
    } else {
      const bitsLeft = (bitCount - entry - SPARE_BITS) & 63;
      nextByte = from - ((bitsLeft + 7) >>> 3);
      bitsUsed = -bitsLeft & 7;
      output = to;
      return (entry & END_OF_BLOCK) != 0;
    }
  }
  return false;
}

function decodeMixed(outputStart: usize, outputEnd: usize): bool {
  return decodeWith(true, outputStart, outputEnd);
}

function decodeAlike(outputStart: usize, outputEnd: usize): bool {
  return decodeWith(false, outputStart, outputEnd);
}

/**
 * Floating-point numbers give literals and short matches in no order, and then a branch between them costs more than it
 * saves. The table has each kind of entry about as often as the block does, so a sample of it tells.
 */
function decodeBlock(outputStart: usize, outputEnd: usize): bool {
  let matches = 0;
  for (let at: u32 = 0; at < 256; at++) matches += <i32>((load<u32>(4 * ((at * 2531) & 4095), mainTable) & MATCH) != 0);
  return matches > 40 && matches < 236 ? decodeMixed(outputStart, outputEnd) : decodeAlike(outputStart, outputEnd);
}

/** Whether the input was sound, and ended as it filled the output. The 512 bytes after the output are overwritten. */
export function inflate(input: usize, inputEnd: usize, outputStart: usize, outputEnd: usize): bool {
  nextByte = input;
  bitsUsed = 0;
  output = outputStart;
  for (let isLast = false; !isLast; ) {
    isLast = take(1) == 1;
    const kind = take(2);
    const isSound =
      kind == 0
        ? copyStoredBlock(inputEnd, outputEnd)
        : kind != 3 && (kind == 1 ? useFixedCodes() : readCodes()) && decodeBlock(outputStart, outputEnd);
    if (!isSound || nextByte > inputEnd) return false;
  }
  return output == outputEnd && nextByte + min<u32>(bitsUsed, 1) == inputEnd;
}
