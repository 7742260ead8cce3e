import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { BadFileError, ConfigError } from '../../../../core/errors.js';
import { FriendSet } from '../../../../core/io/friends/friend-set.js';
import { scratch } from '../../../support/environment.js';
import { randomTree } from '../../../support/random-tree.js';
import { readLists, withTable } from '../root/columns.js';
import { scalars, writeTree } from './trees.js';

const folder = scratch();
let written = 0;
const write = (...branches) => writeTree(folder, `${written++}.root`, branches);
const upTo = (length) => Array.from({ length }, (_, i) => i);
const shuffled = (length, seed) =>
  fc.sample(fc.shuffledSubarray(upTo(length), { minLength: length }), { seed, numRuns: 1 })[0];
const pick = (branches, rows) => branches.map((branch) => ({ ...branch, data: rows.map((row) => branch.data[row]) }));
const inFiles = (branches, rows, edges) =>
  edges.slice(1).map((stop, i) => write(...pick(branches, rows.slice(edges[i], stop))));

/** The friend's columns for the events of the main files, as a run would read them. */
async function readFriend(mainFiles, friend, names, step = 7) {
  const friends = new FriendSet([{ alias: 'f', indexBranches: [], ...friend }]);
  const columns = Object.fromEntries(names.map((name) => [name, []]));
  let first = 0;
  try {
    const lengths = await Promise.all(mainFiles.map((path) => withTable(path, 'Events', (table) => table.entries)));
    await friends.checkLengths(lengths);
    for (const path of mainFiles) {
      await withTable(path, 'Events', async (main) => {
        const table = await friends.join(main, first);
        table.prefetch(
          names.map((name) => `f.${name}`),
          0,
          table.entries,
        );
        for (const name of names) columns[name] = columns[name].concat(await readLists(table, `f.${name}`, step));
        first += table.entries;
      });
    }
  } finally {
    await friends.close();
  }
  return columns;
}

describe('a friend with columns of every type and shape', () => {
  const size = 40;
  const event = scalars(
    'event',
    'uint64',
    upTo(size).map((i) => 2n ** 63n + BigInt(i % 20)),
  );
  const run = scalars(
    'run',
    'uint32',
    upTo(size).map((i) => (i < 20 ? 1 : 4e9)),
  );
  const branches = [...randomTree(1, size), run, event];
  const expected = Object.fromEntries(branches.map(({ name, data }) => [name, data]));
  const names = Object.keys(expected);
  const mainFiles = inFiles([run, event], upTo(size), [0, 13, 13, 40]);

  test('is matched by position, however the files are cut', async () => {
    const files = inFiles(branches, upTo(size), [0, 0, 3, 20, 20, 21, 40]);
    expect(await readFriend(mainFiles, { files }, names)).toEqual(expected);
  });

  test('is matched by key, in any order', async () => {
    const files = inFiles(branches, shuffled(size, 2), [0, 17, 17, 40]);
    expect(await readFriend(mainFiles, { files, indexBranches: ['run', 'event'] }, names)).toEqual(expected);
  });

  test('gives its defaults, and empty arrays, to the events that it lacks', async () => {
    const files = inFiles(
      branches,
      upTo(size).filter((i) => i % 3),
      [0, 26],
    );
    const friend = { files, indexBranches: ['run', 'event'], defaults: { one_int64: -1, one_float32: 0.5 } };
    const absent = { one_int64: -1n, one_float32: 0.5, one_string: '', nested_int16: [], fixed_float64: [] };
    const columns = await readFriend(mainFiles, friend, Object.keys(absent));
    for (const [name, value] of Object.entries(absent)) {
      expect(columns[name]).toEqual(expected[name].map((own, i) => (i % 3 ? own : value)));
    }
    await expect(readFriend(mainFiles, friend, ['one_int8'])).rejects.toThrow('give "one_int8" a value');
  });
});

test('a shuffled friend of many files and chunks', async () => {
  const size = 60_000;
  const branches = [
    scalars('event', 'int32', upTo(size)),
    scalars(
      'x',
      'float64',
      upTo(size).map((i) => i / 2),
    ),
  ];
  const order = upTo(size).map((i) => (i * 7919) % size);
  const files = inFiles(branches, order, [...upTo(11).map((i) => 1000 * i), size]);
  const { x } = await readFriend([write(branches[0])], { files, indexBranches: ['event'] }, ['x'], 8192);
  expect(x.filter((value, i) => value === i / 2)).toHaveLength(size);
});

