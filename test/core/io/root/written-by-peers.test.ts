import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, scratch } from '../../../support/environment.js';
import { readDigests, readLists, runScript, seededIntegers, toLists, withTable } from './columns.js';
import { fuzz } from './fuzz.js';

describeWithPeers('trees that ROOT and uproot write', () => {
  let folder;
  let digests;
  beforeAll(() => (digests = runScript('write_trees.py', (folder = scratch()))));

  const BY_ROOT = ['plain', 'clusters', 'embedded', 'far'].map((how) => `random-${how}.root`);
  const BY_UPROOT = ['ZLIB', 'LZMA', 'LZ4', 'ZSTD'].map((codec) => `random-uproot-${codec}.root`);
  const withEvents = (name, use) => withTable(join(folder, name), 'Events', use);
  const withObjects = (tree, use) => withTable(join(folder, 'objects.root'), tree, use);

  test.each([...BY_ROOT, ...BY_UPROOT])('%s reads as uproot reads it', (name) =>
    withEvents(name, async (table) =>
      expect(await readDigests(table, table.columnNames)).toEqual(digests[name].Events),
    ),
  );

  test('one of them is past 4 GB', () =>
    expect(statSync(join(folder, 'random-far.root')).size).toBeGreaterThan(2 ** 32));

  test('baskets whose tables are left out, or hold sizes', () =>
    withEvents('sizes.root', async (table) => {
      expect(await readDigests(table, table.columnNames)).toEqual(digests['random-plain.root'].Events);
    }));

  test('a basket of several compression blocks', () =>
    withEvents('blocks.root', async (table) => {
      const { values } = await table.read('x', 0, 1);
      expect([values.length, values.findIndex((value, index) => value !== index % 1000)]).toEqual([5_000_000, -1]);
    }));

  test.each([
    ['random-clusters.root', [0, 100, 200, 250]],
    ['random-uproot-ZLIB.root', [0, 300, 301, 1001]],
  ])('the clusters of %s', (name, edges) => withEvents(name, (table) => expect(table.clusterEdges).toEqual(edges)));

  test.each(['random-plain.root', 'sizes.root'])('any ranges of %s can be read at once, and stay as they are', (file) =>
    withEvents(file, async (table) => {
      const names = table.columnNames.filter((name) => !/_[^FLb]$/.test(name));
      const whole = [];
      for (const name of names) whole.push(await readLists(table, name));
      const below = seededIntegers(1);
      for (let round = 0; round < 20; round++) {
        const ranges = names.map(() => below(220)).map((start) => [start, start + below(30)]);
        const columns = await Promise.all(names.map((name, i) => table.read(name, ...ranges[i])));
        expect(String(columns.map(toLists))).toBe(String(whole.map((lists, i) => lists.slice(...ranges[i]))));
      }
    }),
  );

  test('a range or a name that the tree lacks is refused', () =>
    withEvents('random-plain.root', async (table) => {
      await expect(table.read('n', 200, 251)).rejects.toThrow('has 250 entries');
      await expect(table.read('flaots', 0, 1)).rejects.toThrow('Did you mean "floats"');
    }));

  const OBJECTS = {
    'hit.id': [0, 1, 2],
    'hit.ranged': [0.5, 1.5, 2.5],
    'hit.rounded': [-1, -2, -3],
    'hit.single': [0.1, 1.1, 2.1].map(Math.fround),
    'hit.counted': [[], [7], [7, 8]],
    'hit.pair': [0, 1, 2].map((i) => [i, -1]),
    'hit.cells': [[], [5], [5, 5]],
    'hit.label': ['', 'x', 'xx'],
    'hit.p4.px': [0, 1, 2],
    'hit.last': [10, 11, 12],
    'p4.px': [0, 1, 2],
    'p4.E': [4, 4, 4],
    'polar.pt': [0, 1, 2],
    'polar.mass': [3, 3, 3],
    rvec: [[], [1.5], [1.5, 1.5]],
    'list.x': [[], [7], [7, 8]],
    half: [1, 2, 3],
    angle: [-Math.PI / 2, 0, Math.PI / 2],
  };

  test.each([0, 1, 99])('objects at split level %d', (split) =>
    withObjects(`split${split}`, async (table) => {
      const found = {};
      for (const name in OBJECTS) found[name] = await readLists(table, name);
      expect(found).toEqual(OBJECTS);
      await expect(table.read('hit.pointer', 0, 1)).rejects.toThrow("can't be read: it is a pointer");
      if (split === 0) expect(table.describe('clones').unreadable).toMatch('not split');
      else expect(await readLists(table, 'clones.px')).toEqual([[], [1], [1, 2]]);
    }),
  );

  test('a tree with a TBranchObject', () =>
    withObjects('old', async (table) => {
      expect(await readLists(table, 'p4.px')).toEqual([0, 1, 2]);
      expect(await readLists(table, 'x')).toEqual([[], [7], [7, 8]]);
      expect(table.describe('x').counter).toBe('n');
    }));

  test('a TNtuple', () => withObjects('ntuple', async (table) => expect(await readLists(table, 'y')).toEqual([2])));

  test('the newest cycle is read, and a branch that was added late is refused', async () => {
    await withObjects('uneven;1', (table) => expect(table.entries).toBe(1));
    await withObjects('uneven', async (table) => {
      expect(await readLists(table, 'early')).toEqual([1, 1]);
      await expect(table.read('late', 0, 1)).rejects.toThrow("only 1 of the tree's 2 entries");
    });
  });

  test.each(['split0', 'split99'])('damage to the objects and class descriptions of %s is explained', async (tree) => {
    const { refused } = await fuzz(readFileSync(join(folder, 'objects.root')), tree, 100);
    expect(refused).toBeGreaterThan(0);
  });
});
