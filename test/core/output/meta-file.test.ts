import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { add, toDense, toSparse } from '../../../core/hist/arithmetic.js';
import { cellCount, edgesOf } from '../../../core/hist/histogram.js';
import { readMetaFile, writeMetaFile } from '../../../core/output/meta-file.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { IMPORT_ROOT } from '../../support/root.js';

// Jest's own comparison takes seconds over the larger histograms.
const isSame = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);
expect.addEqualityTesters([
  (a, b) => (a?.length > 1000 && typeof b?.[0] === 'number' && typeof a[0] === 'number' ? isSame(a, b) : undefined),
]);

const UNIFORM = { label: 'p_{T} [GeV]', bins: 4, lower: 0, upper: 8 };
const UNEVEN = { label: '#eta', bins: 3, lower: -1, upper: 10, edges: [-1, 0, 2.5, 10] };
const NAMED = { label: '', bins: 2, lower: 0, upper: 2, binLabels: ['total', 'μ > 1'] };
const FINE = { label: 'fine', bins: 1022, lower: 0, upper: 1 };

/** Every third cell is empty, and the others all differ. */
function histogram(...axes) {
  const sumw = Float64Array.from({ length: cellCount(axes) }, (_, cell) => (cell % 3 === 2 ? 0 : cell - 0.25));
  return { kind: 'histogram', title: 'A title', axes, entries: 7, sumw, sumw2: sumw.map((sum) => 2 * Math.abs(sum)) };
}

const nothing = new Float64Array();
const DENSE = {
  uniform: histogram(UNIFORM),
  compressed: histogram(FINE),
  cutflow: histogram(NAMED),
  'region/two': histogram(UNEVEN, NAMED),
  'region/category/three': histogram(UNIFORM, UNEVEN, NAMED),
};
const SPARSE = {
  'region/four': toSparse(histogram(UNIFORM, UNEVEN, NAMED, UNIFORM)),
  chunked: toSparse(histogram({ ...FINE, bins: 390 }, NAMED, NAMED, NAMED)),
  empty: { ...histogram(NAMED), axes: Array(5).fill(FINE), entries: 0, cells: nothing, sumw: nothing, sumw2: nothing },
};
const TEXTS = { 'provenance/short': 'μ', 'provenance/long': 'a line\n'.repeat(2000), 'provenance/none': '' };

const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));
const OBJECTS = { ...DENSE, ...SPARSE, ...mapValues(TEXTS, (text) => ({ kind: 'text', text })) };

function write(objects) {
  const path = join(scratch(), 'meta.root');
  writeMetaFile(path, new Map(Object.entries(objects)));
  return path;
}

/** Without the moments, which are those of the bin centres here. */
const read = async (path) =>
  mapValues(Object.fromEntries(await readMetaFile(path)), (object) => ({ ...object, moments: undefined }));

test('we read back every kind of object', async () => {
  expect(await read(write(OBJECTS))).toEqual(OBJECTS);
});

test('the number of axes decides between dense and sparse', async () => {
  const objects = { three: toSparse(DENSE['region/category/three']), four: toDense(SPARSE['region/four']) };
  expect(await read(write(objects))).toEqual({ three: toDense(objects.three), four: SPARSE['region/four'] });
});

test('equal contents give equal bytes', () => {
  expect(readFileSync(write(OBJECTS)).equals(readFileSync(write(OBJECTS)))).toBe(true);
});

test.each([
  [['a', 'a/b'], 'another object or folder has that name'],
  [['a;1'], 'does not allow ";"'],
  [['a//b'], 'empty or only dots'],
])('%j is refused and leaves no file', (paths, cause) => {
  const path = join(scratch(), 'staged');
  const objects = new Map(paths.map((each) => [each, DENSE.uniform]));
  expect(() => writeMetaFile(path, objects, 'meta.root')).toThrow(new RegExp(`^meta.root: .*${cause}`));
  expect(existsSync(path)).toBe(false);
});

(existsSync('/dev/full') ? test : test.skip)('a full disk is named', () => {
  expect(() => writeMetaFile('/dev/full', new Map(), 'meta.root')).toThrow(
    "meta.root: Can't write this file: the disk",
  );
});

