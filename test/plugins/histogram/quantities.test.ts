// The cut, stage, labels, mean and efficiency of a histogram, by hand and as ROOT has them.
import { Desk } from '../../support/desk.js';
import { describeWithPeers, python } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { IMPORT_ROOT } from '../../support/root.js';

const desk = new Desk();
const A = { x: [0.5, 0.5, 1.5, 1.5], y: [1, 3, 2, NaN], fired: [true, false, true, true], w: [1, 2, 4, 8] };
const B = { x: [0.5, 1.5], y: [5, 7], fired: [true, false], w: [1, 1] };
desk.write('a.root', { Events: A });
desk.write('b.root', { Events: B });

const axis = { variable: 'x', edges: [0, 1, 2, 3] };
const weightConfig = [{ name: 'w', value: 'w' }];
const histogramConfig = [
  { name: 'e', ...axis, passed: 'fired' },
  { name: 'm', ...axis, mean: 'y' },
  { name: 'map', ...axis, mean: 'y', axes: [{ variable: 'fired', binLabels: ['no', 'yes'] }] },
];
// Events of a count by their weight, and those of b twice.
const datasets = Object.entries({ a: 1, b: 2 }).map(([name, xsec]) => ({
  name,
  group: 'top',
  xsec,
  sum_weights: 1,
  files: `${name}.root`,
}));
const scaled = { datasetManifest: { lumi: 1, datasets }, weightConfig, histogramConfig };
const meansOf = ({ sumw, profile }) => [1, 2].map((cell) => profile.sumwy[cell] / sumw[cell]);
const near = (values) => values.map((value) => expect.closeTo(value, 8));

test('cut and after choose the events of one histogram, in regions and variations too', async () => {
  const { at } = await desk.run({
    ...{ fileList: 'a.root', weightConfig },
    systematicConfig: [{ name: 's', column: 'y', up: 'y * 2' }],
    cutflowConfig: [
      { name: 'fired', cut: 'fired' },
      { name: 'high', cut: 'x > 1' },
    ],
    regionConfig: [{ name: 'light', cut: 'w < 5' }],
    histogramConfig: [
      { name: 'first', ...axis, after: 'total' },
      { name: 'early', ...axis, after: 'fired', cut: 'y < 3' },
      { name: 'last', ...axis },
    ],
  });
  expect(['first', 'light/first', 'early', 'early_sUp', 'last'].map(at)).toEqual([
    [3, 12, 0],
    [3, 4, 0],
    [1, 4, 0],
    [1, 0, 0],
    [0, 12, 0],
  ]);
});

test('arrays are cut, weighed and tested element by element', async () => {
  const fileList = eventsFile({ x: [0.5, 1.5], Jet_x: [[0.5, 1.5, 1.5], [0.5]], Jet_sf: [[1, 2, 4], [8]] });
  const ofJets = { ...axis, variable: 'Jet_x' };
  const { at, printed } = await desk.run({
    fileList,
    histogramConfig: [
      { name: 'cut', ...ofJets, cut: 'Jet_sf != 2', weight: 'Jet_sf' },
      { name: 'each', ...axis, weight: 'Jet_sf' },
      { name: 'e', ...ofJets, passed: 'Jet_sf > 3' },
      { name: 'perEvent', ...axis, passed: 'Jet_sf > 3', cut: 'x < 1' },
    ],
  });
  expect(['cut', 'each', 'e', 'perEvent_total', 'perEvent_passed'].map(at)).toEqual([
    [9, 4, 0],
    [7, 8, 0],
    [0.5, 0.5, 0],
    [3, 0, 0],
    [1, 0, 0],
  ]);
  expect(printed).not.toContain('Skipped');
  const run = (cut) => desk.run({ fileList, histogramConfig: [{ name: 'h', ...axis, cut }] });
  await expect(run('Jet_sf > 4')).rejects.toThrow('Say Any(...)');
  expect((await run('Any(Jet_sf > 4)')).at('h')).toEqual([0, 1, 0]);
});