describe('keys', () => {
  const match = async (mainType, mainKeys, friendType, friendKeys, defaults = { row: -1 }) => {
    const files = [write(scalars('key', friendType, friendKeys), scalars('row', 'int32', upTo(friendKeys.length)))];
    const main = write(scalars('key', mainType, mainKeys));
    return (await readFriend([main], { files, indexBranches: ['key'], defaults }, ['row'])).row;
  };

  test.each([
    ['uint64', [2n ** 53n + 1n, 2n ** 53n], 'int64', [2n ** 53n, 2n ** 53n + 1n], [1, 0]],
    ['uint64', [2n ** 64n - 1n, 5n], 'int64', [-1n, 5n], [-1, 1]],
    ['int64', [2n ** 32n + 5n, 5n, -5n], 'int32', [5, -5], [-1, 0, 1]],
    ['int32', [-1, 7], 'uint32', [2 ** 32 - 1, 7], [-1, 1]],
    ['uint32', [2 ** 32 - 1], 'int64', [-1n, 2n ** 32n - 1n], [1]],
    ['float64', [1.5, NaN, -3, 2 ** 40], 'int64', [1n, 0n, -3n, 2n ** 40n], [-1, -1, 2, 3]],
  ])('of %s are compared by value (%#)', async (mainType, mainKeys, friendType, friendKeys, rows) => {
    expect(await match(mainType, mainKeys, friendType, friendKeys)).toEqual(rows);
  });

  test('may repeat among the events, but not in the friend', async () => {
    expect(await match('int32', [4, 4, 2], 'int32', [2, 4])).toEqual([1, 1, 0]);
    await expect(match('int32', [2], 'int32', [2, 4, 4])).rejects.toThrow(/key=4 .* repeats: .*entry 1 .*entry 2 /);
  });

  test('must be in the friend, and whole', async () => {
    await expect(match('int32', [2, 3], 'int32', [2], {})).rejects.toThrow('has no entry for key=3 (entry 1 of');
    await expect(match('int32', [2], 'float32', [2.5])).rejects.toThrow('is not whole numbers');
  });
});

describe('mistakes', () => {
  const x = (length, type = 'int32') => write(scalars('x', type, upTo(length)));
  const main = [x(3)];

  test('a friend of another length', async () => {
    await expect(readFriend(main, { files: [x(2)] }, [])).rejects.toThrow('has 2 entries, but the sample has 3');
    await expect(readFriend(main, { files: [x(4)] }, [])).rejects.toThrow('has 4 entries, but the sample has 3');
    expect(await readFriend(main, { files: [x(2)], defaults: { x: 9 } }, ['x'])).toEqual({ x: [0, 1, 9] });
  });

  test('the right files in the wrong order', async () => {
    const [short, long] = [x(2), x(10)];
    await expect(readFriend([short, long], { files: [long, short] }, [])).rejects.toThrow('in another order');
  });

  test.each([
    [{ indexBranches: ['X'] }, 'Did you mean "x"?'],
    [{ defaults: { y: 1 } }, 'a default for "y", but no such column'],
    [{ defaults: { x: 0.5 } }, 'The default 0.5 does not fit "f.x"'],
  ])('%j', async (settings, complaint) => {
    const error = await readFriend(main, { files: main, ...settings }, []).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.message).toContain(complaint);
  });

  test('files that disagree about a column', async () => {
    await expect(readFriend(main, { files: [x(1), x(2, 'float32')] }, ['x'])).rejects.toThrow('has another type here');
  });

  test('a damaged friend is named, and is not a file that a run may skip', async () => {
    const files = [x(3)];
    truncateSync(files[0], 300);
    const error = await readFriend(main, { files }, ['x']).catch((thrown) => thrown);
    expect(error.message).toContain(`${files[0]}: In the friend "f"`);
    expect(error).not.toBeInstanceOf(BadFileError);
  });
});
