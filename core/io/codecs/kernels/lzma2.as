// LZMA2: chunks of LZMA or of plain bytes. Each begins with a byte that says which, and what it resets.
import { decodeChunk, resetState, setProperties } from './lzma';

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

/** Returns where the chunks end, or 0 if they are damaged or do not fill the output exactly. */
export function unpackLzma2(input: usize, inputEnd: usize, output: usize, outputEnd: usize): usize {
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
      if (kind >= WITH_NEW_STATE) resetState();
      if (!decodeChunk(start, end, dictionary, output, output + size)) return 0;
    }
    input = end;
    output += size;
  }
  return 0;
}
