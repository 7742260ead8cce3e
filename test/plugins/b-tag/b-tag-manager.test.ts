import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyze } from '../../support/analysis.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { evaluate, evaluateAll, eventsFile } from '../../support/events.js';
import { binning, category, correction, document, formula } from '../correction/builders.js';

const fileOf = (...corrections) => join(scratch({ 'b.json': JSON.stringify(document(corrections)) }), 'b.json');
const near = (values) => values.map((value) => expect.closeTo(value, 12));
const byFlavour = (table) =>
  category(
    'flavor',
    Object.entries(table).map(([key, value]) => [Number(key), value]),
  );
const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value)]));
const withShifts = (sizes, nodeOf) =>
  category('systematic', [
    ['central', nodeOf(0)],
    ...Object.entries(sizes).flatMap(([source, size]) => [
      [`up${source}`, nodeOf(size)],
      [`down${source}`, nodeOf(-size)],
    ]),
  ]);

/** Each event is a list of jets: flavour, score and perhaps pt. */
const jetsFile = (events) =>
  eventsFile({
    'Jet_hadronFlavour:int32': events.map((jets) => jets.map(([flavour]) => flavour)),
    Jet_score: events.map((jets) => jets.map(([, score]) => score)),
    Jet_pt: events.map((jets) => jets.map(([, , pt = 40]) => pt)),
    Jet_eta: events.map((jets) => jets.map(() => -1)),
  });

const KINEMATICS = { flavor: 'int', abseta: 'real', pt: 'real' };
const fixed = (name, table) =>
  correction(
    name,
    { systematic: 'string', working_point: 'string', ...KINEMATICS },
    withShifts({ '': 0.1, _correlated: 0.08, _uncorrelated: 0.06, _statistic: 0.02, _jes: 0.01 }, (shift) =>
      category(
        'working_point',
        mapValues(table, (flavours) => byFlavour(mapValues(flavours, (value) => value + shift))),
      ),
    ),
  );
const USUAL = {
  _hf: 0.1,
  _lf: 0.2,
  _hfstats1: 0.3,
  _hfstats2: 0,
  _lfstats1: 0,
  _lfstats2: 0,
  _cferr1: 0.4,
  _cferr2: 0,
};
const file = fileOf(
  correction('t_wp_values', { working_point: 'string' }, category('working_point', { L: 0.25, M: 0.5 })),
  fixed('t_comb', { L: { 5: 0.95, 4: 1.1 }, M: { 5: 0.9, 4: 0.8 } }),
  fixed('t_light', { L: { 0: 1.2 }, M: { 0: 1.5 } }),
  correction(
    't_shape',
    { systematic: 'string', ...KINEMATICS, discriminant: 'real' },
    withShifts({ ...USUAL, _jes: 0.05, _jesHF: 0.07, _jesEC2: 0.09 }, (shift) =>
      binning(
        'pt',
        [20, 50, 1000],
        [0.5, 1].map((base) => formula(`x + ${base + shift}`, ['discriminant'])),
      ),
    ),
  ),
);
const efficiencies = (L, M) =>
  fileOf(
    correction(
      'own',
      { working_point: 'string', ...KINEMATICS },
      category('working_point', { L: byFlavour(L), M: byFlavour(M) }),
    ),
  );

const fileList = jetsFile([
  [],
  [[5, 0.9]],
  [[5, 0.25]],
  [[5, 0.1]],
  [
    [0, 0.5],
    [0, 0],
    [4, 0.3],
  ],
]);
const TAGS = { jets: 'Jet', score: 'score' };
const FIXED = {
  ...TAGS,
  workingPoints: ['M', 'L'],
  method: '1a',
  file,
  tagger: 't',
  mapFile: efficiencies({ 5: 0.8, 4: 0.5, 0: 0.1 }, { 5: 0.6, 4: 0.1, 0: 0.01 }),
  mapName: 'own',
};
const SHAPE = { ...TAGS, method: 'shape', file, tagger: 't' };
const weights = (bTagConfig, variation, keys) =>
  evaluate({ fileList, bTagConfig, ...keys }, 'weight_nominal', { variation });
const variationsOf = async (bTagConfig, keys) =>
  [...(await analyze({ fileList, bTagConfig, ...keys })).objects.keys()].flatMap(
    (path) => /^yields_(.*)Up$/.exec(path)?.[1] ?? [],
  );
