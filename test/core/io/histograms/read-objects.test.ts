import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { EventloomError } from '../../../../core/errors.js';
import { cellCount, edgesOf } from '../../../../core/hist/histogram.js';
import { readHistogram, readObjects } from '../../../../core/io/histograms/read-objects.js';
import { writeMetaFile } from '../../../../core/output/meta-file.js';
import { describeWithDataAndPeers, python, scratch, sharedData } from '../../../support/environment.js';
import { IMPORT_ROOT } from '../../../support/root.js';

const axis = { label: 'x', bins: 1, lower: 0, upper: 1, edges: [0, 1], binLabels: ['all'] };
const one = Float64Array.of(1);
const sparse = (axes) => ({ kind: 'histogram', title: '', axes, entries: 1, cells: one, sumw: one, sumw2: one });

let path;
beforeAll(() => {
  path = join(scratch(), 'meta.root');
  const objects = {
    'folder/map': sparse([axis, axis]),
    four: sparse([axis, axis, axis, axis]),
    note: { kind: 'text', text: 'text' },
  };
  writeMetaFile(path, new Map(Object.entries(objects)));
});

test('a wrong name gets the nearest one, and another class is named', async () => {
  await expect(readHistogram(path, 'folder/nap')).rejects.toThrow('Did you mean "folder/map"?');
  await expect(readHistogram(path, 'note')).rejects.toThrow('"note" is a TNamed, not a TH1');
});

test('a damaged file gives histograms that fit their axes, or an error that names it', async () => {
  const [whole, damaged] = [readFileSync(path), join(scratch(), 'damaged.root')];
  const changes = fc.tuple(fc.integer({ min: 100, max: 2500 }), fc.constantFrom(0, 1, 0x40, 0x7f, 0xff));
  let refusals = 0;
  for (const [at, byte] of fc.sample(fc.noBias(changes), { seed: 1, numRuns: 200 })) {
    writeFileSync(damaged, Buffer.from(whole).fill(byte, at, at + 1));
    const result = await readObjects(damaged).catch((error) => error);
    if (result instanceof EventloomError && result.place.file === damaged) refusals++;
    else {
      expect(result).toBeInstanceOf(Map);
      for (const { axes, sumw, cells } of result.values()) {
        if (axes) expect(sumw.length).toBe(cells?.length ?? cellCount(axes));
      }
    }
  }
  expect(refusals).toBeGreaterThan(10);
});

describeWithDataAndPeers('files that others wrote', () => {
  let made, expected;
  beforeAll(() => {
    made = join(scratch(), 'made.root');
    const code = `${IMPORT_ROOT}
import array, uproot
with ROOT.TFile(sys.argv[1], 'RECREATE') as file:
    for letter in 'CSILFD':
        for dimensions in (1, 2, 3):
            h = getattr(ROOT, f'TH{dimensions}{letter}')(f'{letter}{dimensions}', '', *[2, 0., 2., 3, 0., 3., 1, 0., 9.][:3 * dimensions])
            h.SetBinContent(1, 3)
            h.SetBinContent(h.GetNcells() - 1, 5)
            h.Write()
    h = ROOT.THnSparseF('sparse', '', 2, array.array('i', [2, 300]), array.array('d', [0, 0]), array.array('d', [2, 300]))
    h.Sumw2()
    h.Fill(array.array('d', [1.5, 299.5]), 3)
    h.Fill(array.array('d', [-1, 0.5]), 2)
    h.Write()
print(json.dumps([{name: [h.values(flow=True).T.ravel().tolist(), h.variances(flow=True).T.ravel().tolist(), h.axes[0].edges().tolist()]
    for name, h in uproot.open(path).items(cycle=False, filter_classname='TH[123]*')} for path in sys.argv[1:]]))`;
    expected = python(code, made, sharedData('uproot-histograms.root'));
  });

  test('histograms of every number type read as in uproot', async () => {
    expect(expected.map((each) => Object.keys(each).length)).toEqual([18, 3]);
    for (const [i, file] of [made, sharedData('uproot-histograms.root')].entries()) {
      const objects = await readObjects(file);
      for (const [name, [sumw, sumw2, edges]] of Object.entries(expected[i])) {
        const ours = objects.get(name);
        expect([name, [...ours.sumw], [...ours.sumw2]]).toEqual([name, sumw, sumw2]);
        expect(edgesOf(ours.axes[0])).toEqual(edges.map((edge) => expect.closeTo(edge, 9)));
      }
    }
  });

  test("ROOT's THnSparseF comes back with its cells in order", async () => {
    const { cells, sumw, sumw2 } = await readHistogram(made, 'sparse');
    expect([...cells, ...sumw, ...sumw2]).toEqual([4, 2 + 4 * 300, 2, 3, 4, 9]);
  });
});
