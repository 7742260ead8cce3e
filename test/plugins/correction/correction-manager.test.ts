import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { CorrectionManager } from '../../../plugins/correction/correction-manager.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { code, columnsOf, correctionFile, expectClose } from '../support/columns.js';
import { binning, category, correction, document, formula } from './builders.js';

const byPt = (low, high, flow = 'error') => binning('pt', [20, 50, 200], [low, high], flow);
const SYSTEMATICS = { nom: byPt(0.9, 0.95), up: byPt(1, 1.05), down: byPt(0.8, 0.85) };
const CORRECTIONS = [
  correction(
    'id',
    { year: 'string', pt: 'real', syst: 'string' },
    category('year', { 2017: category('syst', { nom: 2, up: 3 }), 2018: category('syst', SYSTEMATICS) }),
  ),
  correction('line', { pt: 'real', rho: 'real' }, formula('x + 100 * y', ['pt', 'rho'])),
  correction(
    'flavour',
    { flavour: 'int' },
    category('flavour', [
      [0, 1.1],
      [5, 0.9],
    ]),
  ),
];
const file = correctionFile(CORRECTIONS);
const fileList = eventsFile({
  'event:uint64': [11n, 12n, 13n],
  rho: [1, 2, 3],
  Muon_pt: [[25, 60], [], [49.5]],
  Jet_pt: [[30], [40], [100, 10]],
  'Jet_flavour:int32': [[5], [0], [0, 4]],
});
const ID = { file, correctionName: 'id', name: 'sf', inputVariables: 'Muon_pt', stringArgs: '2018, nom' };
const FUNCTION = { file, correctionName: 'id', name: 'id' };
const run = (row, sources, rest = {}, ...managers) =>
  columnsOf({ fileList, correctionConfig: [row], ...rest }, sources, ...managers);

describe('as a column', () => {
  test('it is an array if any input is one', async () => {
    const correctionConfig = ['Muon_pt, rho', 'Muon_pt[0], rho'].map((inputVariables, i) => ({
      file,
      correctionName: 'line',
      name: `c${i}`,
      inputVariables,
    }));
    const { column } = await columnsOf({ fileList, correctionConfig }, ['c0', 'c1']);
    expect(column('c0')).toEqual([[125, 160], [], [349.5]]);
    expect(column('c1')).toEqual([125, NaN, 349.5]);
  });

  test('one row gives up and down, which reach the weight', async () => {
    const weightConfig = [{ name: 'muons', value: 'sf.product()' }];
    const row = { ...ID, up: 'up', down: '2018, down', variation: 'muonId' };
    const { column, variations } = await run(row, ['weight_nominal'], { weightConfig });
    expect(variations('weight_nominal')).toEqual(['muonIdDown', 'muonIdUp']);
    expectClose(column('weight_nominal'), [0.855, 1, 0.9]);
    expectClose(column('weight_nominal', 'muonIdUp'), [1.05, 1, 1]);
    expectClose(column('weight_nominal', 'muonIdDown'), [0.68, 1, 0.8]);
  });

  test('a varied input moves it to another bin, also in its own variation', async () => {
    const systematicConfig = ['scale', 'sf'].map((name) => ({ name, column: 'Muon_pt', up: 'Muon_pt * 1.03' }));
    const { column } = await run({ ...ID, up: 'up' }, ['sf'], { systematicConfig });
    expect([undefined, 'scaleUp', 'sfUp'].map((variation) => column('sf', variation)[2])).toEqual([
      [0.9],
      [0.95],
      [1.05],
    ]);
  });

  test('data is not varied', async () => {
    const { variations } = await run({ ...ID, up: 'up' }, ['sf'], { dtype: 'data' });
    expect(variations('sf')).toEqual([]);
  });

  test('strings may stand among the inputs', async () => {
    const inputVariables = ['rho > 2 ? "2017" : "2018"', 'Muon_pt', '"nom"'];
    const { column } = await run({ ...FUNCTION, name: 'sf', inputVariables }, ['sf']);
    expect(column('sf')).toEqual([[0.9, 0.95], [], [2]]);
  });
});

describe('as a function', () => {
  test('it takes all inputs in order, or those that stringArgs leaves', async () => {
    const all = 'Muon.map(m => id("2018", m.pt, "up"))';
    expect((await run(FUNCTION, [all])).column(all)).toEqual([[1, 1.05], [], [1]]);
    const { column } = await run({ ...FUNCTION, stringArgs: '2018, down' }, ['id(Muon_pt)']);
    expect(column('id(Muon_pt)')).toEqual([[0.8, 0.85], [], [0.8]]);
  });

  test.each([
    ['Where(Jet_pt > 20, id(Jet_pt), 1)', [[0.9], [0.9], [0.95, 1]]],
    ['Jet.map(j => j.pt > 20 ? id(j.pt) : 1)', [[0.9], [0.9], [0.95, 1]]],
    ['id(Jet_pt[Jet_pt > 20])', [[0.9], [0.9], [0.95]]],
    ['id(Muon_pt[0]) ?? 1', [0.9, 1, 0.9]],
  ])('a guard keeps values outside its range away from it: %s', async (source, want) => {
    expect((await run({ ...FUNCTION, stringArgs: '2018, nom' }, [source])).column(source)).toEqual(want);
  });

  test('so does a cut', async () => {
    const cutflowConfig = [{ name: 'hard', cut: 'All(Jet_pt > 20)' }];
    const { column } = await run({ ...ID, inputVariables: 'Jet_pt' }, ['sf'], { cutflowConfig });
    expect(column('sf')).toEqual([[0.9], [0.9]]);
  });
});