const jetVariation = (name) => ({ name, column: 'Jet_pt', up: 'Jet_pt * 2', down: 'Jet_pt' });

test('working points give masks and categories, also in data, and include their threshold', async () => {
  const bTagConfig = { ...TAGS, workingPoints: { M: 0.5, L: 0.25 } };
  expect(
    await evaluateAll({ fileList, bTagConfig, dtype: 'data' }, ['btag_category', 'Sum(btag_M)', 'Jet[btag_L].length']),
  ).toEqual([
    [[], [2], [1], [0], [2, 0, 1]],
    [0, 1, 0, 0, 1],
    [0, 1, 1, 0, 2],
  ]);
});

test('a text file may hold the row, and each year may have its own', async () => {
  const text = [2017, 2018].map((year, i) => `jets=Jet score=score workingPoints=L:0.${i},M:0.${9 - i} year=${year}`);
  const bTagConfig = join(scratch({ 'b.txt': text.join('\n') }), 'b.txt');
  expect(await evaluate({ fileList, bTagConfig, year: 2018 }, 'Sum(btag_L)')).toEqual([0, 1, 1, 1, 2]);
});

describe('method 1a', () => {
  test('with one working point', async () => {
    // Untagged: b (1 - 0.9 × 0.6) / 0.4, light (1 - 1.5 × 0.01) / 0.99, c (1 - 0.8 × 0.1) / 0.9.
    const expected = [1, 0.9, 1.15, 1.15, 1.5 * (0.985 / 0.99) * (0.92 / 0.9)];
    expect(await weights({ ...FIXED, workingPoints: 'M' })).toEqual(near(expected));
  });

  // Between the points: b (0.95 × 0.8 - 0.9 × 0.6) / 0.2, c (1.1 × 0.5 - 0.8 × 0.1) / 0.4. Below both: b 0.24 / 0.2.
  const [light, charm] = [1.5 * (0.88 / 0.9), 1.175];

  test('with two', async () => {
    expect(await weights(FIXED)).toEqual(near([1, 0.9, 1.1, 1.2, light * charm]));
    expect(await weights(FIXED, undefined, { dtype: 'data' })).toEqual([1, 1, 1, 1, 1]);
    expect((await analyze({ fileList, bTagConfig: FIXED })).values('weight_audit_btag')[3]).toBe(0.9);
  });

  test('varies heavy and light jets apart', async () => {
    expect(await variationsOf(FIXED)).toEqual(['btagHeavy', 'btagLight']);
    expect(await weights(FIXED, 'btagHeavyUp')).toEqual(near([1, 1, 1.2, 0.8, light * 1.275]));
    expect(await weights(FIXED, 'btagLightDown')).toEqual(near([1, 0.9, 1.1, 1.2, 1.4 * (0.89 / 0.9) * charm]));
  });

  test('splits them into what the years share and what they do not', async () => {
    const [row, keys] = [{ ...FIXED, decorrelateYears: true }, { year: 2018 }];
    expect(await variationsOf(row, keys)).toEqual(['btagHeavy', 'btagHeavy_2018', 'btagLight', 'btagLight_2018']);
    expect((await weights(row, 'btagHeavyUp', keys))[1]).toBeCloseTo(0.98, 12);
    expect((await weights(row, 'btagHeavy_2018Down', keys))[1]).toBeCloseTo(0.84, 12);
  });

  test('ties a source to a variation of the jets only when told to, since the total holds it', async () => {
    const keys = { year: 2018, systematicConfig: jetVariation('jesTotal') };
    const row = { ...FIXED, decorrelateYears: true, sources: 'statistic, jes', ties: { jesTotal: 'jes' } };
    expect(await variationsOf(row, keys)).toEqual(['btagLight', 'btagLight_2018', 'btag_statistic_2018', 'jesTotal']);
    expect((await weights(row, 'jesTotalUp', keys))[1]).toBeCloseTo(0.91, 12);
    expect((await weights(FIXED, 'jesTotalUp', keys))[1]).toBe(0.9);
  });

  test.each([
    [1, 0.6, /fails L, whose efficiency is 1, so its weight would divide by zero/],
    [
      0.6,
      0.6,
      /flavour 5, pt 40.0 and eta -1.00 passes L and fails M, .* 0.6 and 0.6, so its weight would divide by zero/,
    ],
    [0.5, 0.6, /the map is impossible/],
    [80, 60, /the map is impossible/],
  ])('stops at efficiencies %d and %d, and names the place and the event', async (loose, medium, message) => {
    const mapFile = efficiencies({ 5: loose, 4: 0.5, 0: 0.1 }, { 5: medium, 4: 0.1, 0: 0.01 });
    const bTagConfig = join(scratch({ 'b.yaml': JSON.stringify({ ...FIXED, mapFile }, null, 1) }), 'b.yaml');
    const error = await weights(bTagConfig).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/b\.yaml:1:1: .*entry [23]/s);
  });

  test('does not mind such an efficiency where no selected jet divides by it', async () => {
    const mapFile = efficiencies({ 5: 1, 4: 0.5, 0: 0.1 }, { 5: 0.6, 4: 0.1, 0: 0 });
    const keys = { cutflowConfig: { name: 'loose', cut: 'Any(btag_L)' } };
    expect(await weights({ ...FIXED, mapFile }, undefined, keys)).toEqual(near([0.9, 1.025, light * charm]));
  });
});

