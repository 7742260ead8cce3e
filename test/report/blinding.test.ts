import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { booked, counts, histogram, planOf, regions, report, sample } from './support.js';

const PARENTS = { jets: null, sr: 'jets', tight: 'sr', cr: 'jets' };
const REGIONS = ['global', ...Object.keys(PARENTS)];

/** `secret` is the content of the second bin of the mass, in `sr` and in all that contains it. */
function entriesWith(secret) {
  const inside = (region) => (region === 'cr' ? 0 : secret);
  const map = { ...histogram([]), axes: [histogram([0]).axes[0], histogram([0, 0, 0]).axes[0]] };
  const sumw = Float64Array.of(0, 0, 0, 0, 5, 0, 0, secret, 0, 0, 7, 0, 0, 0, 0);
  return [
    regions(PARENTS),
    ...REGIONS.map((region) =>
      booked(region === 'global' ? 'mass' : `${region}/mass`, [5, inside(region), 7], {}, ['m']),
    ),
    booked('sr/coarse', histogram([5 + secret, 7], { edges: [0, 2, 3], upper: 3 }), {}, [' m']),
    booked('sr/map', { ...map, sumw, sumw2: sumw }, {}, ['eta', 'm']),
    counts('yields', Object.fromEntries(REGIONS.map((region) => [region, 12 + inside(region)]))),
    counts('cutflow', { total: 100 + secret, last: 12 + secret }),
    counts('weight_audit_weight_nominal', { sum: 12 + secret, mean: 1, min: 1, max: 1 }),
  ];
}

/** An estimate from a control region, whose cutflow begins with all the data. */
function estimateWith(secret) {
  const one = sample('data_fakes', { group: 'fakes' }, counts('cutflow', { total: 100 + secret, last: 2 }));
  return {
    ...one,
    events: 100 + secret,
    sample: { ...one.sample, dataset: { ...one.sample.dataset, estimateSign: 1 } },
  };
}

const samplesWith = (secret) => [
  estimateWith(secret),
  sample('background', {}, ...entriesWith(6)),
  sample('signal', { signal: true }, ...entriesWith(1)),
  { ...sample('data', {}, ...entriesWith(secret)), events: 100 + secret },
];

async function everyOutput(secret, blindConfig) {
  const { out } = await report(samplesWith(secret), {
    blindConfig,
    ...{
      plotDirectory: '${out}/plots',
      plotFormats: 'svg',
      tableDirectory: '${out}',
      reportFile: '${out}/report.html',
    },
    ...{ fitDirectory: '${out}/fit', fitConfig: [{ histogram: 'mass', regions: 'sr, cr' }] },
    plotConfig: [
      { histograms: 'coarse', normalize: true },
      { regions: 'tight', rebin: 3 },
      { histograms: 'map', normalize: true },
    ],
  });
  const files = readdirSync(out, { recursive: true }).filter((file) => statSync(join(out, file)).isFile());
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(out, file), 'latin1')]));
}

const WINDOW = { regions: 'sr', histograms: 'mass', lowerBound: 1, upperBound: 2 };

test.each([{ regions: 'sr' }, WINDOW, {}])(
  'with %j, no byte of any output depends on the blinded data',
  async (row) => {
    expect(await everyOutput(3, [row])).toEqual(await everyOutput(4000, [row]));
  },
);

test('without blinding, those outputs do depend on it', async () => {
  const [few, many] = [await everyOutput(3, []), await everyOutput(4000, [])];
  expect(Object.keys(few).filter((file) => few[file] !== many[file])).toEqual(
    expect.arrayContaining(['report.html', 'yields.csv', 'weights.csv', 'plots/sr/map_data.svg', 'fit/shapes_sr.root']),
  );
});

function shownData(keys) {
  const { distributions } = planOf(samplesWith(3), keys).views[0];
  const dataOf = ({ contents }) => [...contents].find(([{ role }]) => role === 'data')[1].nominal;
  const masses = distributions.filter(({ name }) => name === 'mass');
  return Object.fromEntries(masses.map((one) => [one.region, dataOf(one).sumw.slice(1, -1).join()]));
}

test('a range leaves the side bands, and the regions that share no known events', () => {
  const hidden = '5,NaN,7';
  expect(shownData({ blindConfig: [WINDOW] })).toEqual({
    global: hidden,
    jets: hidden,
    sr: hidden,
    tight: hidden,
    cr: '5,0,7',
  });
  expect(shownData({ blindConfig: [{ ...WINDOW, except: 'global' }] })).toMatchObject({
    global: '5,3,7',
    jets: hidden,
  });
});

test('a sum of regions is blinded with any of its parts', () => {
  const keys = { blindConfig: [WINDOW], regionSumConfig: [{ name: 'both', regions: 'sr, cr' }] };
  expect(shownData(keys)).toMatchObject({ both: '10,NaN,14', cr: '5,0,7' });
});

test('the expected background stands in for blinded bins of a fit, which the card says', async () => {
  const files = await everyOutput(3, [WINDOW]);
  expect(JSON.parse(files['fit/workspace.json']).observations[0]).toEqual({ name: 'sr', data: [5, 6, 7] });
  expect(files['fit/datacard.txt']).toMatch(/^# In sr 1 of 3 bins are blinded/);
  expect(files['yields.csv']).toContain('\nData,blinded,,blinded,,blinded,,blinded,,12,\n');
});

test.each([
  [{ regions: 'SR' }, /no region "SR".*Did you mean "sr"/s],
  [{ histograms: 'mas' }, /no histogram "mas"/],
  [{ lowerBound: 1 }, /does not say of which variable/],
  [{ ...WINDOW, upperBound: 0 }, /is empty/],
])('%j would blind nothing, and is refused', (row, message) => {
  expect(() => planOf(samplesWith(3), { blindConfig: [row] })).toThrow(message);
});
