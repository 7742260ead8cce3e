import type { Decoder } from '@toondepauw/node-zstd';
import { Damage } from '../damage.js';
import { asBuffer, onFirstUse, type Codec } from './codec.js';

const library = onFirstUse<typeof import('@toondepauw/node-zstd')>('@toondepauw/node-zstd');
let decoder: Decoder | undefined;

const LARGEST_PART = 128 * 1024;
/** Compressors cut a frame into parts smaller than the largest, but not this much smaller throughout. */
const SMALLEST_MEAN_PART = 4096;
const SPARE_PARTS = 256;
const RUN_PART = 1;

/** The library takes no limit on its output, so the frame's outline (RFC 8878) is checked before it is let loose. */
function checkFrame(frame: Buffer, size: number): void {
  const descriptor = frame[4];
  const singleSegment = (descriptor >> 5) & 1;
  const sizeBytes = [singleSegment, 2, 4, 8][descriptor >> 6];
  let position = 5 + (1 - singleSegment) + [0, 1, 2, 4][descriptor & 3] + sizeBytes;
  let partsLeft = SPARE_PARTS + size / SMALLEST_MEAN_PART;
  for (let last = false; !last;) {
    if (position + 3 > frame.length) throw new Damage('the frame is cut short');
    const header = frame.readUIntLE(position, 3);
    if (header >> 3 > LARGEST_PART || --partsLeft < 0) throw new Damage('the frame holds more than it declares');
    position += 3 + (((header >> 1) & 3) === RUN_PART ? 1 : header >> 3);
    last = (header & 1) === 1;
  }
  const checksumBytes = descriptor & 4;
  if (position + checksumBytes !== frame.length) throw new Damage('the frame does not end with its block');
}

export const zstd: Codec = {
  signature: 'ZS\x01',
  // ROOT's levels 1 to 9 stand for every second level of zstd.
  compress: (data, level) => new (library().Encoder)(2 * level).encodeSync(asBuffer(data)),

  decompress(block, size) {
    const frame = asBuffer(block);
    checkFrame(frame, size);
    // A decoder that failed is left in mid-frame, so it is kept only after a success.
    const current = decoder ?? new (library().Decoder)();
    decoder = undefined;
    const data = current.decodeSync(frame);
    decoder = current;
    return data;
  },
};