describe('shape reweighting', () => {
  const nominal = [1, 1.4, 0.75, 0.6, 1 * 0.5 * 0.8];

  test('multiplies a factor for each jet', async () => {
    expect(await weights(SHAPE)).toEqual(near(nominal));
  });

  test('varies c jets by cferr alone, and the others by the rest', async () => {
    expect(await weights(SHAPE, 'btag_cferr1Up')).toEqual(near(nominal.with(4, 0.5 * 1.2)));
    expect(await weights(SHAPE, 'btag_hfDown')).toEqual(near([1, 1.3, 0.65, 0.5, 0.9 * 0.4 * 0.8]));
  });

  test('gives the statistical sources a year, and makes no jet variation of its own', async () => {
    expect(await variationsOf({ ...SHAPE, decorrelateYears: true }, { year: 2017 })).toEqual(
      'cferr1 cferr2 hf hfstats1_2017 hfstats2_2017 lf lfstats1_2017 lfstats2_2017'
        .split(' ')
        .map((name) => `btag_${name}`),
    );
  });

  test.each([
    ['jesTotal', 0.05],
    ['jes', 0.05],
    ['jesRegrouped_HF', 0.07],
    ['jesEC2', 0.09],
    ['jer', 0],
  ])('follows the jet variation %s, at the varied pt', async (name, shift) => {
    const varied = await weights(SHAPE, `${name}Up`, { systematicConfig: jetVariation(name) });
    expect([varied[1], varied[4]]).toEqual(near([1.9 + shift, (1.5 + shift) * (1 + shift) * 1.3]));
  });
});

