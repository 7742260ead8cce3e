import { readdirSync, readFileSync } from 'node:fs';
import { Frame } from '../../core/frame/frame.js';
import { OutputSink } from '../../core/output/output-sink.js';
import { analyze } from '../support/analysis.js';
import { describeWithPeers, python } from '../support/environment.js';
import { analysisOf, check, DATA, desk, MET, run, saying, sound, TOP } from './support.js';

const AXES = [{ label: '', bins: 1, lower: 0, upper: 100, variable: 'met' }];

/** A manager that counts the events above 15 and all of them, and hands both to `finalize`. */
function counting(finalize) {
  return class Counting {
    static inject = [Frame, OutputSink];
    constructor(frame, sink) {
      Object.assign(this, { frame, sink });
    }

    book() {
      this.booked = [['met > 15'], []].map((selection) => this.frame.histogram({ axes: AXES, selection }));
    }

    finalize() {
      finalize(this.sink, ...this.booked.map((one) => one.get()));
    }
  };
}

desk.write('soft.root', { Events: { met: [1, 2, 3, 4, 70] } });
// Their events weigh 10 and 2, and their efficiencies are 3/4 and 1/5.
const GROUP = [TOP, { name: 'tw', xsec: 1, files: 'soft.root' }].map((one) => ({ ...one, group: 'g' }));

describe("a plugin's results", () => {
  const Efficiency = counting((sink, passed, all) => {
    sink.put('passed', passed, { weighted: true });
    sink.put('all', all, { weighted: true });
    sink.put('events', all, { weighted: false });
    sink.put('most', all, { combine: 'greatest' });
    sink.put('own', all, { weighted: false, perSample: true });
    sink.derive('efficiency', { as: 'efficiency', numerator: 'passed', denominator: 'all' });
  });

  test('combine as they say, and an efficiency is that of the group', async () => {
    const { at, objects, warnings } = await desk.run(analysisOf(GROUP), Efficiency);
    const paths = ['passed', 'all', 'events', 'most', 'own_top', 'own_tw', 'efficiency'];
    expect(paths.flatMap((path) => at(`g/${path}`))).toEqual([32, 50, 9, 5, 4, 5, 0.64]);
    // The squared weights of the events that pass, and of those that fail.
    expect(objects.get('g/efficiency').sumw2[1]).toBeCloseTo((304 * 0.36 ** 2 + 116 * 0.64 ** 2) / 50 ** 2, 12);
    expect(warnings).toEqual([]);
  });

  test('an efficiency is also that of merged parts', async () => {
    const part = (range) => desk.run(analysisOf(GROUP, range), Efficiency);
    const { at } = await desk.merge([await part({ lastEntry: 1 }), await part({ firstEntry: 1 })]);
    expect(at('g/efficiency')).toEqual([0.64]);
  });

  test('are not added in silence if they do not say that they are sums', async () => {
    const { warnings } = await desk.run(
      analysisOf(GROUP),
      counting((sink, passed) => sink.put('ratio', passed)),
    );
    expect(warnings).toEqual(saying(/"ratio" is added up.*sink.derive/));
  });

  test('must be sums to be divided', async () => {
    const Wrong = counting((sink, passed) => {
      sink.put('passed', passed);
      sink.derive('x', { as: 'ratio', numerator: 'passed', denominator: 'passed' });
    });
    await expect(desk.run(analysisOf([TOP]), Wrong)).rejects.toThrow('"passed" is no sum');
  });

  test('are finalized once, on the real events, and never by check, which changes no file', async () => {
    const seen = [];
    const Noting = counting((_, passed) => seen.push(passed.sumw[1]));
    const keys = analysisOf([TOP], { tableDirectory: 'new/tables', saveFile: 'new/skim.root' });
    const listed = () => readdirSync(desk.folder).filter((name) => !name.endsWith('.yaml'));
    const before = listed();
    await desk.check(keys, Noting);
    expect([seen, listed()]).toEqual([[], before]);
    await desk.run(keys, Noting);
    expect(seen).toEqual([3]);
  });
});

