import { describeWithPeers, python } from '../support/environment.js';
import { booked, report, sample } from './support.js';

const STRENGTH = 2.5;
const TOP = [400, 300, 200, 100];
const SIGNAL = [0, 40, 80, 0];
const JES = { jesUp: [440, 310, 200, 90], jesDown: [360, 290, 200, 110] };
const SAMPLES = [
  sample('top', {}, booked('sr/m', TOP, JES), booked('cr/m', TOP)),
  sample('Z+jets', { xsec: 2 }, booked('sr/m', [25, 25, 25, 25]), booked('cr/m', [5, 5, 5, 5])),
  sample('higgs', { signal: true }, booked('sr/m', SIGNAL), booked('cr/m', [0, 0, 0, 0])),
  sample(
    'data',
    {},
    booked(
      'sr/m',
      TOP.map((top, bin) => top + 50 + STRENGTH * SIGNAL[bin]),
    ),
    booked(
      'cr/m',
      TOP.map((top) => top + 10),
    ),
  ),
];
const CHANNELS = [
  { histogram: 'm', regions: 'sr' },
  { histogram: 'm', regions: 'cr', rebin: 2 },
];
const NUISANCES = [
  { name: 'lumi', value: 1.025 },
  { name: 'z_rate', value: '0.9, 1.2', processes: 'Z*', channels: 'sr' },
  { name: 'top_rate', type: 'free', processes: 'top' },
];

const fit = (nuisanceConfig, samples = SAMPLES, fitConfig = CHANNELS) =>
  report(samples, { fitDirectory: '${out}', fitConfig, nuisanceConfig });
const linesOf = (card) =>
  card
    .split('\n')
    .filter((line) => /^\w/.test(line))
    .map((line) => line.replace(/ +/g, ' '));

test('the datacard', async () => {
  const { read, messages } = await fit(NUISANCES);
  expect(linesOf(read('datacard.txt'))).toEqual([
    'imax 2',
    'jmax 2',
    'kmax 3',
    'shapes * sr shapes_sr.root $PROCESS $PROCESS_$SYSTEMATIC',
    'shapes * cr shapes_cr.root $PROCESS $PROCESS_$SYSTEMATIC',
    'bin sr cr',
    'observation 1500 1040',
    'bin sr sr sr cr cr',
    'process higgs top Z_jets top Z_jets',
    'process 0 1 2 1 2',
    'rate 120 1000 200 1000 40',
    'lumi lnN 1.025 1.025 1.025 1.025 1.025',
    'jes shape - 1 - - -',
    'z_rate lnN - - 0.9/1.2 - -',
    'top_rate rateParam sr top 1 [0,10]',
    'top_rate rateParam cr top 1 [0,10]',
    'sr autoMCStats 10',
    'cr autoMCStats 10',
  ]);
  expect(linesOf(read('datacard_cr.txt')).slice(0, 3)).toEqual(['imax 1', 'jmax 1', 'kmax 1']);
  expect(messages).toEqual([expect.stringContaining('higgs has no positive bin in the channel cr')]);
});

test('a variation can become a rate, or be left out', async () => {
  const cardWith = async (type) => linesOf((await fit([{ name: 'jes', type }])).read('datacard_sr.txt'));
  expect(await cardWith('rate')).toContain('jes lnN - 0.96/1.04 -');
  expect(await cardWith('ignore')).toContain('kmax 0');
});

test('channels that share events get a warning, and those of different eras do not', async () => {
  const samples = [2017, 2018].flatMap((year) => [
    sample(`b${year}`, { year, group: 'b' }, booked('m', [year]), booked('sr/m', [1])),
    sample(`s${year}`, { year, group: 's', signal: true }, booked('m', [2]), booked('sr/m', [1])),
    sample(`data${year}`, { year }, booked('m', [3]), booked('sr/m', [1])),
  ]);
  const byEra = await fit(
    [],
    samples,
    [2017, 2018].map((era) => ({ histogram: 'm', era })),
  );
  expect(linesOf(byEra.read('datacard.txt'))).toEqual(
    expect.arrayContaining(['bin global_2017 global_2018', 'rate 2 2017 2 2018']),
  );
  expect(byEra.messages).toEqual([]);
  const nested = await fit([], samples, [{ histogram: 'm', regions: 'global, sr' }]);
  expect(nested.messages).toEqual([expect.stringContaining('global and sr share events')]);
});

