import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[29.5], [100, 98], [30.5]],
  Jet_eta: [[0], [0, 2], [2]],
  Jet_mass: [[1], [2, 3], [4]],
  Jet_pt_storedUp: [[31], [101, 99], [32]],
  Jet_mass_storedUp: [[2], [3, 4], [5]],
  met: [10, 20, 30],
  scales: [
    [1, 2, 3],
    [1, 4, 5],
    [1, 6, 7],
  ],
});
const scale = { name: 'scale', column: 'Jet_pt', up: 'Jet_pt * 1.03', down: 'Jet_pt * 0.97' };
const met = { name: 'met', variable: 'met', edges: [5, 15, 25, 35] };
const base = {
  fileList,
  systematicConfig: [scale],
  cutflowConfig: [{ name: 'jet', cut: 'Any(Jet_pt > 30)' }],
  histogramConfig: [met],
};
const pathsOf = ({ objects }, name) =>
  [...objects.keys()].filter((path) => new RegExp(`(^|/)${name}(_|$)`).test(path)).sort();
const under = (variation, config, source) => evaluate({ fileList, ...config }, source, { variation });

test('a jet of 29.5 passes a cut at 30 only at +3%, and counts there', async () => {
  const { values } = await analyze(base);
  expect(values('met')).toEqual([0, 0, 1, 1, 0]);
  expect(values('met_scaleUp')).toEqual([0, 1, 1, 1, 0]);
  expect(values('met_scaleDown')).toEqual([0, 0, 1, 0, 0]);
  expect(['cutflow', 'cutflow_scaleUp', 'cutflow_scaleDown'].map((path) => values(path)[2])).toEqual([2, 3, 1]);
});

test('a histogram that a variation can not change has no copy for it', async () => {
  const run = await analyze({ ...base, cutflowConfig: [] });
  expect(pathsOf(run, 'met')).toEqual(['met']);
  expect(run.warnings).toEqual([expect.stringContaining('No result depends on the variations scaleUp, scaleDown')]);
});

test('collections are selected and sorted again', async () => {
  const systematicConfig = [{ name: 'forward', column: 'Jet.pt', up: 'Jet_pt * (1 + Jet_eta)' }];
  const config = { systematicConfig, defineConfig: { jets: 'Jet.filter(j => j.pt > 50).sortBy(j => -j.pt)' } };
  expect(await under(undefined, config, 'jets.idx')).toEqual([[], [0, 1], []]);
  expect(await under('forwardUp', config, 'jets.idx')).toEqual([[], [1, 0], [0]]);
});

test('rows of one name move together, and each sees the other nominal', async () => {
  const systematicConfig = [
    { name: 'both', column: 'met', up: 'met + Sum(Jet_mass)' },
    { name: 'both', column: 'Jet_mass', up: 'Jet_mass * met' },
  ];
  expect(await under('bothUp', { systematicConfig }, '[met, Sum(Jet_mass)]')).toEqual([
    [11, 10],
    [25, 100],
    [34, 120],
  ]);
});

test('a defined column, a field of a defined collection and a whole collection can be varied', async () => {
  const defineConfig = { twice: '2 * met', jets: 'Jet.filter(j => j.pt > 30)' };
  const systematicConfig = [
    { name: 'a', column: 'twice', up: 'twice + 1' },
    { name: 'b', column: 'jets.mass', up: 'jets.mass * 10' },
    { name: 'c', column: 'Jet', up: 'Jet.filter(j => j.eta < 1)' },
  ];
  const config = { defineConfig, systematicConfig };
  expect(await under('aUp', config, 'twice')).toEqual([21, 41, 61]);
  expect(await under('bUp', config, 'jets.sum(j => j.mass)')).toEqual([0, 50, 40]);
  expect(await under('cUp', config, '[nJet, Sum(Jet_mass), jets.length]')).toEqual([
    [1, 1, 0],
    [1, 2, 1],
    [0, 0, 0],
  ]);
});

test('a row without replacements takes the stored branches of a column or a collection', async () => {
  const stored = (column) => ({ systematicConfig: [{ name: 'stored', column }] });
  expect(await under('storedUp', stored('Jet_pt'), '[Jet[0].pt, Jet[0].mass]')).toEqual([
    [31, 1],
    [101, 2],
    [32, 4],
  ]);
  expect(await under('storedUp', stored('Jet'), '[Jet[0].pt, Jet[0].mass]')).toEqual([
    [31, 2],
    [101, 3],
    [32, 5],
  ]);
  await expect(under('storedUp', stored('met'), 'met')).rejects.toThrow('has no met_storedUp');
});

