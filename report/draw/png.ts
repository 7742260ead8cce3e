import { promisify } from 'node:util';
import { crc32, deflate } from 'node:zlib';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0];

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...content: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...content]);
  return Buffer.concat([uint32(body.length - type.length), body, uint32(crc32(body))]);
}

/** The canvas's own encoder tries every filter on every row. On flat colours that is slow and gains nothing. */
export async function encodePng(width: number, height: number, rgba: Uint8ClampedArray): Promise<Buffer> {
  const stride = 4 * width;
  // Each row begins with the number of its filter, which is 0 for none.
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(rgba.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', uint32(width), uint32(height), Buffer.from(EIGHT_BIT_RGBA)),
    chunk('IDAT', await promisify(deflate)(rows, { level: 3, chunkSize: 1 << 18 })),
    chunk('IEND'),
  ]);
}