describeWithPeers('against ROOT and uproot', () => {
  let seen, added;
  beforeAll(() => {
    const code = `${IMPORT_ROOT}
import array, uproot
path, added, dense, sparse, texts = sys.argv[1:3] + [names.split(',') for names in sys.argv[3:]]
def root_axis(axis):
    bins = range(1, axis.GetNbins() + 1)
    return [axis.GetTitle(), [axis.GetBinLowEdge(i) for i in [*bins, len(bins) + 1]],
            [axis.GetBinLabel(i) for i in bins] if axis.GetLabels() else None]
def root_dense(h):
    cells = range(h.GetNcells())
    axes = [h.GetXaxis(), h.GetYaxis(), h.GetZaxis()][:h.GetDimension()]
    return [h.ClassName(), h.GetTitle(), h.GetEntries(), [root_axis(axis) for axis in axes],
            [h.GetBinContent(i) for i in cells], [h.GetSumw2().At(i) for i in cells]]
def root_sparse(h):
    axes = [h.GetAxis(i) for i in range(h.GetNdimensions())]
    bins, filled = array.array('i', [0] * len(axes)), []
    for i in range(h.GetNbins()):
        content, cell = h.GetBinContent(i, bins), 0
        for bin, axis in reversed(list(zip(bins, axes))): cell = cell * (axis.GetNbins() + 2) + bin
        if i % 997 == 0: assert h.GetBin(bins, False) == i
        filled += [cell, content, h.GetBinError2(i)]
    return [h.ClassName(), h.GetEntries(), [root_axis(axis) for axis in axes], filled]
def uproot_dense(h):
    axes = [[axis.member('fTitle'), axis.edges().tolist(), axis.labels()] for axis in h.axes]
    return [h.classname, h.title, h.member('fEntries'), axes,
            h.values(flow=True).T.ravel().tolist(), h.variances(flow=True).T.ravel().tolist()]
def uproot_sparse(h):
    return [float(x) for chunk in h.member('fBinContent') for x in chunk.member('fContent') if x != 0]
def statistics(h):
    stored = array.array('d', [0] * 13)
    h.GetStats(stored)
    return list(stored)
def stored_and_recomputed(h):
    stored = statistics(h)
    h.ResetStats()
    return [stored, statistics(h)]

hadd(added, path, path)
file, other = ROOT.TFile(path), uproot.open(path)
print(json.dumps(dict(
    root={name: root_dense(file[name]) for name in dense},
    uproot={name: uproot_dense(other[name]) for name in dense},
    sparse={name: root_sparse(file[name]) for name in sparse},
    uprootSparse={name: uproot_sparse(other[name]) for name in sparse},
    texts={name: [file[name].GetTitle(), other[name].member('fTitle')] for name in texts},
    statistics=[stored_and_recomputed(file[name]) for name in dense],
    complaints=complaints())))`;
    added = join(scratch(), 'added.root');
    seen = python(code, write(OBJECTS), added, ...[DENSE, SPARSE, TEXTS].map((kind) => Object.keys(kind).join()));
  });

  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  const axisOf = (axis) => [axis.label, near(edgesOf(axis)), axis.binLabels ?? null];

  test.each(['root', 'uproot'])('%s reads TH1D, TH2D and TH3D', (peer) => {
    const described = ({ title, entries, axes, sumw, sumw2 }) => {
      return [`TH${axes.length}D`, title, entries, axes.map(axisOf), [...sumw], [...sumw2]];
    };
    expect(seen[peer]).toEqual(mapValues(DENSE, described));
  });

  test('both read THnSparseD', () => {
    const described = ({ entries, axes, cells, sumw, sumw2 }) => {
      const filled = [...cells].flatMap((cell, i) => [cell, sumw[i], sumw2[i]]);
      return ['THnSparseT<TArrayD>', entries, axes.map(axisOf), filled];
    };
    expect(seen.sparse).toEqual(mapValues(SPARSE, described));
    expect(seen.uprootSparse).toEqual(mapValues(SPARSE, ({ sumw }) => [...sumw]));
  });

  test('both read texts, and ROOT gives no warning', () => {
    expect(seen.texts).toEqual(mapValues(TEXTS, (text) => [text, text]));
    expect(seen.complaints).toEqual([]);
  });

  test('the stored means and widths are those that ROOT works out from the bins', () => {
    for (const [stored, recomputed] of seen.statistics) expect(stored).toEqual(near(recomputed));
  });

  test('hadd adds them, and we read what it writes', async () => {
    const contents = ({ sumw, sumw2, cells, entries }) => ({ sumw, sumw2, cells, entries });
    const sums = await read(added);
    for (const [path, each] of Object.entries({ ...DENSE, ...SPARSE })) {
      expect([path, contents(sums[path])]).toEqual([path, contents(add(each, each))]);
    }
  });
});