test('efficiencies and means are those of the summed samples and regions, in each variation', async () => {
  const { at, objects } = await desk.run({
    ...scaled,
    systematicConfig: [
      { name: 's', column: 'y', up: 'y * 2' },
      { name: 'flip', column: 'fired', up: '!fired' },
    ],
    regionConfig: [
      { name: 'light', cut: 'w < 1.5' },
      { name: 'heavy', cut: 'w > 1.5' },
    ],
    regionSumConfig: [{ name: 'both', regions: ['light', 'heavy'] }],
  });
  for (const folder of ['top', 'top/both']) {
    expect(['e_passed', 'e_total', 'e', 'e_flipUp'].map((name) => at(`${folder}/${name}`))).toEqual(
      [
        [3, 12, 0],
        [5, 14, 0],
        [3 / 5, 12 / 14, 0],
        [2 / 5, 2 / 14, 0],
      ].map(near),
    );
    expect(['m', 'm_sUp'].map((name) => meansOf(objects.get(`${folder}/${name}`)))).toEqual(
      [
        [17 / 5, 22 / 6],
        [34 / 5, 44 / 6],
      ].map(near),
    );
  }
});

test('merging runs gives what one run gives', async () => {
  const runOf = (fileList) => desk.run({ fileList, sample: 'top', weightConfig, histogramConfig });
  const [merged, whole] = [
    await desk.merge([await runOf('a.root'), await runOf('b.root')]),
    await runOf('a.root, b.root'),
  ];
  expect([merged.at('e'), meansOf(merged.objects.get('m'))]).toEqual([near([2 / 4, 12 / 13, 0]), near([3, 3])]);
  for (const name of ['e', 'e_total', 'm', 'map']) expect(merged.objects.get(name)).toEqual(whole.objects.get(name));
  expect(whole.objects.get('map').axes[1].binLabels).toEqual(['no', 'yes']);
});

test.each([
  [{ binLabels: ['a', 'b'] }, 'binLabels has 2 names for 3 bins'],
  [{ binLabels: ['a', 'b', 'a'] }, 'a name twice'],
  [{ after: 'totl' }, 'Did you mean "total"'],
  [{ mean: 'y', passed: 'fired' }, 'both mean and passed'],
  [{ mean: 'y', axes: [axis, axis] }, 'two axes at most'],
])('%j is refused', (row, message) =>
  expect(desk.run({ fileList: 'a.root', histogramConfig: [{ name: 'h', ...axis, ...row }] })).rejects.toThrow(message),
);

test('neither can go into a fit', () =>
  expect(desk.run({ ...scaled, fitDirectory: 'fit', fitConfig: [{ histogram: 'm' }] })).rejects.toThrow(
    /histogram.*"m"/,
  ));

describeWithPeers('ROOT', () => {
  test('opens a profile as the one that it fills itself', async () => {
    const { metaFile } = await desk.run(scaled);
    const fills = [
      [A, 1],
      [B, 2],
    ].flatMap(([{ x, y, fired, w }, factor]) =>
      x.flatMap((_, i) => (Number.isNaN(y[i]) ? [] : [[x[i], Number(fired[i]), y[i], factor * w[i]]])),
    );
    const [ours, theirs, complaints] = python(
      `${IMPORT_ROOT}
line, plane = ROOT.TProfile('a', '', 3, 0, 3), ROOT.TProfile2D('b', '', 3, 0, 3, 2, 0, 2)
for x, fired, y, w in json.loads(sys.argv[2]): line.Fill(x, y, w), plane.Fill(x, fired, y, w)
def facts(p): return [p.ClassName(), *(round(f(cell), 9) for cell in range(p.GetNcells()) for f in (p.GetBinContent, p.GetBinError, p.GetBinEntries)), round(p.GetMean(1), 9), round(p.GetMean(p.GetDimension() + 1), 9)]
file = ROOT.TFile(sys.argv[1])
print(json.dumps([[facts(file.Get('top/m')), facts(file.Get('top/map'))], [facts(line), facts(plane)], complaints()]))`,
      metaFile,
      JSON.stringify(fills),
    );
    expect([ours, complaints]).toEqual([theirs, []]);
  });
});
