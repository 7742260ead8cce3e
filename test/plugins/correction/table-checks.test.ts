import { join } from 'node:path';
import { analyze } from '../../support/analysis.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { correctionFile } from '../support/columns.js';
import { binning, correction, formula } from './builders.js';

const fileList = eventsFile({
  Muon_pt: [[25], [30], [60], [40, 22], [70], [150], []],
  Muon_eta: [[-2], [0.5], [-1.5], [1.8, 0], [-0.3], [2.1], []],
});
const byPt = (flow) => binning('pt', [20, 50, 120], [0.9, 0.8], flow);
const table = (lowest, flow) => binning('eta', [lowest, 1.2, 2.4], [byPt(flow), byPt(flow)], flow);
const INPUTS = { eta: 'real', pt: 'real' };
const file = correctionFile([
  correction('signed', INPUTS, table(-2.4)),
  correction('folded', INPUTS, table(0)),
  correction('strict', INPUTS, table(-2.4, 'error')),
  correction('folding', INPUTS, {
    nodetype: 'transform',
    input: 'eta',
    rule: formula('abs(x)', ['eta']),
    content: table(0),
  }),
]);

const weighted = (row, value, rest = {}) =>
  analyze({
    fileList,
    correctionConfig: [{ name: 'sf', file, ...row }],
    weightConfig: [{ name: 'w', value }],
    ...rest,
  });

function expectWarning({ warnings }, pattern) {
  expect(warnings).toEqual(pattern ? [expect.stringMatching(pattern)] : []);
}

test.each([
  ['signed', 'Muon.eta, Muon.pt', undefined],
  ['signed', 'Muon.pt, Muon.eta', /sf: in nearly all selected events .*Muon.pt is outside "eta"[^]*Check the order/],
  ['signed', 'Muon.eta, 1000 * Muon.pt', /outside "pt" with its bins from 20 to 120[^]*units/],
  ['signed', 'Muon.eta, max(20, min(1000 * Muon.pt, 120))', undefined],
  ['folded', 'Muon.eta, Muon.pt', /Muon.eta is negative[^]*Write abs\(Muon.eta\)/],
  ['folded', 'abs(Muon.eta), Muon.pt', undefined],
  ['folded', 'max(0, min(Muon.eta, 2.4)), Muon.pt', undefined],
  ['folding', 'Muon.eta, Muon.pt', undefined],
])('the column of %s with %s warns %s', async (correctionName, inputVariables, warning) => {
  expectWarning(await weighted({ correctionName, inputVariables }, 'sf.product()'), warning);
});

test.each([
  ['signed', 'm.eta, m.pt', undefined],
  ['signed', 'm.pt, m.eta', /Muon_pt is given as "eta"[^]*The order is eta, pt/],
  ['folded', 'm.eta, m.pt', /Muon_eta is given as "eta", which has bins from 0[^]*abs/],
  ['folded', 'abs(m.eta), m.pt', undefined],
  ['folded', 'm.eta + 0, m.pt', undefined],
])('the function of %s with %s warns %s', async (correctionName, inputs, warning) => {
  expectWarning(await weighted({ correctionName }, `Muon.product(m => sf(${inputs}))`), warning);
});

test('only selected events count, and only a table that a result uses', async () => {
  const row = { correctionName: 'folded', inputVariables: 'Muon.eta, Muon.pt' };
  expectWarning(
    await weighted(row, 'sf.product()', { cutflowConfig: [{ name: 'forward', cut: 'Muon.every(m => m.eta >= 0)' }] }),
  );
  expectWarning(await weighted(row, '1'));
  expectWarning(
    await weighted(row, '1', { histogramConfig: [{ name: 'h', variable: 'sf', edges: [0, 1] }] }),
    /is negative/,
  );
});

test('an input that fails where the table is not needed stops nothing', async () => {
  const row = { correctionName: 'signed', inputVariables: '0, required(Muon_pt[1], "the second")' };
  expectWarning(await weighted(row, 'nMuon > 1 ? sf : 1'));
});

describe('eight scale weights', () => {
  const nine = [1.3, 1.2, 1.12, 1.08, 1, 0.95, 0.9, 0.85, 0.8];
  const files = {
    9: eventsFile({ LHEScaleWeight: [nine] }),
    8: eventsFile({ LHEScaleWeight: [nine.toSpliced(4, 1)] }),
  };
  const family = (members) => ({ family: 'LHEScaleWeight', members });
  test.each([
    [9, family('Up:7, Down:1'), false],
    [8, family('Up:7, Down:1'), true],
    [8, family('Up:6, Down:1'), false],
    [9, family('Up:6, Down:1'), true],
    [8, family('0..7'), false],
    [8, { up: 'LHEScaleWeight[5]', down: 'LHEScaleWeight[3]' }, true],
    [8, { up: 'LHEScaleWeight.at(-2)', down: 'LHEScaleWeight[1]' }, false],
  ])('%i with %j warn: %s', async (count, row, warns) => {
    const result = await analyze({ fileList: files[count], weightConfig: [{ name: 'scale', value: 1, ...row }] });
    expectWarning(result, warns && new RegExp(`LHEScaleWeight as if it had ${17 - count}`));
  });
});

describeWithPeers('a histogram', () => {
  const path = join(scratch(), 'factors.root');
  beforeAll(() =>
    python(
      `import sys, numpy as np, uproot
with uproot.recreate(sys.argv[1]) as file: file["partial"] = np.array([0.5, 0.0]), np.array([20.0, 65, 200])`,
      path,
    ),
  );
  const ROW = { file: path, correctionName: 'partial' };
  const COLUMN = { ...ROW, inputVariables: 'Muon.pt' };
  const UNFILLED = /"partial" has bins that were never filled, and gives 0 in 2 selected events/;

  test.each([
    [COLUMN, 'sf.product()', UNFILLED, 2.75],
    [ROW, 'Muon.product(m => sf(m.pt))', UNFILLED, 2.75],
    [COLUMN, 'Where(Muon.pt < 65, sf, 1).product()', undefined, 4.75],
    [{ ...COLUMN, emptyBins: 1 }, 'sf.product()', undefined, 4.75],
    [{ ...COLUMN, emptyBins: 0 }, 'sf.product()', undefined, 2.75],
    [{ ...COLUMN, emptyBins: 1, binErrors: true }, 'sf.product()', /"partial" stores no errors/, 4.75],
  ])('with an unfilled bin %#: %s', async (row, value, warning, sum) => {
    const result = await weighted(row, value);
    expectWarning(result, warning);
    expect(result.values('weight_audit_w')[1]).toBe(sum);
  });
});
