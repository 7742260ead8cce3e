import { analysisOf, check, DATA, desk, MET, run, saying, sound, TOP } from './support.js';

// Of data [1, 1] events are not isolated, and of top [0.25, 0.25].
const DATASETS = [DATA, { ...TOP, xsec: 0.1 }, { name: 'qcd', xsec: 0.8, files: 'b.root' }];
const ROW = {
  name: 'fakes',
  subtracts: 'top',
  replaces: 'qcd',
  inPlaceOf: 'isolated',
  cut: 'iso == 0',
  weight: 'factor',
};
const KEYS = {
  defineConfig: { factor: 0.1 },
  cutflowConfig: [{ name: 'isolated', cut: 'iso == 1' }],
  dataDrivenConfig: [ROW],
};
const FAKES = [0.075, 0.075];

test('an estimate is whole, or left out with a warning', async () => {
  const whole = await sound(DATASETS, KEYS);
  expect([whole.at('fakes/met'), whole.at('qcd/met')]).toEqual([FAKES, false]);
  expect((await sound(DATASETS, { ...KEYS, sample: 'fakes' })).at('fakes/met')).toEqual(FAKES);
  const parts = [];
  for (const dtype of ['data', 'mc']) parts.push(await run(DATASETS, { ...KEYS, datasetQuery: `dtype:${dtype}` }));
  for (const { at, warnings } of parts)
    expect([at('fakes/met'), warnings]).toEqual([false, saying(/estimate fakes is left out/)]);
  const merged = await desk.merge(parts);
  expect([merged.at('fakes/met'), merged.warnings]).toEqual([FAKES, []]);
  const drawn = await desk.plot(analysisOf(DATASETS, { ...KEYS, sample: 'obs' }), whole);
  expect(drawn.warnings).toEqual(saying(/estimate fakes is left out/));
});

test.each(['year', 'era'])('it replaces and subtracts only in the %s that it has data of', async (field) => {
  const dated = (period, more) =>
    DATASETS.map((one) => ({ ...one, name: one.name + period, group: one.name, [field]: period, lumi: 10, ...more }));
  const datasets = [...dated(2017, { files: 'c.root' }).slice(1), ...dated(2018)];
  const { at } = await run(datasets, KEYS, {});
  expect([at('fakes/met'), at('qcd/met')]).toEqual([FAKES, [4, 0]]);
});

test('a variation of the transfer factor must reach the data, and one of simulation need not', async () => {
  const fakeRate = { ...KEYS, systematicConfig: [{ name: 'fakeRate', column: 'factor', up: 0.2, down: 0.05 }] };
  expect(await check(DATASETS, fakeRate)).toEqual(saying(/fakeRate.*dataVariations/));
  const { at } = await sound(DATASETS, { ...fakeRate, dataVariations: 'fakeRate' });
  expect(at('fakes/met_fakeRateUp')).toEqual([0.15, 0.15]);
  const systematicConfig = [{ name: 'scale', column: 'met', up: 'met + 25', down: 'met - 25' }];
  expect((await sound(DATASETS, { ...KEYS, systematicConfig })).at('fakes/met_scaleUp')).toEqual([0.1, 0.05]);
});

test('a histogram with a weight of its own has the transfer factor once', async () => {
  const histogramConfig = [
    { ...MET, name: 'own', weight: 2 },
    { ...MET, name: 'built', weight: '2 * weight_nominal' },
  ];
  const { at } = await run(DATASETS, { ...KEYS, histogramConfig });
  expect([at('fakes/own'), at('fakes/built')]).toEqual([FAKES, FAKES].map((bins) => bins.map((bin) => 2 * bin)));
});

test.each([
  ['met < 15', 'met > 15 && met < 50', []],
  ['met < 15', 'met > 25', [/splitConfig.*no part|no part.*splitConfig/]],
  ['met < 25', 'met > 15 && met < 25', [/splitConfig/]],
])('the parts %s and %s must hold each selected event once', async (first, second, expected) => {
  const splitConfig = [first, second].map((cut, i) => ({ name: `part${i}`, sample: 'top', cut }));
  const { warnings } = await run([TOP], { splitConfig, cutflowConfig: [{ name: 'soft', cut: 'met < 50' }] });
  expect(warnings).toEqual(saying(...expected));
});
