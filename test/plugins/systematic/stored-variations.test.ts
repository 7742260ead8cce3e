import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

const nominal = {
  pass_SR_NOSYS: [true, true, false],
  jet_pt_NOSYS: [[52, 24], [48, 70], [30]],
  jet_pt_raw_NOSYS: [[45, 20], [40, 60], [28]],
  jet_pt_truth: [[1, 1], [1, 1], [1]],
  jet_eta: [[0.5, 1], [-1, 3], [0]],
  met_met_NOSYS: [45, 60, 80],
};
const simulated = eventsFile({
  ...nominal,
  pass_SR_JET_JER__1up: [true, true, true],
  jet_pt_JET_JER__1up: [[55, 26], [51, 75], [33]],
  jet_pt_JET_JER__1down: [[49, 22], [45, 65], [27]],
  jet_pt_raw_RAW: [[1, 1], [1, 1], [1]],
  met_met_MET_SoftTrk_ResoPara: [51, 62, 80],
});
const config = {
  storedVariations: 'NOSYS',
  cutflowConfig: [{ name: 'selected', cut: 'pass_SR' }],
  histogramConfig: [
    { name: 'pt', variable: 'jet.filter(j => abs(j.eta) < 2.5 && j.pt > 25).pt', edges: [25, 50, 100] },
    { name: 'met', variable: 'met_met_NOSYS', edges: [0, 50, 100] },
  ],
};

test('each ending is a variation of the longest column that it follows', async () => {
  const { objects, values, warnings } = await analyze({ ...config, fileList: simulated });
  const found = [...objects.keys()].filter((path) => /^(pt|met)/.test(path));
  expect([Object.fromEntries(found.map((path) => [path, values(path).slice(1, -1)])), warnings]).toEqual([
    {
      pt: [1, 1],
      pt_JET_JERUp: [2, 2],
      pt_JET_JERDown: [2, 0],
      met: [1, 1],
      met_JET_JERUp: [1, 2],
      met_MET_SoftTrk_ResoPara: [0, 2],
    },
    [],
  ]);
});

test('data run with the same config, and a later file with more variations is noticed', async () => {
  const plain = eventsFile(nominal);
  const data = await analyze({ ...config, fileList: plain, dtype: 'data' });
  expect([data.values('pt'), data.warnings]).toEqual([[0, 1, 1, 0], []]);
  expect((await analyze({ ...config, fileList: [plain, simulated] })).warnings).toEqual([
    expect.stringContaining('Those variations are left out'),
  ]);
});

test("an ending that no branch has gets a warning, and a key of the user's own none", async () => {
  const fileList = eventsFile({ x: [1] });
  expect((await analyze({ fileList, storedVariations: 'NOSYS' })).warnings).toEqual([
    expect.stringContaining('ends in _NOSYS'),
  ]);
  expect(
    (await analyze({ fileList, storedVariations: 'x', defineConfig: { y: '${storedVariations}' } })).warnings,
  ).toEqual([]);
});

test('a family that is too short says how to pad it', async () => {
  const fileList = eventsFile({ x: [0.5, 0.5], pdf: [[1, 1.1, 0.9], []] });
  const run = (family) =>
    analyze({
      fileList,
      weightConfig: [{ name: 'p', value: 1, family, members: '1..2' }],
      histogramConfig: [{ name: 'x', variable: 'x', edges: [0, 1] }],
    });
  await expect(run('pdf')).rejects.toThrow('as in Take(pdf, 3, 1)');
  expect((await run('Take(pdf, 3, 1)')).values('x_p1')).toEqual([0, 2.1, 0]);
});