describe('measured maps', () => {
  const repeated = (count, ...jets) => Array.from({ length: count }, () => jets);
  // Of ten b jets at 40 GeV, 2 pass nothing, 3 only L and 5 both. The two at 500 GeV pass both.
  const first = jetsFile([...repeated(2, [5, 0.1]), ...repeated(3, [5, 0.3]), ...repeated(2, [5, 0.9], [5, 0.9, 500])]);
  const second = jetsFile([...repeated(3, [5, 0.9], [0, 0.1]), ...repeated(1, [0, 0.3])]);
  const folder = scratch();
  const [datasetManifest, mapFile] = ['samples.yaml', 'maps.json'].map((name) => join(folder, name));
  const datasets = [
    { name: 'a', group: 'top', files: first, xsec: 1 },
    { name: 'b', group: 'top', files: second, xsec: 1 },
    { name: 'c', files: fileList, xsec: 1 },
    { name: 'd', files: fileList, dtype: 'data' },
  ];
  writeFileSync(datasetManifest, JSON.stringify({ lumi: 1, datasets }));
  const row = { ...FIXED, mapFile, mapName: undefined, ptEdges: [30, 100, 200] };
  const cutflowConfig = { name: 'tagged', cut: 'Any(btag_M)' };
  const contentOf = (path, point, flavour) =>
    JSON.parse(readFileSync(path, 'utf8')).corrections[0].data.content[point].value.content[flavour].value.content;
  let measured;

  beforeAll(async () => {
    measured = await analyze({ datasetManifest, bTagConfig: row, cutflowConfig, measureBTagMaps: mapFile });
  });

  test('sum the samples of a group, unbiased by a cut on tags, and leave no gap', () => {
    expect(measured.warnings).toEqual([expect.stringContaining('no b-tag weights')]);
    // The sparse bin gets one more jet, which is shared 2 : 3 : 7 as all b jets are.
    expect(contentOf(mapFile, 0, 2)).toEqual(near([0.8, (2 + 10 / 12) / 3]));
    expect(contentOf(mapFile, 1, 2)).toEqual(near([0.5, (2 + 7 / 12) / 3]));
  });

  test('serve the next run, and then keep the yield of the jets that they were measured on', async () => {
    const bTagConfig = { ...row, jets: 'Jet.filter(j => j.pt < 100 && j.hadronFlavour == 5)' };
    const all = await weights(bTagConfig, undefined, { fileList: [first, second], sample: 'top' });
    expect(all[0]).toBeCloseTo(1.2, 12);
    expect(all.reduce((sum, weight) => sum + weight)).toBeCloseTo(11, 12);
  });

  test('are refused for other thresholds, and for a sample that has none', async () => {
    const moved = { ...row, workingPoints: { L: 0.25, M: 0.6 } };
    await expect(weights(moved, undefined, { sample: 'top' })).rejects.toThrow('measured with M at 0.5, not 0.6');
    await expect(weights(row, undefined, { sample: 'new' })).rejects.toThrow('no correction "btag_new"');
  });

  test('can be limited to the events that pass a cut', async () => {
    const measureBTagMaps = join(folder, 'limited.json');
    const cuts = [{ name: 'one', cut: 'nJet == 1' }, cutflowConfig];
    await analyze({
      fileList: first,
      bTagConfig: { ...row, measureAfter: 'one' },
      cutflowConfig: cuts,
      measureBTagMaps,
    });
    expect(contentOf(measureBTagMaps, 0, 2)[0]).toBe(0.6);
  });

  test('make the shape weights keep the yield for each number of jets', async () => {
    const bTagConfig = { ...SHAPE, mapFile: join(folder, 'shape.json') };
    await analyze({ fileList, bTagConfig, measureBTagMaps: bTagConfig.mapFile });
    expect(await weights(bTagConfig)).toEqual(near([1, ...[1.4, 0.75, 0.6].map((weight) => (3 * weight) / 2.75), 1]));
  });

  describeWithPeers('correctionlib', () => {
    test('validates and evaluates them', () => {
      const code = `
import json, sys, correctionlib, correctionlib.schemav2 as schema
for path in sys.argv[1:]: schema.CorrectionSet.model_validate_json(open(path).read())
maps, shape = map(correctionlib.CorrectionSet.from_file, sys.argv[1:])
print(json.dumps([maps['btag_top'].evaluate('L', 0, 1.0, 40.0), shape['btag_unknown'].evaluate(3.0)]))`;
      expect(python(code, mapFile, join(folder, 'shape.json'))).toEqual(near([0.25, 2.5]));
    });
  });
});

test.each([
  [{ ...FIXED, method: undefined }, 'file needs method'],
  [{ ...FIXED, mapFile: undefined }, 'measureBTagMaps=FILE'],
  [{ ...FIXED, mapFile: 'absent.json' }, 'measureBTagMaps=FILE'],
  [{ ...FIXED, workingPoints: 'T' }, 'no working point "T"'],
  [{ ...FIXED, workingPoints: { L: 0.5, M: 0.5 } }, 'Two working points have the threshold 0.5'],
  [{ ...FIXED, score: 'scroe' }, 'Did you mean "score"'],
  [{ ...FIXED, decorrelateYears: true }, 'needs the year'],
  [{ ...FIXED, sources: 'statistics' }, 'Did you mean "up_statistic"'],
  [{ ...FIXED, ties: 'jesTotal:jes' }, 'needs sources'],
  [{ ...TAGS, workingPoints: 'M' }, 'has no threshold'],
  [[FIXED, SHAPE], 'Two rows called btag'],
])('mistake %# is refused', async (bTagConfig, message) => {
  await expect(weights(bTagConfig)).rejects.toThrow(message);
});