test('a family takes its members from an array, and a short array is an error', async () => {
  const family = (members) => ({ systematicConfig: [{ name: 'q', column: 'met', family: 'scales', members }] });
  expect(await under('q2', family('1..2'), 'met')).toEqual([3, 5, 7]);
  expect(await under('qLow', family('Low:1'), 'met')).toEqual([2, 4, 6]);
  await expect(under('q3', family('3'), 'met')).rejects.toThrow(
    /Element 3 of the family q is missing.*entry 0.*variation q3/s,
  );
});

test('a split variation moves each part alone', async () => {
  const split = { barrel: 'abs(Jet_eta) < 1', endcap: 'abs(Jet_eta) >= 1' };
  const config = { systematicConfig: [{ name: 's', column: 'Jet_pt', up: 'Jet_pt + 1', split }] };
  expect(await under('s_barrelUp', config, 'Jet_pt')).toEqual([[30.5], [101, 98], [30.5]]);
  expect(await under('s_endcapUp', config, 'Jet_pt')).toEqual([[29.5], [100, 99], [31.5]]);
});

describe('switching variations off', () => {
  const two = { ...base, weightConfig: [{ name: 'sf', value: 1, up: 2 }] };
  test.each([
    [{}, ['met', 'met_scaleDown', 'met_scaleUp', 'met_sfUp']],
    [{ variations: 'none' }, ['met']],
    [{ variations: 'scale' }, ['met', 'met_scaleDown', 'met_scaleUp']],
    [{ skipVariations: '*Up' }, ['met', 'met_scaleDown']],
    [{ histogramConfig: [{ ...met, variations: 'sf' }] }, ['met', 'met_sfUp']],
    [
      { variations: 'sf', regionConfig: [{ name: 'r', cut: 'true', variations: 'none' }] },
      ['met', 'met_sfUp', 'r/met'],
    ],
    [{ dtype: 'data' }, ['met']],
    [{ dtype: 'data', dataVariations: 'scaleUp' }, ['met', 'met_scaleUp']],
    [{ dtype: 'data', systematicConfig: [{ ...scale, sample: 'data' }] }, ['met', 'met_scaleDown', 'met_scaleUp']],
  ])('%j', async (more, expected) => expect(pathsOf(await analyze({ ...two, ...more }), 'met')).toEqual(expected));

  test('a pattern that matches nothing is pointed out', async () => {
    expect((await analyze({ ...two, variations: 'scael' })).warnings).toEqual([
      expect.stringContaining('Did you mean "scale"?'),
    ]);
  });
});

test.each([
  [{ ...scale, column: 'Jet_ptt' }, 'Did you mean "Jet_pt"'],
  [{ ...scale, up: 'met' }, 'replaces an array of numbers with a number'],
  [{ ...scale, family: 'scales' }, 'family and members go together'],
])('%j is refused', (row, message) => expect(analyze({ ...base, systematicConfig: [row] })).rejects.toThrow(message));

test('one variation may not replace a column twice', async () => {
  await expect(analyze({ ...base, systematicConfig: [scale, { ...scale, column: 'Jet.pt' }] })).rejects.toThrow(
    'twice',
  );
});

describe('a row for a whole collection', () => {
  const whole = (fields) => ({ name: 'scale', column: 'Jet', up: `Jet.map(j => ({ ...j, ${fields} }))` });
  const defineConfig = { Jet_half: 'Jet_pt / 2' };
  const first = (systematicConfig, source) =>
    under('scaleUp', { defineConfig, systematicConfig }, `(j => ${source})(Jet[0])`);

  test("moves together with a field's row of the same name", async () => {
    const pt = { ...scale, up: 'Jet_pt * 2' };
    expect(await first([whole('mass: 7'), pt], 'j.pt + j.mass')).toEqual([66, 207, 68]);
    await expect(first([whole('pt: 7'), pt], 'j.pt')).rejects.toThrow('replaces "Jet_pt" twice');
  });

  test('may set a defined field, which otherwise follows its inputs', async () => {
    expect(await first([whole('half: 7')], 'j.half')).toEqual([7, 7, 7]);
    expect(await first([whole('pt: 8')], 'j.half')).toEqual([4, 4, 4]);
    const sorted = { ...whole('pt: 8'), up: `${whole('pt: 8').up}.sortBy(j => -j.eta)` };
    expect(await first([sorted], 'j.half')).toEqual([4, 4, 4]);
  });
});

test('a variation may not turn a mask into positions', async () => {
  const systematicConfig = [{ name: 'scale', column: 'good', up: 'Jet_mass' }];
  const config = { defineConfig: { good: 'Jet_pt > 30' }, systematicConfig };
  await expect(under('scaleUp', config, 'Jet_pt[good]')).rejects.toThrow('an array of booleans with numbers');
});