test('negative bins become 0, with a warning', async () => {
  const samples = [sample('b', {}, booked('m', [-1, 3])), sample('s', { signal: true }, booked('m', [1, 1]))];
  const { read, messages } = await fit([], samples, [{ histogram: 'm' }]);
  expect(linesOf(read('datacard.txt'))).toContain('rate 2 3');
  expect(messages).toEqual([
    expect.stringContaining('b has 1 negative bin'),
    expect.stringContaining('there are no data'),
  ]);
});

test.each([
  [[{ name: 'jer' }], /needs the variation jerUp and jerDown.*Did you mean "jes"/s],
  [[{ name: 'jes', processes: 'higgs' }], /higgs have no variation "jes"/],
  [[{ name: 'lumi', value: 0.025 }], /such as 1.025 for 2.5 %/],
  [[{ name: 'lumi', value: '1,025' }], /has the value 1, 25/],
  [[{ name: 'lumi', value: 1.1, processes: 'tops' }], /no process "tops"/],
  [[NUISANCES[0], NUISANCES[0]], /Two rows give "lumi"/],
  [[{ name: 'mu', value: 1.1 }], /reserved/],
  [[{ name: 'k', type: 'free' }], /does not say what it scales/],
])('the nuisances %j are refused', async (rows, message) => {
  await expect(fit(rows)).rejects.toThrow(message);
});

test.each([
  [{ xUp: [2] }, /needs the variation xDown, which the run did not make/],
  [{ xUp: [2], xDown: [0] }, /xDown leaves nothing of s/],
])('a side of %j is never invented', async (variations, message) => {
  const samples = [sample('s', { signal: true }, booked('m', [1], variations))];
  await expect(fit([], samples, [{ histogram: 'm' }])).rejects.toThrow(message);
});

test.each([
  [[], /no channel is/],
  [[{ histogram: 'm' }], /no histogram "m" in the region "global"/],
  [[CHANNELS[0], CHANNELS[0]], /Two channels are called "sr"/],
  [[{ ...CHANNELS[0], processes: 'top' }], /No process in the fit is a signal/],
])('the channels %j are refused', async (rows, message) => {
  await expect(fit([], SAMPLES, rows)).rejects.toThrow(message);
});

describeWithPeers('pyhf and uproot', () => {
  test('read the same model, and the fit finds the injected signal strength', async () => {
    const code = `
import json, sys, pyhf, uproot
workspace = pyhf.Workspace(json.load(open(sys.argv[1] + '/workspace.json')))
model = workspace.model()
best = pyhf.infer.mle.fit(workspace.data(model), model)
shifted = model.config.suggested_init()
shifted[model.config.par_slice('jes').start] = 1
shapes = uproot.open(sys.argv[1] + '/shapes_sr.root')
print(json.dumps({
    'strength': best[model.config.poi_index],
    'shifted': model.expected_actualdata(shifted)[model.config.channel_slices['sr']].tolist(),
    'shapes': {name: shapes[name].values().tolist() for name in shapes.keys(cycle=False)},
    'variances': shapes['Z_jets'].variances().tolist(),
}))`;
    const { strength, shifted, shapes, variances } = python(code, (await fit(NUISANCES)).out);
    expect(strength).toBeCloseTo(STRENGTH, 2);
    expect(shifted).toEqual(JES.jesUp.map((top, bin) => expect.closeTo(top + 50 + SIGNAL[bin], 9)));
    expect(shapes).toEqual({
      data_obs: [450, 450, 450, 150],
      top: TOP,
      top_jesUp: JES.jesUp,
      top_jesDown: JES.jesDown,
      Z_jets: [50, 50, 50, 50],
      higgs: SIGNAL,
    });
    expect(variances).toEqual([100, 100, 100, 100]);
  });
});
