import { join } from 'node:path';
import { openInput } from '../../../../core/io/open-input.js';
import { encodeCluster } from '../../../../core/io/write/encode-cluster.js';
import { TableOutput } from '../../../../core/io/write/public.js';
import { RootFileWriter } from '../../../../core/io/write/root-file-writer.js';
import { layOutTree } from '../../../../core/io/write/tree-layout.js';
import { TreeWriter } from '../../../../core/io/write/tree-writer.js';
import { describeWithPeers, python, scratch } from '../../../support/environment.js';
import { AS_TEXT, asText, randomTree, readTree, rowsOf } from '../../../support/random-tree.js';
import { IMPORT_ROOT } from '../../../support/root.js';

const ALGORITHMS = ['none', 'zlib', 'lzma', 'lz4', 'zstd'];
const EDGES = [0, 10, 20, 21, 35, 49];
const SIZE = EDGES.at(-1);

function write(branches, edges, algorithm = 'zlib', tree = 'Events') {
  const path = join(scratch(), 'tree.root');
  const file = new RootFileWriter(path, { algorithm, level: 1 });
  try {
    const writer = new TreeWriter(file, layOutTree(tree, branches));
    edges.slice(1).forEach((stop, i) => {
      const middle = Math.floor((edges[i] + stop) / 2);
      writer.append(rowsOf(branches, edges[i], middle));
      writer.append(rowsOf(branches, middle, stop));
      writer.endCluster();
    });
    writer.close();
    file.close();
  } finally {
    file.discard();
  }
  return path;
}

/** Collects tasks of these sizes, and sends each through a copy as between threads. */
async function writeInParts(branches, edges, options) {
  const path = join(scratch(), `table.${options.format}`);
  const output = new TableOutput({
    path,
    tree: 'Events',
    columns: branches,
    compression: { algorithm: 'zstd', level: 1 },
    ...options,
  });
  const file = await output.open(path);
  for (let i = 1; i < edges.length; i++) {
    const part = output.createPart();
    output.collect(part, rowsOf(branches, edges[i - 1], edges[i]));
    output.seal(part);
    file.append(structuredClone(part));
  }
  file.close({ note: 'text' }, []);
  return path;
}

const FILLER = { clusters: 33, entries: 1 << 23 };

/** A tree that begins with 2.2 GB of zeros. Those are left as holes in the file, to spare the disk. */
function writeLargeFile() {
  const fs = jest.requireActual('node:fs');
  const { writeSync } = fs;
  const spy = jest
    .spyOn(fs, 'writeSync')
    .mockImplementation((fd, bytes, from, length, at) =>
      length > 1 << 25 ? length : writeSync(fd, bytes, from, length, at),
    );
  const path = join(scratch(), 'large.root');
  const file = new RootFileWriter(path, { algorithm: 'none', level: 1 });
  const branch = { name: 'x', type: 'float64', depth: 0, data: [1.5, 2.5] };
  const layout = layOutTree('folder/Events', [branch]);
  const tree = new TreeWriter(file, layout);
  const size = FILLER.entries;
  const zeros = encodeCluster(layout, [{ size, columns: [{ values: new Float64Array(size) }] }], file.compression);
  for (let i = 0; i < FILLER.clusters; i++) tree.appendCluster(zeros);
  tree.append(rowsOf([branch], 0, 2));
  tree.close();
  file.close();
  spy.mockRestore();
  return path;
}

const contentsOf = (branches, change = (data) => data) =>
  Object.fromEntries(branches.map(({ name, data }) => [name, change(data)]));

const trees = ALGORITHMS.map((_, seed) => randomTree(seed, SIZE));
let paths;
beforeAll(() => (paths = ALGORITHMS.map((algorithm, i) => write(trees[i], EDGES, algorithm))));

test.each([...ALGORITHMS.entries()])('we read random tree %d back from %s', async (i) => {
  expect(await readTree(paths[i])).toMatchObject(contentsOf(trees[i]));
});

test('clusters, counters and folders are kept', async () => {
  const file = await openInput(write(trees[0], EDGES, 'none', 'folder/tree'));
  const table = await file.openTable('folder/tree');
  expect(table.clusterEdges).toEqual(EDGES);
  expect(table.columnNames.indexOf('n')).toBeLessThan(table.columnNames.indexOf('shared_bool'));
  expect(table.describe('own_int8')).toMatchObject({ type: 'int8', depth: 1, counter: 'nown_int8' });
  await file.close();
});

test('small parts are joined into one cluster, and large ones arrive compressed, in order', async () => {
  const branches = [{ name: 'x', type: 'float64', depth: 0, data: Array.from({ length: 70_030 }, (_, i) => i) }];
  const path = await writeInParts(branches, [0, 10, 20, 70_020, 70_030], { format: 'root' });
  const file = await openInput(path);
  expect((await file.openTable()).clusterEdges).toEqual([0, 20, 70_020, 70_030]);
  await file.close();
  expect((await readTree(path)).x.every((x, i) => x === i)).toBe(true);
});

test('a cap cuts within a part', async () => {
  const path = await writeInParts(trees[0], EDGES, { format: 'root', maxRows: 13 });
  expect(await readTree(path)).toMatchObject(contentsOf(trees[0], (data) => data.slice(0, 13)));
});

