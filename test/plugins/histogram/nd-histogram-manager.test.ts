import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  x: [0, 0.3, 0.7, 1, -1, NaN],
  w: [1, 2, 3, 4, 5, 6],
  channel: ['ee', 'mm', 'ee', 'mm', 'em', 'ee'],
  Jet_pt: [[1, 2], [], [2], [3, 3, 1], [], []],
  Jet_sf: [[10, 20], [], [30], [40, 50, 60], [], []],
});
const weightConfig = [{ name: 'w', value: 'w' }];
const fill = (row, more = {}) => analyze({ fileList, weightConfig, histogramConfig: [{ name: 'h', ...row }], ...more });
const ptAxis = { variable: 'Jet_pt', bins: 3, lowerBound: 0.5, upperBound: 3.5 };

test('a bin includes its lower edge as it is written in decimals, and NaN is counted as skipped', async () => {
  const { values, objects, summary } = await fill({ variable: 'x', bins: 10, lowerBound: 0, upperBound: 1 });
  expect(values('h')).toEqual([5, 1, 0, 0, 2, 0, 0, 0, 3, 0, 0, 4]);
  expect(objects.get('h').entries).toBe(5);
  expect(summary).toMatch(/Skipped.*\nh +1$/m);
});

test('every edge of a uniform axis falls into the bin above it', async () => {
  const edges = Array.from({ length: 49 }, (_, i) => Number((-2.4 + i / 10).toFixed(1)));
  const histogramConfig = [{ name: 'h', variable: 'x', bins: 48, lowerBound: -2.4, upperBound: 2.4 }];
  const { values } = await analyze({ fileList: eventsFile({ x: edges }), histogramConfig });
  expect(values('h')).toEqual([0, ...Array(49).fill(1)]);
});

test('edges may be uneven', async () => {
  expect((await fill({ variable: 'x', edges: [0, 0.3, 1] })).values('h')).toEqual([5, 1, 5, 4]);
});

test('an array fills once per element, with the weight of the event or its own', async () => {
  expect((await fill(ptAxis)).values('h')).toEqual([0, 5, 4, 8, 0]);
  expect((await fill({ ...ptAxis, weight: 'Jet_sf' })).values('h')).toEqual([0, 70, 50, 90, 0]);
});

test('a weight per element follows the variations', async () => {
  const more = { weightConfig: [{ name: 'w', value: 1, up: 'w' }] };
  expect((await fill({ ...ptAxis, weight: 'weight_nominal * Jet_sf' }, more)).values('h_wUp')).toEqual([
    0, 250, 110, 360, 0,
  ]);
});

test('a missing variable needs no weight, but a filled one does', async () => {
  const second = { ...ptAxis, variable: 'Jet[1].pt', weight: 'Jet[1].sf' };
  expect((await fill(second)).values('h')).toEqual([0, 0, 20, 50, 0]);
  await expect(fill({ ...second, variable: 'Jet[0].pt' })).rejects.toThrow(/weight is missing.*entry 2/s);
});

test('further axes repeat single values, and the first axis varies fastest', async () => {
  const { values } = await fill({ ...ptAxis, yVariable: 'w', yEdges: '0,2,5' });
  expect(values('h').slice(5, 15)).toEqual([0, 1, 1, 0, 0, 0, 4, 3, 8, 0]);
});

test('a large histogram keeps only its filled cells', async () => {
  const axis = { variable: 'w', bins: 998, lowerBound: 0, upperBound: 998 };
  const { objects } = await fill({ ...axis, axes: [axis, axis, axis] }, { taskSize: 0.001 });
  expect([...objects.get('h').cells]).toEqual([2, 3, 4, 5, 6, 7].map((bin) => bin * 1_001_001_001));
  expect([...objects.get('h').sumw]).toEqual([1, 2, 3, 4, 5, 6]);
});

test('category axes become folders, by name or by number', async () => {
  const row = {
    variable: 'w',
    edges: [0, 10],
    categories: [{ variable: 'channel', names: 'ee,mm' }],
    channelVariable: 'w > 2',
    channelRegions: 'low,high',
  };
  const { values, summary } = await fill(row, { regionConfig: [{ name: 'r', cut: 'w < 6' }] });
  expect(['low/ee', 'low/mm', 'high/ee', 'high/mm', 'r/high/ee'].map((folder) => values(`${folder}/h`)[1])).toEqual([
    1, 2, 9, 4, 3,
  ]);
  expect(summary).toMatch(/^h +1$/m);
});

test("a weight of its own replaces a region's too, unless it builds on the event weight", async () => {
  const more = {
    regionConfig: [{ name: 'r', cut: 'w == 2', weight: 10 }],
    defineConfig: { half: 'weight_nominal / 2' },
  };
  const totalWith = async (weight) =>
    (await fill({ variable: 'w', edges: [0, 10], weight, regions: 'r' }, more)).values('r/h')[1];
  expect([await totalWith(undefined), await totalWith(1), await totalWith('3 * weight_nominal')]).toEqual([20, 1, 60]);
  expect(await totalWith('half')).toBe(10);
});

test.each([
  [{ variable: 'x', bins: 10 }, 'no complete binning'],
  [{ variable: 'x', edges: [0, 1], regions: [] }, 'lists no region'],
  [{ ...ptAxis, edges: [0, 1] }, 'two binnings'],
  [{ variable: 'x', edges: [0, 2, 1] }, 'must rise'],
  [{ ...ptAxis, upperBound: 0 }, "can't run from 0.5 up to 0"],
  [{ ...ptAxis, bins: 2e6 }, 'past the limit'],
  [{ ...ptAxis, variable: 'Jet' }, 'Take one of its fields'],
  [{ ...ptAxis, regions: 'nowhere' }, 'no region "nowhere"'],
  [{ ...ptAxis, yBins: 2 }, 'yBins needs yVariable'],
])('%j is refused', (row, message) => expect(fill(row)).rejects.toThrow(message));
