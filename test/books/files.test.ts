import { copyFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { describeWithPeers, python } from '../support/environment.js';
import { eventsFile } from '../support/events.js';
import { analysisOf, check, DATA, desk, eventsOf, GENERATOR, run, saying, sound, TOP } from './support.js';

copyFileSync(desk.path('a.root'), desk.path('copy.root'));
symlinkSync(desk.path('d.root'), desk.path('link.root'));
desk.write('truth.root', { truth: eventsOf(5) });
desk.write('later.root', { Events: { ...eventsOf(6), HLT_New: [1, 0, 0, 1] } });

const again = { ...DATA, name: 'again' };

test.each([
  [[{ ...TOP, files: ['a.root', 'a.root'] }], /a\.root is listed more than once/],
  [[{ ...TOP, files: ['a.root', 'copy.root'] }], /a\.root and .*copy\.root hold the same events/],
  [[DATA, again], /obs and again read the same events/],
  [[DATA, { ...again, files: 'link.root' }], /obs and again read the same events/],
  [[TOP, { ...TOP, name: 'dy', xsec: 1 }], /top and dy read the same events/],
  [[{ ...TOP, files: ['a.root', 'truth.root'] }], /The tree "truth" of .* is added to "Events"/],
])('check finds events that do not belong: %j', async (datasets, warning) => {
  expect(await check(datasets)).toEqual(saying(warning));
});

test('samples may share a file if they take other events of it, or are hypotheses', async () => {
  const halves = [DATA, again].map((one, i) => ({ ...one, group: 'all', run_range: [31 + 2 * i, 32 + 2 * i] }));
  expect((await sound(halves)).at('all/met')).toEqual([3, 1]);
  const cutflowConfig = ['obs', 'again'].map((sample, iso) => ({ name: 'own', sample, cut: `iso == ${iso}` }));
  await sound([DATA, again], { cutflowConfig });
  const { at } = await sound([TOP, { ...TOP, name: 'light', xsec: 2 }].map((one) => ({ ...one, signal: true })));
  expect(at('light/met')).toEqual([15, 5]);
});

test('a primary dataset that fits two trigger groups by different words gets a warning', async () => {
  const keysFor = (primaryDataset) => ({
    triggerConfig: [
      { name: 'muon', primaryDataset, triggers: 'HLT_Mu' },
      { name: 'mixed', primaryDataset: 'MuonEG', triggers: 'HLT_MuEle' },
    ],
  });
  const datasets = [
    { ...DATA, name: 'Muon0' },
    { ...DATA, name: 'MuonEG', files: 'c.root' },
  ];
  expect(await check(datasets, keysFor('Muon*'))).toEqual(saying(/MuonEG fits the primaryDataset of both/));
  expect((await sound(datasets, keysFor('Muon0'))).at('MuonEG/met')).toEqual([1, 1]);
});

describe('a branch that only a later file has', () => {
  const fileList = ['a.root', 'later.root'];

  test.each([
    [{ cutflowConfig: [{ name: 'fired', cut: 'has("HLT_New") ? HLT_New : 0' }] }],
    [{ saveFile: 'skim.root', saveConfig: ['met', 'HLT_*'] }],
  ])('is not missed in silence: %j', async (keys) => {
    expect(await desk.check({ fileList, ...keys })).toContainEqual(expect.stringMatching(/HLT_New/));
  });

  test('is no concern if no file has it', async () => {
    const cutflowConfig = [{ name: 'fired', cut: 'has("HLT_Other") ? HLT_Other : 1' }];
    expect(await desk.check({ fileList, cutflowConfig })).toEqual([]);
  });
});

test('a resumed run keeps the certified blocks that it began with', async () => {
  const certify = (...runs) =>
    writeFileSync(desk.path('golden.json'), JSON.stringify(Object.fromEntries(runs.map((run) => [run, [[1, 1]]]))));
  certify(1, 4, 11);
  const keys = analysisOf([{ ...DATA, files: ['a.root', 'b.root'], certified_lumi_file: 'golden.json' }]);
  expect((await desk.runInterrupted(keys, 1, () => certify(14))).at('obs/met')).toEqual([2, 1]);
});

describe('a skim stands for what was generated', () => {
  desk.write('no-sums.root', { Events: eventsOf(7), Runs: { run: [1] } });
  const keys = { counterWeightBranch: 'genWeight', weightConfig: [GENERATOR] };
  const top = { ...TOP, xsec: 6 };
  const skim = (dataset) =>
    run([dataset], {
      ...keys,
      cutflowConfig: [{ name: 'soft', cut: 'met < 50' }],
      saveFile: 'of_{sample}.root',
      saveConfig: ['met', 'genWeight'],
    });
  const onSkim = (more) => run([{ ...top, files: 'of_top.root' }], { ...keys, ...more });

  test.each([
    [{}, 20],
    [{ files: 'no-sums.root' }, 20],
    [{ sum_weights: 24 }, 5],
  ])('from a dataset with %j', async (fields, expected) => {
    await skim({ ...top, ...fields });
    const { at, warnings } = await onSkim({ sumWeightsBranch: 'genEventSumw' });
    expect([at('top/met'), warnings]).toEqual([[expected, 0], []]);
  });

  test.each([[{}], [{ lastEntry: 1 }]])('and is not scaled to its own events in silence: %j', async (range) => {
    await skim(top);
    expect((await onSkim(range)).warnings).toEqual(saying(/yields are too high/));
  });
});

describeWithPeers('sums of weights that ROOT has stored', () => {
  beforeAll(
    () =>
      python(
        `
import ROOT, sys, array
for path, total in zip(sys.argv[1:], (8, 12)):
    file = ROOT.TFile(path, 'recreate')
    tree, met = ROOT.TTree('Events', ''), array.array('d', [0])
    tree.Branch('met', met, 'met/D')
    for met[0] in (10, 70): tree.Fill()
    sums = ROOT.TH1D('sums', '', 2, 0, 2)
    for bin, (label, value) in enumerate((('events', 99), ('all weights', total)), 1):
        sums.GetXaxis().SetBinLabel(bin, label)
        sums.SetBinContent(bin, value)
    for kind in ('float', 'double', 'int', 'Long64_t'): ROOT.TParameter(kind)('as_' + kind, total).Write()
    file.Write()
    file.Close()`,
        desk.path('eight.root'),
        desk.path('twelve.root'),
      ),
    120_000,
  );
  const datasets = [{ ...TOP, files: ['eight.root', 'twelve.root'] }];

  test.each(['as_float', 'as_double', 'as_int', 'as_Long64_t', 'sums[2]', 'sums[all weights]'])(
    '%s',
    async (sumWeightsBranch) => {
      expect((await sound(datasets, { sumWeightsBranch })).at('top/met')).toEqual([4, 4]);
    },
  );

  test('only the files that are read count', async () => {
    expect((await sound(datasets, { sumWeightsBranch: 'sums[2]', maxFilesPerSample: 1 })).at('top/met')).toEqual([
      5, 5,
    ]);
  });

  test.each([
    ['sums[3]', 'Its bins are 1 to 2'],
    ['sums[al weights]', 'Did you mean "all weights"'],
    ['sums', 'Name its bin'],
    ['as_flot', 'Did you mean "as_float"'],
  ])('check refuses %s', (sumWeightsBranch, hint) =>
    expect(check(datasets, { sumWeightsBranch })).rejects.toThrow(hint),
  );
});

test('the stored variation of a collection has its own counter', async () => {
  const fileList = eventsFile({ Jet_pt: [[40, 28], [50, 32], [29]] });
  await desk.run({
    fileList,
    defineConfig: { Good: 'Jet.filter(j => j.pt > 30)' },
    systematicConfig: [{ name: 'jes', column: 'Jet_pt', up: 'Jet_pt * 1.1', down: 'Jet_pt * 0.9' }],
    saveFile: 'varied.root',
    saveConfig: ['Good'],
    saveVariations: true,
  });
  const { at } = await desk.run({
    fileList: 'varied.root',
    systematicConfig: [{ name: 'jes', column: 'Good' }],
    histogramConfig: [{ name: 'n', variable: 'nGood', edges: [0, 1, 2, 3] }],
  });
  expect(['n', 'n_jesUp', 'n_jesDown'].map((path) => at(path).join())).toEqual(['1,1,1', '0,1,2', '1,2,0']);
});
