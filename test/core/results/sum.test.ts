import { traitsByName } from '../../../core/results/first-release.js';
import { sumResults } from '../../../core/results/sum.js';
import { checkRegionSums } from '../../../core/results/region-sums.js';
import { stitchGroups } from '../../../core/results/stitching.js';
import { storedPath } from '../../../core/results/entry.js';
import { booked, histogram, resolved, resultsOf } from '../datasets/support.js';

/** Each line is a dataset in the text form. */
function samplesOf(lines, main = '', ...overrides) {
  const withFiles = lines.map((line) => (line.startsWith('name') ? `${line} fileList=a.root` : line));
  const files = { 'm.txt': withFiles.join('\n'), 'a.root': '', 'main.yaml': `datasetManifest: m.txt\n${main}` };
  return resolved(files, ...overrides);
}

function contentsOf({ groups }) {
  const inner = ({ sumw, axes }) => (axes.length === 1 ? [...sumw.subarray(1, -1)] : [...sumw].filter((w) => w !== 0));
  return Object.fromEntries(
    groups.flatMap(({ name, entries }) =>
      entries.map((entry) => [`${name}/${storedPath(entry)}`, inner(entry.object)]),
    ),
  );
}

async function combined(lines, entries, main, period) {
  const { samples, config } = await samplesOf(lines, main);
  const combination = sumResults(resultsOf(samples, entries, config), () => undefined, { period });
  return { ...combination, contents: contentsOf(combination) };
}

const h = (value, options) => booked('h', [value], options);
function table(path, values, ...labels) {
  const entry = { path, object: histogram(values, ...labels) };
  return { ...entry, ...traitsByName(entry) };
}

test('simulation is scaled by all its factors and added, with nominal content where a variation is absent', async () => {
  const lines = [
    'lumi=10 lumi_by_year=2018:100',
    'name=a group=g year=2018 xsec=2 kfac=3 filter_efficiency=0.5 extra_scale=2 norm=4',
    'name=b group=g year=2022 xsec=1 norm=5',
    'name=d type=data year=2018',
  ];
  const entries = { a: [h(1), h(2, { variation: 'xUp' })], b: [h(3)], d: [h(7)] };
  const { contents, lumi, groups } = await combined(lines, entries);
  expect(contents).toEqual({ 'g/h': [156], 'g/h_xUp': [306], 'd/h': [7] });
  expect(groups[0].entries[0].object.sumw2[1]).toBe(150 ** 2 + 6 ** 2);
  expect(lumi).toBe(110);
  expect(await combined(lines, entries, '', ['2022'])).toMatchObject({ contents: { 'g/h': [6] }, lumi: 10 });
});

test('a counted sum of zero is an error at the dataset', async () => {
  const entries = { a: [table('counter_weightSum_a', [0])] };
  await expect(combined(['lumi=1', 'name=a xsec=1'], entries)).rejects.toThrow(
    /m\.txt:2:1: The sum of weights of a is zero/,
  );
});

test('tables of samples with different cuts and regions are added', async () => {
  const { contents } = await combined(['name=a group=g type=data', 'name=b group=g type=data'], {
    a: [
      table('cutflow', [9, 5], ['total', 'x']),
      table('cutflow_nminus1', [9], ['x']),
      table('yields', [5, 1], ['global', 'r']),
      table(
        'cutflow_regions',
        [
          [9, 2],
          [5, 1],
        ],
        ['global', 'r'],
        ['total', 'x'],
      ),
    ],
    b: [
      table('cutflow', [90, 70, 60], ['total', 'own', 'x']),
      table('cutflow_nminus1', [80, 70], ['own', 'x']),
      table('yields', [60, 20], ['global', 's']),
      table(
        'cutflow_regions',
        [
          [90, 40],
          [70, 30],
          [60, 20],
        ],
        ['global', 's'],
        ['total', 'own', 'x'],
      ),
    ],
  });
  const { 'g/yields': yields, 'g/cutflow_regions': regions, ...cutflows } = contents;
  expect(cutflows).toEqual({ 'g/cutflow': [99, 79, 65], 'g/cutflow_nminus1': [85, 79] });
  expect(yields).toEqual([65, 1, 20]);
  expect(regions).toEqual([99, 2, 40, 79, 2, 30, 65, 1, 20]);
});