test.each([
  [{ counter: 'n' }, 'has 1 elements where its counter "n" says 2'],
  [{ fixedLength: 2 }, 'has 1 elements where its fixed length is 2'],
  [{ counter: 'x' }, '"x" can\'t give the length of "x"'],
  [{ name: 'n' }, 'two branches named "n"'],
])('refuses %j', (change, cause) => {
  const counter = { name: 'n', type: 'int32', depth: 0, data: [2, 2] };
  const array = { name: 'x', type: 'float32', depth: 1, data: [[1, 2], [3]], ...change };
  expect(() => write([counter, array], [0, 2])).toThrow(cause);
});

describeWithPeers('against ROOT, uproot and pyarrow', () => {
  let seen;
  beforeAll(async () => {
    const code = `${IMPORT_ROOT}${AS_TEXT}
import pyarrow.parquet, uproot
names, folder, empty, parquet, empty_parquet, large, *paths = sys.argv[1:]
names = names.split(',')
def read(path):
    tree = uproot.open(path)['Events']
    return {name: as_text(tree[name].array().tolist(), name) for name in names}

# A fast merge copies baskets; the copy makes ROOT decode every entry and encode it again.
hadd(folder + '/merged.root', empty, *paths[:2])
source = ROOT.TFile(paths[4])
tree = source['Events']
tree.SetBranchStatus('nested*', 0)
with ROOT.TFile(folder + '/copy.root', 'RECREATE') as copy:
    tree.CopyTree('').Write()
copied = uproot.open(folder + '/copy.root')['Events']
nested = ROOT.TFile(paths[1])
nested['Events'].Draw('nested_int16', '', 'goff')
drawn = nested['Events']
clusters = drawn.GetClusterIterator(0)
table = pyarrow.parquet.read_table(parquet)
with ROOT.TFile(large, 'UPDATE') as file:
    tree = file['folder/Events']
    tree.GetEntry(tree.GetEntries() - 1)
    last = [tree.GetEntries(), tree.x]
    ROOT.TNamed('added', 'later').Write()
print(json.dumps(dict(
    uproot=[read(path) for path in paths], empty=read(empty), merged=read(folder + '/merged.root'),
    copied={name: as_text(copied[name].array().tolist(), name) for name in names if name in copied},
    drawn=[drawn.GetV1()[i] for i in range(drawn.GetSelectedRows())],
    clusters=[clusters.Next() for _ in range(6)],
    types={name: uproot.open(paths[0])['Events'][name].typename for name in names},
    parquet={name: as_text(table[name].to_pylist(), name) for name in names},
    parquetTypes={field.name: str(field.type) for field in table.schema},
    parquetNote=pyarrow.parquet.read_metadata(parquet).metadata[b'note'].decode(),
    emptyParquet=pyarrow.parquet.read_table(empty_parquet).shape,
    large=last + uproot.open(large)['folder/Events']['x'].array(entry_start=-2).tolist(),
    complaints=complaints())))`;
    const parquet = await writeInParts(trees[2], EDGES, { format: 'parquet' });
    const emptyParquet = await writeInParts(trees[2], [0], { format: 'parquet' });
    const names = trees[0].map(({ name }) => name).join();
    seen = python(code, names, scratch(), write(trees[0], [0]), parquet, emptyParquet, writeLargeFile(), ...paths);
  });

  test('uproot reads every value and type, under every compression', () => {
    expect(seen.uproot).toEqual(trees.map((tree) => contentsOf(tree, asText)));
    expect(seen.types).toMatchObject({ one_uint64: 'uint64_t', shared_int8: 'int8_t[]', fixed_bool: 'bool[3]' });
  });

  test('a tree without entries has its branches', () => {
    expect(seen.empty).toEqual(contentsOf(trees[0], () => []));
  });

  test('ROOT reads every value and the clusters, without a warning', () => {
    const flat = trees[4].filter(({ depth }) => depth < 2);
    expect(seen.copied).toEqual(contentsOf(flat, asText));
    expect(seen.drawn).toEqual(contentsOf(trees[1]).nested_int16.flat(2));
    expect(seen.clusters).toEqual(EDGES);
    expect(seen.complaints).toEqual([]);
  });

  test('both read a file past 2 GB, also after ROOT has added to it', () => {
    expect(seen.large).toEqual([FILLER.clusters * FILLER.entries + 2, 2.5, 1.5, 2.5]);
  });

  test('hadd joins them', () => {
    const joined = trees[0].map(({ name, data }, i) => ({ name, data: [...data, ...trees[1][i].data] }));
    expect(seen.merged).toEqual(contentsOf(joined, asText));
  });

  test('pyarrow reads every value and type of the Parquet form', () => {
    expect(seen.parquet).toEqual(contentsOf(trees[2], asText));
    expect(seen.parquetTypes).toMatchObject({
      one_uint64: 'uint64',
      one_int8: 'int8',
      own_float32: 'list<element: float not null>',
    });
    expect([seen.parquetNote, seen.emptyParquet]).toEqual(['text', [0, trees[2].length]]);
  });
});
