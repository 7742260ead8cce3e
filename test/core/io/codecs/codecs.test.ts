import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, deflateSync, inflateSync } from 'node:zlib';
import { compress, decompress } from '../../../../core/io/codecs/blocks.js';
import { lzma } from '../../../../core/io/codecs/lzma.js';
import { zlib } from '../../../../core/io/codecs/zlib.js';
import { describeWithPeers, python, ROOT, scratch } from '../../../support/environment.js';
import { seededIntegers } from '../root/columns.js';

const below = seededIntegers(1);

function bytesOf(length, byteAt) {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; at++) bytes[at] = byteAt(at, bytes);
  return bytes;
}

/** Short and long copies from near and far, among bytes of which some are so rare as to get the longest codes. */
function mixture(length) {
  let [distance, left] = [0, 0];
  return bytesOf(length, (at, bytes) => {
    if (left === 0 && below(3) === 0) [distance, left] = [1 + below(2 ** below(16)), below(2 ** below(10))];
    if (left > 0 && left-- && distance <= at) return bytes[at - distance];
    return 8 * Math.clz32(below(2 ** 32)) + below(8);
  });
}

const floats = Float32Array.from({ length: 20_000 }, () => below(1024) / 8);
const SAMPLES = {
  'one byte': Buffer.from('a'),
  'the highest byte': Buffer.alloc(100_000, 255),
  noise: bytesOf(70_000, () => below(256)),
  'rare bytes': bytesOf(100_000, () => 8 * Math.clz32(below(2 ** 32)) + below(8)),
  floats: Buffer.from(floats.buffer).swap32(),
  'every short period': Buffer.concat(Array.from({ length: 40 }, (_, i) => bytesOf(600, (at) => i + (at % (i + 1))))),
  mixture: mixture(300_000),
  'noise between text': Buffer.concat([mixture(5000), bytesOf(140_000, () => below(256)), mixture(5000)]),
};

const isSame = (a, b) => Buffer.compare(a, b) === 0;

