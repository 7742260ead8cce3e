import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Analyzer, CutflowManager, expr, NDHistogramManager, number, RegionManager, WeightManager } from 'eventloom';
import { fromColumns } from 'eventloom/testing';
import { writeColumns } from '../../app/test-columns.js';
import { scratch } from '../support/environment.js';

const COLUMNS = { x: [1, 2, 3, 4], Jet_pt: [[50, 20], [], [35.5], [10, 60, 70]] };
const events = (config = {}) => fromColumns(COLUMNS, config);
const histogram = { name: 'h', variable: 'x', bins: 4, lowerBound: 1, upperBound: 5 };
const THIS_LINE = /analyzer\.test\.ts:\d+: /;

let printed;
beforeEach(() => (printed = jest.spyOn(console, 'error').mockImplementation(() => undefined)));
afterEach(() => printed.mockRestore());

test('functions, expressions and the config use each other, and variations pass through all', async () => {
  const results = await events({ defineConfig: { b: 'a + 1' }, cutflowConfig: [{ name: 'first', cut: 'x > 1' }] })
    .define('c', 'b * 10')
    .define('a', (x) => x * x, ['x'])
    .define('hard', (pt) => pt.filter((each) => each > 30), ['Jet_pt'], 'float32[]')
    .define('leading', (pt) => 2 * pt, ['Jet_pt[0]'])
    .filter('small', (c) => c < 150, ['c'])
    .vary('x', { down: 'x - 1', up: [(x) => x + 1, ['x']] })
    .take(['c', 'hard', 'leading', 'x > 2'], { variations: true })
    .run();
  expect([...results.cutflow()]).toEqual([
    ['total', 4],
    ['first', 3],
    ['small', 2],
  ]);
  expect(results.values('c')).toEqual([50, 100]);
  expect(results.values('hard')).toEqual([[], [35.5]]);
  expect(results.values('leading')).toEqual([undefined, 71]);
  expect(results.values('x > 2')).toEqual([false, true]);
  expect(results.values('hard', { variation: 'up' })).toEqual([[50], []]);
  expect(results.values('hard', { variation: 'down' })).toEqual([[35.5], [60, 70]]);
  expect(() => results.values('c', { variation: 'upp' })).toThrow('Did you mean "up"?');
});

test('a redefinition is seen by later lines and by the config, and not by earlier lines', async () => {
  const results = await events({ defineConfig: { inConfig: 'x' } })
    .define('before', 'x')
    .redefine('x', 'x * 10')
    .define('between', (x) => x, ['x'])
    .redefine('x', (x) => x + 1, ['x'])
    .take(['before', 'between', 'x', 'inConfig'])
    .run();
  const firsts = ['before', 'between', 'x', 'inConfig'].map((name) => results.values(name)[0]);
  expect([firsts, results.warnings]).toEqual([[1, 10, 11, 11], []]);
});

test('says when the order of lines keeps a variation from a cut', async () => {
  const systematicConfig = [{ name: 's', column: 'x', up: 'x + 1', down: 'x - 1' }];
  const { warnings } = await events({ systematicConfig, histogramConfig: [histogram] })
    .filter('early', 'x > 2')
    .redefine('x', 'x * 2')
    .run();
  expect(warnings).toEqual([expect.stringContaining('use "x" as it was before, which sDown, sUp do not change')]);
  expect(
    (
      await events({ systematicConfig, histogramConfig: [histogram] })
        .redefine('x', 'x * 2')
        .redefine('x', 'x + 1')
        .run()
    ).warnings,
  ).toEqual([]);
  await expect(events().vary('x', { up: 'x + 1' }).redefine('x', '2 * x').run()).rejects.toThrow('after it was varied');
});

test('managers take calls before the run, and answer after it', async () => {
  const analyzer = events();
  const [cutflow, regions] = [analyzer.getPlugin(CutflowManager), analyzer.getPlugin('regions')];
  regions.declareRegion('high', 'x > 2');
  cutflow.bindToRegionManager(regions);
  cutflow.addCut('jets', 'Jet_pt.length > 0');
  analyzer.getPlugin(WeightManager).addScaleFactor('w', expr`x * ${0.5}`);
  const options = { ...histogram, weight: analyzer.getPlugin(WeightManager).getNominalWeightColumn() };
  for (options.name of ['one', 'two']) analyzer.getPlugin(NDHistogramManager).bookHistogram(options);
  const results = await analyzer.run();
  expect([results.bins('one'), results.bins('high/two')]).toEqual([
    [0.5, 0, 1.5, 2],
    [0, 0, 1.5, 2],
  ]);
  expect(cutflow.getRegionNMinusOneCounts('high')).toEqual([['jets', 2]]);
  expect(await analyzer.run()).toBe(results);
  expect(() => analyzer.define('late', '1')).toThrow('has run already');
});

test('an answer that is asked of a manager too early is refused, and not made up', async () => {
  const analyzer = events();
  analyzer.getPlugin(RegionManager).getRegionNames();
  expect(() => `${analyzer.getPlugin(WeightManager).getNominalWeightColumn()} * 2`).toThrow('can only pass the answer');
  await expect(analyzer.run()).rejects.toThrow('can only pass the answer of RegionManager.getRegionNames on');
  const inside = events().use((each) => each.define('w', each.getPlugin(WeightManager).getNominalWeightColumn()));
  expect((await inside.take('w').run()).values('w')).toEqual([1, 1, 1, 1]);
});

