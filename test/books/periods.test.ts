import { readdirSync } from 'node:fs';
import { succeed } from '../support/cli.js';
import { check, DATA, desk, run, saying, sound, TOP } from './support.js';

const inTwo = (first, second) => [
  { ...TOP, name: 'early', group: 'top', ...first },
  { ...TOP, name: 'late', group: 'top', files: 'b.root', ...second },
];
const ERAS = inTwo({ year: 2022, era: 'preEE' }, { year: 2022, era: 'postEE' });
const YEARS = inTwo({ year: 2017 }, { year: 2018 });
const BY_YEAR = { lumi_by_year: { 2017: 4, 2018: 6 } };

test.each([
  [YEARS, BY_YEAR],
  [ERAS, { lumi: 10, lumi_by_year: { preEE: 4, postEE: 6 } }],
  [ERAS, { lumi_by_year: { 2022: 10, '2022preEE': 4, '2022postEE': 6 } }],
])('each sample takes the luminosity of its narrowest period: %#', async (datasets, manifest) => {
  expect((await sound(datasets, {}, manifest)).at('top/met')).toEqual([30, 10]);
});

test('runs of data belong to their year', async () => {
  const { at } = await sound([YEARS[1], { ...DATA, year: 2018, era: 'B' }], {}, BY_YEAR);
  expect(at('top/met')).toEqual([18, 6]);
});

test.each([
  [YEARS, { lumi: 10 }, /early \(2017\) and late \(2018\) are each scaled to all of lumi/],
  [ERAS, { lumi_by_year: { 2022: 10 } }, /each scaled to all of lumi_by_year of 2022/],
  [inTwo({ year: '2016APV' }, { year: 2018 }), { lumi: 10, ...BY_YEAR }, /2016APV/],
  [[...YEARS, { ...DATA, year: 2018 }], BY_YEAR, /simulation of 2017, but no data/],
  [inTwo({ name: 'tt' }, { name: 'tt_ext1' }), { lumi: 10 }, /tt and tt_ext1 look like one process/],
])('check finds a luminosity that counts wrongly: %#', async (datasets, manifest, warning) => {
  expect(await check(datasets, {}, manifest)).toEqual(saying(warning));
});

test('two processes may have one cross-section', async () => {
  expect((await sound(inTwo({}, {}))).at('top/met')).toEqual([60, 20]);
});

test('the eras of a year get plots and fit channels of their own', async () => {
  const signal = ERAS.map((one) => ({ ...one, name: `x_${one.name}`, group: 'x', signal: true }));
  const fitConfig = [{ name: 'first', histogram: 'met', era: 'preEE' }];
  const keys = { plotDirectory: 'plots', fitDirectory: 'fit', fitConfig };
  await run([...ERAS, ...signal], keys, { lumi_by_year: { preEE: 4, postEE: 6 } });
  expect(readdirSync(desk.path('plots'), { recursive: true }).join()).toMatch(/postEE.*preEE/);
  expect((await desk.merge(['fit/shapes_first.root'])).at('top')).toEqual([12, 4]);
});

test.each([
  ['sample.year == 2018', 6],
  ['sample.year == "2018"', 6],
  ['sample.year != "2016APV"', 6],
  ['sample.year == "2016APV"', 4],
])('%s holds whether a year is a number or a text', async (cut, lumi) => {
  const datasets = inTwo({ year: '2016APV', lumi: 4 }, { year: 2018, lumi: 6 });
  const { at } = await run(datasets, { cutflowConfig: [{ name: 'year', cut }] }, {});
  expect(at('top/met')).toEqual([3 * lumi, lumi]);
});

test('a query takes the years that there are, and names the others', async () => {
  const { at, warnings } = await run(YEARS, { datasetQuery: 'year:[2018,2071]' }, BY_YEAR);
  expect([at('top/met'), warnings]).toEqual([[18, 6], saying(/2071/)]);
  await expect(check(YEARS, { datasetQuery: 'year:[2070,2071]' }, BY_YEAR)).rejects.toThrow('2070');
});

test('samples are stitched within their era, in bins of a real variable', async () => {
  desk.write('hard.root', { Events: { met: [60, 80, 99.5] } });
  const hard = ERAS.map((one) => ({ ...one, name: `${one.name}_hard`, xsec: 1, files: 'hard.root' }));
  const keys = {
    counterIntWeightBranch: 'met',
    counterIntWeightBranchNBins: 2,
    counterIntWeightBranchMin: 0,
    counterIntWeightBranchMax: 100,
  };
  const manifest = { lumi_by_year: { preEE: 4, postEE: 6 } };
  const { metaFile } = await run([...ERAS, ...hard], keys, manifest);
  succeed(desk.folder, 'datasets', 'stitch', metaFile, 'top', '-o', 'stitch.json');
  const stitched = {
    correctionConfig: [{ name: 'stitch', file: 'stitch.json', correctionName: 'top' }],
    weightConfig: [{ name: 'stitching', value: 'stitch(sample.name, met)' }],
  };
  expect((await sound([...ERAS, ...hard], { ...keys, ...stitched }, manifest)).at('top/met')).toEqual([30, 10]);
});
