import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../../support/environment.js';
import { writeRootFile } from '../../../support/write-trees.js';
import { fuzz, readAll } from './fuzz.js';

const ENTRIES = 200;
const each = (value) => Array.from({ length: ENTRIES }, (_, entry) => value(entry));
const lists = each((entry) => Array(entry % 3).fill(entry % 7));
const BRANCHES = [
  { name: 'n', type: 'int32', depth: 0, data: each((entry) => entry % 3) },
  { name: 'counted', type: 'float32', depth: 1, counter: 'n', data: lists },
  { name: 'vector', type: 'float64', depth: 1, data: lists },
  { name: 'nested', type: 'int16', depth: 2, data: lists.map((list) => [list, []]) },
  { name: 'text', type: 'string', depth: 0, data: lists.map(String) },
  // The tree's own record has a checksum only if it is large enough to be compressed.
  { name: 'zero', title: 'long'.repeat(500), type: 'int32', depth: 0, data: each(() => 0) },
];

function fileBytes(algorithm) {
  return readFileSync(writeRootFile(join(scratch(), 'tree.root'), { Events: BRANCHES }, { algorithm }));
}

test.each(['zlib', 'lzma', 'lz4'])('with %s, which has checksums, damage is never read as data', async (algorithm) => {
  const { refused, different } = await fuzz(fileBytes(algorithm), 'Events', 250);
  expect(different).toBe(0);
  expect(refused).toBeGreaterThan(30);
});

test.each(['zstd', 'none'])('with %s, damage that shows is a BadFileError', async (algorithm) => {
  expect((await fuzz(fileBytes(algorithm), 'Events', 400)).refused).toBeGreaterThan(30);
});

test('a file is refused wherever it was cut short', async () => {
  const bytes = fileBytes('zlib');
  await expect(readAll(bytes.subarray(0, 0))).rejects.toThrow('The file is empty');
  await expect(readAll(bytes.subarray(0, 10))).rejects.toThrow("memory.root: The file's header is corrupt");
  for (const size of [50, 1000, bytes.length - 1]) {
    await expect(readAll(bytes.subarray(0, size))).rejects.toThrow(`truncated: it has ${size} of its ${bytes.length}`);
  }
});

test('an array that disagrees with its counter is refused, with the entry', async () => {
  const bytes = fileBytes('none');
  const counts = bytes.indexOf(Buffer.from('000000000000000100000002000000000000000100000002', 'hex'));
  bytes.writeInt32BE(5, counts + 4 * 4);
  await expect(readAll(bytes)).rejects.toThrow(/"counted".*entry 4 has 1 values, and its counter says 5/);
  bytes.writeInt32BE(-1, counts + 4 * 4);
  await expect(readAll(bytes)).rejects.toThrow(/"n".*is negative or too large/);
});