test.each([
  ['Did you mean "Jet_pt"?', (a) => a.define('y', 'Jet_ptt')],
  ['has 2 parameters, but is given 1', (a) => a.define('y', (x, z) => x + z, ['x'])],
  ['has no list of inputs', (a) => a.define('y', () => 1)],
  ['takes a name for the cutflow', (a) => a.filter('x > 1')],
  ['returned 2 where bool was declared', (a) => a.filter('f', (x) => x, ['x'])],
  ['is undefined for the sample', (a) => a.definePerSample('y', () => undefined)],
  ['Did you mean "weights"?', (a) => (a.getPlugin('weight'), a)],
  ['Take its fields one by one', (a) => a.take('Jet')],
])('a mistake is reported at its line: %s', async (message, declare) => {
  const error = await declare(events())
    .run()
    .catch((caught) => caught);
  expect(error.message).toContain(message);
  expect(error.message).toMatch(THIS_LINE);
});

describe('on files', () => {
  const folder = scratch();
  const fileList = writeColumns(COLUMNS, folder);
  const onTwoThreads = (config = {}) => new Analyzer({ fileList, threads: 2, taskSize: 1, ...config });

  test('workers get the variables and helpers that a function closes over', async () => {
    const factors = { jets: [2, -0, NaN] };
    const vetoed = new Set([3]);
    const scaled = (x) => x * factors.jets[0];
    const analyzer = onTwoThreads();
    for (const k of [1, 2]) analyzer.define(`y${k}`, (x) => (vetoed.has(x) ? -1 : scaled(x) + k), ['x']);
    const results = await analyzer.define('root', Math.sqrt, ['x']).take(['y1', 'y2', 'root']).run();
    expect(results.warnings).toEqual([]);
    expect([results.values('y1'), results.values('y2')]).toEqual([
      [3, 5, -1, 9],
      [4, 6, -1, 10],
    ]);
    expect(results.values('root')[3]).toBe(2);
  });

  test('a function that cannot be sent says so, and runs as it is on one thread', async () => {
    let calls = 0;
    const declare = (analyzer) => analyzer.define('y', (x) => (calls++, x), ['x']).take('y');
    const results = await declare(onTwoThreads()).run();
    expect([results.values('y'), calls]).toEqual([[1, 2, 3, 4], 4]);
    expect(results.warnings).toEqual([
      expect.stringMatching(/test\.ts:\d+: Running on one thread.*assigns to "calls"/),
    ]);
    await expect(declare(onTwoThreads({ executor: 'slurm' })).run()).rejects.toThrow("can't be sent to slurm jobs");
  });

  test('a change to captured data fails, since the script would never see it', async () => {
    const [seen, kinds] = [[], new Set()];
    await expect(
      events()
        .define('y', (x) => seen.push(x), ['x'])
        .take('y')
        .run(),
    ).rejects.toThrow('not extensible');
    await expect(
      events()
        .define('y', (x) => kinds.add(x).size, ['x'])
        .take('y')
        .run(),
    ).rejects.toThrow("can't change");
  });

  test('results of a manifest are scaled, and each sample has its constants', async () => {
    const datasets = [
      { name: 'a', files: fileList[0], xsec: 10 },
      { name: 'b', files: fileList[1], dtype: 'data' },
    ];
    const results = await new Analyzer({ datasetManifest: { lumi: 1, datasets }, histogramConfig: [histogram] })
      .definePerSample('k', (sample) => (sample.isData ? 1 : 0.5))
      .take('k')
      .run();
    expect([results.bins('a/h'), results.bins('b/h')]).toEqual([
      [5, 5, 0, 0],
      [0, 0, 1, 1],
    ]);
    expect(results.samples.map((sample) => results.values('k', { sample }))).toEqual([
      [0.5, 0.5],
      [1, 1],
    ]);
    expect(() => results.cutflow()).toThrow('several samples: a, b');
  });

  test('save writes a skim that the next analysis reads, and run alone writes nothing', async () => {
    const skim = join(scratch(), 'skim.root');
    const first = new Analyzer({ fileList, cut: 1 }, { cut: 2 });
    first.define('y', '2.5 * x').filter('high', expr`x > ${first.setting('cut', number())}`);
    expect((await first.save(skim, ['y'])).warnings).toEqual([]);
    const before = readdirSync('.');
    expect((await new Analyzer({ fileList: skim }).take('y').run()).values('y')).toEqual([7.5, 10]);
    expect([existsSync(skim), readdirSync('.')]).toEqual([true, before]);
    await expect(new Analyzer({ fileList }).save()).rejects.toThrow('nowhere to save to');
  });
});

test('the test kit keeps types, and refuses columns that do not fit', async () => {
  const columns = { id: [2n ** 60n + 1n], tag: ['a'], ok: [[true, false]], f: { type: 'float32', values: [0.1] } };
  const results = await fromColumns(columns).take(Object.keys(columns)).run();
  expect(Object.keys(columns).map((name) => results.values(name)[0])).toEqual([
    2n ** 60n + 1n,
    'a',
    [true, false],
    Math.fround(0.1),
  ]);
  expect(() => fromColumns({ a: [1, 2], b: [1] })).toThrow('b has 1 events, but a has 2');
  expect(() => fromColumns({ a: [[1], 2] })).toThrow('is int32[], but holds 2');
  expect(() => fromColumns({ a: { type: 'uint8', values: [300] } })).toThrow('holds 300');
});
