// LZMA2: chunks of LZMA or of plain bytes. Each begins with a byte that says which, and what it resets.
import { decodeChunk, resetDecoder } from './lzma-decoder';
import { encodeChunk, resetEncoder } from './lzma-encoder';
import { setProperties } from './lzma-model';
import { encodedEnd } from './range-encoder';

const END = 0;
const PLAIN_WITH_NEW_DICTIONARY = 1;
const PLAIN = 2;
const PACKED = 0x80;
const WITH_NEW_STATE = 0xa0;
const WITH_NEW_PROPERTIES = 0xc0;
const WITH_NEW_DICTIONARY = 0xe0;

@inline function sizeAt(at: usize): u32 {
  return ((<u32>load<u8>(at) << 8) | load<u8>(at, 1)) + 1;
}

/** Returns where the chunks end, or 0 if they are damaged or do not fill the output exactly. It gives up at `enough`. */
export function unpackLzma2(input: usize, inputEnd: usize, output: usize, outputEnd: usize, enough: usize): usize {
  let dictionary: usize = 0;
  let hasProperties = false;
  while (input < inputEnd) {
    const kind = <i32>load<u8>(input);
    if (kind == END) return output == outputEnd ? input + 1 : 0;
    if (kind == PLAIN_WITH_NEW_DICTIONARY || kind >= WITH_NEW_DICTIONARY) {
      dictionary = output;
      hasProperties = false;
    }
    const isPlain = kind < PACKED;
    const size = sizeAt(input + 1) + (isPlain ? 0 : (kind & 0x1f) << 16);
    const start = input + (isPlain ? 3 : kind < WITH_NEW_PROPERTIES ? 5 : 6);
    const end = start + (isPlain ? size : sizeAt(input + 3));
    if (dictionary == 0 || end > inputEnd || output + size > outputEnd) return 0;
    if (isPlain) {
      if (kind > PLAIN) return 0;
      memory.copy(output, start, size);
    } else {
      if (kind >= WITH_NEW_PROPERTIES) hasProperties = setProperties(load<u8>(input, 5));
      if (!hasProperties) return 0;
      if (kind >= WITH_NEW_STATE) resetDecoder();
      if (!decodeChunk(start, end, dictionary, output, output + size, enough)) return 0;
    }
    input = end;
    output += size;
  }
  return 0;
}

const MOST_UNPACKED_BYTES: usize = 1 << 21;
/** Leaves room within 64 KiB for one more match, and for the encoder's last bytes. */
const MOST_PACKED_BYTES: usize = (1 << 16) - 64;
/** Symbols depend on their place in a word of four bytes, and literals also on two bits of the byte before. */
const PROPERTIES_FOR_COLUMNS = 2 + 9 * 2 + 45 * 2;

@inline function putSize(at: usize, size: usize): void {
  store<u16>(at, bswap<u16>(<u16>(size - 1)));
}

/** Returns where the chunks end. The output needs room for the input, a thousandth of it more, and 64 KiB. */
export function packLzma2(input: usize, inputEnd: usize, output: usize): usize {
  setProperties(PROPERTIES_FOR_COLUMNS);
  let kind = WITH_NEW_DICTIONARY;
  for (let from = input; from < inputEnd; ) {
    if (kind != PACKED) resetEncoder();
    const start = output + (kind == PACKED ? 5 : 6);
    store<u8>(output, PROPERTIES_FOR_COLUMNS, 5);
    const stop = min(inputEnd, from + MOST_UNPACKED_BYTES);
    const size = encodeChunk(input, from, stop, start, start + MOST_PACKED_BYTES) - from;
    putSize(output + 1, size);
    if (encodedEnd - start < size) {
      store<u8>(output, kind | (<i32>(size - 1) >>> 16));
      putSize(output + 3, encodedEnd - start);
      output = encodedEnd;
      kind = PACKED;
    } else {
      store<u8>(output, from == input ? PLAIN_WITH_NEW_DICTIONARY : PLAIN);
      memory.copy(output + 3, from, size);
      output += 3 + size;
      kind = WITH_NEW_PROPERTIES;
    }
    from += size;
  }
  store<u8>(output, END);
  return output + 1;
}
