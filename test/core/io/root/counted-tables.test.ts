// The short cut past a basket's table of entries, which readers for kernels take.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lzma } from '../../../../core/io/codecs/lzma.js';
import { zlib } from '../../../../core/io/codecs/zlib.js';
import { openForKernels } from '../../../../core/io/open-input.js';
import { scratch } from '../../../support/environment.js';
import { writeRootFile } from '../../../support/write-trees.js';

const ENTRIES = 3000;
const lists = Array.from({ length: ENTRIES }, (_, entry) => Array((entry * entry) % 5).fill(entry % 11));

function fileWith(algorithm, data = lists) {
  const branches = [
    { name: 'n', type: 'int32', depth: 0, data: data.map(({ length }) => length) },
    { name: 'x', type: 'float32', depth: 1, counter: 'n', data },
  ];
  return writeRootFile(join(scratch(), 'tree.root'), { Events: branches }, { algorithm, clusterSize: 1000 });
}

async function read(path) {
  const input = await openForKernels(path);
  try {
    const { values, offsets } = await (await input.openTable()).read('x', 0, ENTRIES);
    return lists.map((_, entry) => [...values.subarray(offsets[entry], offsets[entry + 1])]);
  } finally {
    await input.close();
  }
}

afterEach(() => jest.restoreAllMocks());

describe.each([
  ['zlib', zlib],
  ['lzma', lzma],
])('with %s', (algorithm, codec) => {
  test('it is taken for every basket, and gives the same', async () => {
    const spy = jest.spyOn(codec, 'decompressUpTo');
    expect(await read(fileWith(algorithm))).toEqual(lists);
    expect(spy.mock.results.map(({ value }) => value)).toEqual([true, true, true]);
  });

  test('a table that is not as expected is read, and not guessed again', async () => {
    const { decompressUpTo } = codec;
    const spy = jest
      .spyOn(codec, 'decompressUpTo')
      .mockImplementation((ending, ...rest) =>
        decompressUpTo({ ...ending, write: (at) => ending.write(at + 4) }, ...rest),
      );
    expect(await read(fileWith(algorithm))).toEqual(lists);
    expect(spy.mock.results.map(({ value }) => value)).toEqual([false]);
  });

  test('damage is never read as data', async () => {
    const path = fileWith(algorithm);
    const sound = readFileSync(path);
    let refused = 0;
    for (let at = 100; at < sound.length; at += Math.ceil(sound.length / 300)) {
      writeFileSync(path, sound.with(at, sound[at] ^ (1 << (at % 8))));
      const got = await read(path).catch(() => (refused++, lists));
      expect(JSON.stringify(got) === JSON.stringify(lists)).toBe(true);
    }
    expect(refused).toBeGreaterThan(30);
  });
});