test('a histogram of one axis has all its bins, however many variations there are', async () => {
  const weightConfig = Array.from({ length: 60 }, (_, i) => ({ name: `pdf${i}`, value: 1, up: 1.1, down: 0.9 }));
  const histogramConfig = [{ name: 'fine', variable: 'met', bins: 20_000, lowerBound: 0, upperBound: 20_000 }];
  const { values } = await analyze({ fileList: desk.path('a.root'), weightConfig, histogramConfig });
  expect([values('fine').length, values('fine').indexOf(1)]).toEqual([20_002, 11]);
});

test('check refuses bins that a group could not add, and other groups may have their own', async () => {
  const histogramConfig = [
    { ...MET, sample: 'top' },
    { ...MET, sample: 'tw', edges: [0, 100] },
  ];
  await expect(check(GROUP, { histogramConfig })).rejects.toThrow('Give the samples of a group the same bins');
  const { at } = await sound(
    GROUP.map((one) => ({ ...one, group: undefined })),
    { histogramConfig },
  );
  expect([at('top/met'), at('tw/met')]).toEqual([[30, 10], [10]]);
});

test('a name may have other bins in another region, but not in the same', async () => {
  const regionConfig = [0, 1].map((iso) => ({ name: `iso${iso}`, cut: `iso == ${iso}` }));
  const keysFor = (regions) => ({
    regionConfig,
    histogramConfig: [
      { ...MET, regions: 'iso0' },
      { ...MET, regions, edges: [0, 15, 100] },
    ],
  });
  const { at } = await sound([DATA], keysFor('iso1'));
  expect([at('obs/iso0/met'), at('obs/iso1/met')]).toEqual([
    [1, 1],
    [1, 1],
  ]);
  for (const regions of [['iso0', 'iso1'], undefined])
    await expect(check([DATA], keysFor(regions))).rejects.toThrow(/\bmet\b/);
});

test('the books are printed, and stand in the report', async () => {
  const datasets = [{ ...TOP, xsec: 0.25, kfac: 2 }, { ...TOP, name: 'x', sum_weights: 8, signal: true }, DATA];
  const keys = { regionConfig: [{ name: 'isolated', cut: 'iso == 1' }], reportFile: 'books.html' };
  const { printed } = await sound(datasets, keys);
  const lines = printed.split('\n').map((line) =>
    line
      .trim()
      .split(/\s{2,}/)
      .join('|'),
  );
  expect(lines).toEqual(
    expect.arrayContaining([
      'Sample|Events read|Available|Sum of weights|From|Cross-section [pb]|Luminosity [1/pb]|Factor|Yield',
      'top|4|4|4|counted events|0.5|10|1.25|5.0 ± 2.5',
      'x|4|4|8|manifest|4|10|5|20 ± 10',
      'Region|Data|Prediction|Data / prediction',
      'global|4|5.0 ± 2.5|0.80 ± 0.57',
      'isolated|2|2.5 ± 1.8|0.80 ± 0.80',
    ]),
  );
  expect(readFileSync(desk.path('books.html'), 'utf8')).toContain('counted events');
});

describeWithPeers('ROOT', () => {
  test('finds the mean and the width of the values, through scaling and merging', async () => {
    const histogramConfig = [MET, { ...MET, name: 'both', axes: [{ variable: 'theory', edges: [0, 3] }] }];
    const part = (range) => run(GROUP.slice(0, 1), { histogramConfig, ...range });
    const { metaFile } = await desk.merge([await part({ lastEntry: 1 }), await part({ firstEntry: 1 })]);
    const code = `
import ROOT, sys, json
file = ROOT.TFile(sys.argv[1])
met, both = file.Get('g/met'), file.Get('g/both')
print(json.dumps([met.GetMean(), met.GetStdDev() ** 2, both.GetMean(2), both.GetCovariance()]))`;
    const expected = [32.5, 1575 - 32.5 ** 2, 1.5625, 61.875 - 32.5 * 1.5625];
    expect(python(code, metaFile)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  }, 120_000);
});
