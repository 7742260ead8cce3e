const ADLER_MODULUS: u32 = 65521;
/** So few that the sums of a round fit in their lanes. */
const VECTORS_PER_ROUND: u32 = 22;

@inline function sumOfLanes(lanes: v128): u32 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** The checksum of zlib (RFC 1950): the sum of the bytes, and the sum of that sum after each byte. */
export function adler32(start: usize, end: usize): u32 {
  let sum: u32 = 1;
  let sumOfSums: u32 = 0;
  let at = start;
  for (; at + 16 * VECTORS_PER_ROUND <= end; ) {
    // For each place in a vector: the sum of its bytes, and the sum of that sum before each vector.
    let even = i16x8.splat(0);
    let odd = even;
    let evenSums = even;
    let oddSums = even;
    for (const roundEnd = at + 16 * VECTORS_PER_ROUND; at < roundEnd; at += 16) {
      const bytes = v128.load(at);
      evenSums = i16x8.add(evenSums, even);
      oddSums = i16x8.add(oddSums, odd);
      even = i16x8.add(even, v128.and(bytes, i16x8.splat(0xff)));
      odd = i16x8.add(odd, i16x8.shr_u(bytes, 8));
    }
    const byVector = i32x4.add(i32x4.extadd_pairwise_i16x8_u(evenSums), i32x4.extadd_pairwise_i16x8_u(oddSums));
    const byPlace = i32x4.add(
      i32x4.dot_i16x8_s(even, i16x8(16, 14, 12, 10, 8, 6, 4, 2)),
      i32x4.dot_i16x8_s(odd, i16x8(15, 13, 11, 9, 7, 5, 3, 1)),
    );
    sumOfSums += 16 * VECTORS_PER_ROUND * sum + sumOfLanes(i32x4.add(i32x4.shl(byVector, 4), byPlace));
    sum += sumOfLanes(i32x4.extadd_pairwise_i16x8_u(i16x8.add(even, odd)));
    sum %= ADLER_MODULUS;
    sumOfSums %= ADLER_MODULUS;
  }
  for (; at < end; at++) {
    sum += load<u8>(at);
    sumOfSums += sum;
  }
  return (sumOfSums % ADLER_MODULUS << 16) | sum % ADLER_MODULUS;
}

const CRC32_POLYNOMIAL: u64 = 0xedb88320;
const CRC64_POLYNOMIAL: u64 = 0xc96c5795d7870f42;
const CRC_TABLE_BYTES = 8 * 256;
/** For each width, eight tables: the remainder of each byte when 0 to 7 zero bytes follow it. */
const crcTables = memory.data(2 * 8 * CRC_TABLE_BYTES, 8);

@inline function remainder(tables: usize, zeros: u32, byte: u64): u64 {
  return load<u64>(tables + zeros * CRC_TABLE_BYTES + ((<u32>byte & 0xff) << 3));
}

function fillCrcTables(tables: usize, polynomial: u64): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let value: u64 = byte;
    for (let zeros = 0; zeros < 8; zeros++) {
      for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (polynomial & -(value & 1));
      store<u64>(tables + zeros * CRC_TABLE_BYTES + 8 * byte, value);
    }
  }
}

/** The CRC of 32 or 64 bits that XZ uses. */
export function crc(start: usize, end: usize, width: u32): u64 {
  const tables = width == 32 ? crcTables : crcTables + 8 * CRC_TABLE_BYTES;
  if (remainder(tables, 0, 1) == 0) fillCrcTables(tables, width == 32 ? CRC32_POLYNOMIAL : CRC64_POLYNOMIAL);
  const ones = u64.MAX_VALUE >>> (64 - width);
  let value = ones;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const word = value ^ load<u64>(at);
    value =
      remainder(tables, 7, word) ^ remainder(tables, 6, word >>> 8) ^
      (remainder(tables, 5, word >>> 16) ^ remainder(tables, 4, word >>> 24)) ^
      (remainder(tables, 3, word >>> 32) ^ remainder(tables, 2, word >>> 40) ^
      (remainder(tables, 1, word >>> 48) ^ remainder(tables, 0, word >>> 56)));
  }
  for (; at < end; at++) value = (value >>> 8) ^ remainder(tables, 0, value ^ load<u8>(at));
  return value ^ ones;
}