function attempt(read) {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function withFlippedBit(bytes) {
  const copy = Buffer.from(bytes);
  copy[below(copy.length)] ^= 1 << below(8);
  return copy;
}

test('the compiled kernels are those of their sources', () => {
  expect(() => execFileSync(process.execPath, [join(ROOT, 'scripts/build-kernels.js'), '--check'])).not.toThrow();
});

describe('deflate', () => {
  /** Each byte is about 1.6 times as common as the next, which asks for codes longer than the format allows. */
  const steep = bytesOf(200_000, (at) => (at % 2 ? below(128) : 128 - Math.floor(2 * Math.log(1 - below(1e9) / 1e9))));
  const period = (length) => Buffer.concat(Array(3).fill(SAMPLES.noise.subarray(0, length)));
  const cases = { ...SAMPLES, steep, 'the farthest copy': period(32_768), 'a copy too far': period(32_769) };

  test.each(Object.entries(cases))('zlib unpacks %s, wherever it ends', (_, data) => {
    for (let cut = 0; cut < Math.min(6, data.length); cut++) {
      const part = data.subarray(0, data.length - cut);
      expect(isSame(inflateSync(zlib.compress(part, 1)), part)).toBe(true);
    }
  });

  test("packs nearly as tightly as zlib's level 1, whatever it packed before", () => {
    const first = zlib.compress(SAMPLES.floats, 1);
    expect(first.length).toBeLessThan(1.1 * deflateSync(SAMPLES.floats, { level: 1 }).length);
    zlib.compress(SAMPLES.mixture, 1);
    expect(isSame(zlib.compress(SAMPLES.floats, 1), first)).toBe(true);
  });
});

describe('inflate', () => {
  const { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const OPTIONS = [{ level: 0 }, { level: 1 }, { level: 9 }, { memLevel: 1 }].concat(
    [Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE].map((strategy) => ({ strategy })),
  );

  test.each(Object.entries(SAMPLES))('undoes every way in which zlib packs %s', (_, data) => {
    const failing = OPTIONS.filter(
      (options) => !isSame(zlib.decompress(deflateSync(data, options), data.length), data),
    );
    expect(failing).toEqual([]);
  });

  test('ends rightly at every length', () => {
    const parts = Array.from({ length: 800 }, (_, length) => SAMPLES.mixture.subarray(0, length + 1));
    expect(parts.findIndex((data) => !isSame(zlib.decompress(deflateSync(data), data.length), data))).toBe(-1);
  });

  test('accepts a damaged block only if zlib does', () => {
    const data = SAMPLES.mixture.subarray(0, 3000);
    for (const block of OPTIONS.map((options) => deflateSync(data, options))) {
      for (let round = 0; round < 300; round++) {
        const damaged = withFlippedBit(block);
        const ours = attempt(() => zlib.decompress(damaged, data.length));
        if (ours) expect(isSame(ours, inflateSync(damaged))).toBe(true);
      }
      for (const size of [0, data.length - 1, data.length + 1]) expect(() => zlib.decompress(block, size)).toThrow();
      expect(() => zlib.decompress(block.subarray(0, -9), data.length)).toThrow();
    }
  });
});

describeWithPeers('LZMA', () => {
  const data = Buffer.concat([...Object.values(SAMPLES), Buffer.alloc(3_000_000)]);
  const folder = scratch();
  const packed = (name) => readFileSync(join(folder, name));
  beforeAll(() => {
    writeFileSync(join(folder, 'data'), data);
    writeFileSync(join(folder, 'ours'), lzma.compress(data));
    python(
      `import lzma, os, sys
os.chdir(sys.argv[1])
data = open('data', 'rb').read()
def pack(name, check=lzma.CHECK_CRC32, before=[], data=data, **options):
    filters = [*before, {'id': lzma.FILTER_LZMA2, 'preset': 1, **options}]
    open(name, 'wb').write(lzma.compress(data, check=check, filters=filters))
open('unpacked', 'wb').write(lzma.decompress(open('ours', 'rb').read()))
pack('default', preset=6)
pack('phases', lzma.CHECK_CRC64, lc=0, lp=4, pb=4)
pack('context', lzma.CHECK_NONE, lc=4, lp=0, pb=0)
pack('delta', before=[{'id': lzma.FILTER_DELTA}], data=data[:100])`,
      folder,
    );
  });

  test.each(['default', 'phases', 'context'])("unpacks liblzma's %s stream", (name) => {
    expect(isSame(lzma.decompress(packed(name), data.length), data)).toBe(true);
  });

  test('packs what liblzma unpacks', () => expect(isSame(packed('unpacked'), data)).toBe(true));

  test.each(Object.entries(SAMPLES))('packs and unpacks %s', (_, sample) => {
    expect(isSame(lzma.decompress(lzma.compress(sample), sample.length), sample)).toBe(true);
  });

  test('refuses a further filter', () => expect(() => lzma.decompress(packed('delta'), 100)).toThrow('filter'));
});

describe.each(['zlib', 'lzma', 'lz4', 'zstd'])('blocks of %s', (algorithm) => {
  const data = SAMPLES.mixture.subarray(0, 5000);
  const stored = Buffer.from(compress(data, { algorithm, level: 1 }));

  test('are shorter, and come back as they were', () => {
    expect(stored.length).toBeLessThan(data.length);
    expect(isSame(decompress(stored, data.length), data)).toBe(true);
  });

  test('may not hold more than they declare', () => {
    const understated = Buffer.from(stored);
    understated.writeUIntLE(4000, 6, 3);
    expect(() => decompress(understated, 4000)).toThrow(expect.objectContaining({ name: 'Damage' }));
  });

  if (algorithm === 'zstd') return; // ROOT gives it no checksum.
  test('never give other data when a bit is flipped', () => {
    const results = Array.from({ length: 500 }, () => attempt(() => decompress(withFlippedBit(stored), data.length)));
    expect(results.findIndex((result) => result && !isSame(result, data))).toBe(-1);
  });
});

test('a size is checked before memory is taken for it', () => {
  const stored = compress(SAMPLES.floats, { algorithm: 'zlib', level: 1 });
  const allocate = jest.fn();
  expect(() => decompress(stored, 2 ** 30 + 1, allocate)).toThrow('the limit is');
  expect(() => decompress(stored, 2 ** 29, allocate)).toThrow('hold 80000 bytes');
  expect(allocate).not.toHaveBeenCalled();
});