describe('mistakes', () => {
  const flavour = { correctionName: 'flavour', stringArgs: undefined };
  test.each([
    [{ correctionName: 'ID' }, /no correction "ID".*\n.*Did you mean "id"/],
    [{ stringArgs: '2018, nominal' }, /"id" has no entry for syst = "nominal"\n.*nom, up, down/],
    [{ stringArgs: '2018' }, /id\(year: string, pt: real, syst: string\) takes 2 strings, but got 1/],
    [{ stringArgs: undefined }, /Add stringArgs with a value for year, syst/],
    [{ inputVariables: 'Muon_pt, rho' }, /takes 1 numeric input, but got 2/],
    [{ inputVariables: 'Muon' }, /input "pt" of the correction id must be a number/],
    [{ inputVariables: 'Muon_ptt' }, /Did you mean "Muon_pt"/],
    [{ up: 'upp' }, /Did you mean "up"/],
    [{ variation: 'muonId' }, /has no up or down/],
    [{ inputVariables: undefined, up: 'up' }, /only a column can be varied/],
    [{ flow: 'clamp' }, /flow is for ROOT histograms/],
    [{ name: 'rho' }, /already a branch/],
  ])('%j is refused before any event', async (change, message) => {
    await expect(run({ ...ID, ...change }, ['sf'])).rejects.toMatchObject({
      exitStatus: 2,
      message: expect.stringMatching(message),
    });
  });

  test.each([
    [{ inputVariables: 'Jet_pt' }, /"id" covers \[20, 200\), but got pt = 10\b.*event 13/s],
    [{ ...flavour, inputVariables: 'Jet_flavour' }, /"flavour" has no entry for flavour = 4\b.*event 13/s],
    [{ ...flavour, inputVariables: 'rho / 2' }, /"flavour" needs a whole number.*flavour = 0.5.*event 11/s],
  ])('%j names the correction, the input, the value and the event', async (change, message) => {
    await expect(run({ ...ID, ...change }, ['sf'])).rejects.toThrow(message);
  });
});

test('a file gives the same result however it was saved', async () => {
  const text = JSON.stringify(document(CORRECTIONS), null, '\t').replaceAll('200', 'Infinity');
  const forms = {
    'gzipped.json.gz': gzipSync(text),
    'unnamed-gzip.json': gzipSync(text),
    'windows.json': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'quoted.json': text.replaceAll('0.95', '"0.95"').replaceAll('Infinity', '"inf"'),
  };
  const folder = scratch();
  const correctionConfig = Object.entries(forms).map(([name, content], i) => {
    writeFileSync(join(folder, name), content);
    return { ...ID, name: `sf${i}`, file: join(folder, name) };
  });
  const names = correctionConfig.map(({ name }) => name);
  const { column } = await columnsOf({ fileList, correctionConfig }, names);
  for (const name of names) expect(column(name)).toEqual([[0.9, 0.95], [], [0.9]]);
});

test('code registers and applies corrections', async () => {
  const declare = code([CorrectionManager], (corrections) => {
    expect(corrections.applyCorrectionVec('sf', ['2018', 'up'])).toBe('sf_2018_up');
    expect(corrections.applyCorrection('sf', ['2018', 'up'])).toBe('sf_2018_up');
    corrections.registerCorrection('line', file, 'line', ['rho', 'rho']);
    corrections.applyCorrection('line');
    corrections.applyCorrection('line', [], ['1', 'rho'], 'other');
    expect(() => corrections.applyCorrection('lime')).toThrow('Did you mean "line"');
  });
  const { column } = await run({ ...ID, stringArgs: undefined }, ['sf_2018_up', 'line', 'other'], {}, declare);
  expect(column('sf_2018_up')).toEqual([[1, 1.05], [], [1]]);
  expect([column('line'), column('other')]).toEqual([
    [101, 202, 303],
    [101, 201, 301],
  ]);
});

describeWithPeers('ROOT histograms', () => {
  const path = join(scratch(), 'factors.root');
  beforeAll(() =>
    python(
      `
import sys, hist, uproot, numpy as np
table = hist.Hist.new.Var([20, 50, 90]).Reg(2, 0.5, 2.5).Weight()
table.view(flow=True).value = 10 * np.arange(4)[:, None] + np.arange(4)
table.view(flow=True).variance = 0.25
with uproot.recreate(sys.argv[1]) as file:
    file["muon/table"], file["muon/raised"] = table, table * 2
`,
      path,
    ),
  );
  const ROW = { file: path, correctionName: 'muon/table', name: 'sf', inputVariables: 'Jet_pt, rho' };

  test('outside them the nearest bin counts, or the flow bin, or it is an error', async () => {
    expect((await run(ROW, ['sf'])).column('sf')).toEqual([[11], [12], [22, 12]]);
    expect((await run({ ...ROW, flow: 'stored' }, ['sf'])).column('sf')).toEqual([[11], [12], [33, 3]]);
    await expect(run({ ...ROW, flow: 'error' }, ['sf'])).rejects.toThrow(/"muon\/table" covers \[20, 90\).*x = 100/);
  });

  test('they vary by their bin errors or by other histograms', async () => {
    const { column } = await run({ ...ROW, binErrors: true }, ['sf']);
    expect([column('sf', 'sfUp')[0], column('sf', 'sfDown')[0]]).toEqual([[11.5], [10.5]]);
    expect((await run({ ...ROW, up: 'muon/raised' }, ['sf'])).column('sf', 'sfUp')[0]).toEqual([22]);
  });

  test('mistakes', async () => {
    await expect(run({ ...ROW, correctionName: 'muon/tabel' }, ['sf'])).rejects.toThrow(/Did you mean "muon\/table"/);
    await expect(run({ ...ROW, inputVariables: 'rho' }, ['sf'])).rejects.toThrow(/takes 2 numeric inputs, but got 1/);
  });
});