test('an alternative sample stands in for its nominal one only', async () => {
  const lines = ['lumi=1', 'name=a group=g xsec=1 norm=1', 'name=b group=g xsec=1 norm=1'];
  const yields = (value) => ({ ...table('yields', [value], ['global']), weighted: true });
  const { contents } = await combined([...lines, 'name=c xsec=1 norm=2 variation=tuneUp variation_of=a'], {
    a: [h(1), yields(1)],
    b: [h(10), yields(10)],
    c: [h(4), h(100, { variation: 'xUp' }), yields(4), table('cutflow', [4], ['total'])],
  });
  expect(contents).toEqual({ 'g/h': [11], 'g/h_tuneUp': [12], 'g/yields': [11], 'g/yields_tuneUp': [12] });
});

test('a data-driven estimate is data less simulation, and replaces what it estimates', async () => {
  const lines = ['lumi=2', 'name=d type=data', 'name=w xsec=1 norm=1', 'name=qcd xsec=1 norm=1'];
  const main = 'dataDrivenConfig: [{ name: fake, cut: x, inPlaceOf: iso, subtracts: w, replaces: qcd }]';
  const entries = { d: [h(5)], w: [h(1)], qcd: [h(1)], d_fake: [h(10)], w_fake: [h(3)] };
  const { contents, groups } = await combined(lines, entries, main);
  expect(contents).toEqual({ 'd/h': [5], 'w/h': [2], 'fake/h': [4] });
  expect(groups.map(({ isData }) => isData)).toEqual([true, false, false]);
  await expect(samplesOf(lines, main.replace('subtracts: w', 'subtracts: mc'))).rejects.toThrow('cannot be subtracted');
});

test('regions are added, with their variations', async () => {
  const main = 'regionSumConfig: [{ name: ll, regions: [e, m] }, { name: all, regions: [ll, t] }]';
  const entries = [
    h(1, { region: 'e' }),
    h(2, { region: 'e', variation: 'xUp' }),
    h(10, { region: 'm' }),
    h(100, { region: 't' }),
  ];
  const { contents, regionParts } = await combined(['name=d type=data'], { d: entries }, main);
  expect(contents).toMatchObject({ 'd/ll/h': [11], 'd/ll/h_xUp': [12], 'd/all/h': [111], 'd/all/h_xUp': [112] });
  expect(regionParts.get('all')).toEqual(['e', 'm', 't']);
  expect(() => checkRegionSums([{ name: 's', regions: ['mumu'] }], ['mumus'])).toThrow('Did you mean "mumus"');
});

describe('stitching factors', () => {
  async function factorsOf(lines, counts) {
    const { samples } = await samplesOf(['lumi=1', ...lines.map((line) => `${line} xsec=1 norm=1`)]);
    const entries = Object.entries(counts).map(([name, bins]) => [
      name,
      [table(`counter_intWeightSignSum_${name}`, bins)],
    ]);
    return stitchGroups(resultsOf(samples, Object.fromEntries(entries)).samples);
  }

  test('are shares of a bin within a group and a year', async () => {
    const lines = ['name=all group=w year=1', 'name=hard group=w year=1', 'name=later group=w year=2'];
    const [{ factors, edges }] = await factorsOf([...lines, 'name=alt variation=xUp variation_of=hard'], {
      all: [8, 0, 1, 0],
      hard: [0, 0, 3, 0],
      later: [5, 0, 5, 0],
      alt: [0, 0, 9, 0],
    });
    expect(edges).toEqual([-0.5, 0.5, 1.5, 2.5]);
    expect(Object.fromEntries(factors)).toEqual({
      all: [1, 0, 0.25],
      hard: [0, 0, 0.75],
      later: [1, 0, 1],
      alt: [0, 0, 0.75],
    });
  });

  test('need the counters', () => expect(factorsOf(['name=a'], {})).rejects.toThrow('Set counterIntWeightBranch'));
});
