import { describeWithPeers, python } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { columnsOf, expectClose } from '../support/columns.js';
import { muonEvents, muonPayload } from './muon-payload.js';

const fileList = eventsFile(
  muonEvents([
    [
      [80, 1],
      [40, -1],
      [20, 1],
      [180, -1],
    ],
  ]),
);
const run = (row, rest = {}) =>
  columnsOf({ fileList, muonScaleConfig: { file: muonPayload(), ...row }, ...rest }, [
    'CorrMuon.pt',
    ...(row.met ? ['CorrMET.pt'] : []),
  ]);

test('data is scaled by its charge from 26 to 200 GeV, and not varied', async () => {
  const { column, variations } = await run({}, { dtype: 'data' });
  expectClose(column('CorrMuon.pt'), [[400 / 7, 50, 20, 1800]]);
  expect(variations('CorrMuon.pt')).toEqual([]);
});

test('simulation is smeared where its scaled pt is in that range, and both steps are varied', async () => {
  const { column, warnings } = await run({ met: 'MET' });
  const nominal = [107.5, 51.875, 20, 225];
  expectClose(column('CorrMuon.pt'), [nominal]);
  expectClose(column('CorrMuon.pt', 'muonSmearUp'), [[110, 52.5, 20, 225]]);
  expectClose(column('CorrMuon.pt', 'muonSmearDown'), [[105, 51.25, 20, 225]]);
  // The errors of a and m are fully correlated, so they add for one charge and cancel for the other.
  const errors = nominal.map((pt, index) => pt * Math.abs(0.02 + (-1) ** index * 1e-4 * pt));
  expectClose(column('CorrMuon.pt', 'muonScaleDown'), [nominal.map((pt, index) => pt - errors[index])], 1e-9);
  expectClose(column('CorrMET.pt'), [100 - 27.5 - 11.875 - 45]);
  expect(warnings).toEqual([]);
});

test.each([{ kData: 0.9 }, { mean: 30 }, { mean: -30 }])('there is no smearing with %j', async (payload) => {
  const { column } = await run({ file: muonPayload(payload) });
  for (const variation of [undefined, 'muonSmearUp'])
    expectClose(column('CorrMuon.pt', variation), [[100, 50, 20, 225]]);
});

test('two scales for one output are refused', async () => {
  const muonScaleConfig = [{ file: muonPayload() }, { file: muonPayload() }];
  await expect(columnsOf({ fileList, muonScaleConfig }, [])).rejects.toThrow(/corrected twice/);
});

describeWithPeers('the draws', () => {
  test("follow a Crystal Ball with SciPy's tail on both sides", async () => {
    const events = eventsFile(muonEvents(Array.from({ length: 3000 }, () => [[32, 1]])));
    const { column } = await run({ file: muonPayload({ mean: 0.5, width: 0.8 }) }, { fileList: events });
    const draws = column('CorrMuon.pt').map(([pt]) => (pt / 40 - 1) / 0.03);
    const probability = python(
      `import json, sys, numpy as np, scipy.stats as stats
half = lambda x: stats.crystalball.cdf(-abs(x), 1.5, 4) / stats.crystalball.cdf(0, 1.5, 4) / 2
cdf = lambda x: np.where(x < 0, half(x), 1 - half(x))
print(stats.kstest((np.array(json.loads(sys.argv[1])) - 0.5) / 0.8, cdf).pvalue)`,
      JSON.stringify(draws),
    );
    expect(probability).toBeGreaterThan(0.01);
  });
});
