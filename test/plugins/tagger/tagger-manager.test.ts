import { join } from 'node:path';
import { succeed } from '../../support/cli.js';
import { scratch } from '../../support/environment.js';
import { eventsFile } from '../../support/events.js';
import { category, correction, formula } from '../correction/builders.js';
import { columnsOf, correctionFile, expectClose } from '../support/columns.js';

const fileList = eventsFile({
  Jet_pt: [[10, 20, 30, 40]],
  'Jet_b:float32': [[0.01, 0.05, 0.3, 0.7]],
  'Jet_d:float64': [[0.01, 0.05, 0.3, 0.7]],
  'Jet_c:float32': [[0.9, 0.9, 0.27, 0.1]],
});
const fileOf = (...rows) => join(scratch({ 'tagger.txt': rows.join('\n') }), 'tagger.txt');
const ONE = 'type=working_points taggerColumns=Jet_b wpNames=L,M,T wpThresholds=0.05,0.3,0.7';
const TWO = 'type=working_points taggerColumns=Jet_b,Jet_c wpNames=L,M,T wpThresholds=0:0.2,0.05:0.3,0.3:0.25';
const run = (keys, sources = []) => columnsOf({ fileList, ...keys }, sources);

test.each(['taggerConfig', 'taggerWorkingPointsConfig', 'btagConfig'])(
  '%s counts the points that a score reaches',
  async (key) => {
    const { column, warnings } = await run({ [key]: fileOf(ONE) }, ['Jet_pt_wp_category']);
    expect([column('Jet_pt_wp_category'), warnings]).toEqual([[[0, 1, 2, 3]], []]);
  },
);

test('a double that equals its threshold passes too', async () => {
  const { column } = await run({ taggerConfig: fileOf(ONE.replace('Jet_b', 'Jet_d')) }, ['Jet_pt_wp_category']);
  expect(column('Jet_pt_wp_category')).toEqual([[0, 1, 2, 3]]);
});

test('with two scores the count ends at the first point that fails, and two taggers keep apart', async () => {
  const keys = { btagConfig: fileOf(ONE), ctagConfig: fileOf(TWO) };
  const sources = ['ctag_wp_category', 'Jet[btag_pass_M].pt', 'Jet[ctag_fail_L].pt', 'Jet[btag_pass_L_fail_T].pt'];
  const { column } = await run(keys, sources);
  expect(sources.map((source) => column(source)[0])).toEqual([[1, 2, 1, 0], [30, 40], [40], [20, 30]]);
  await expect(run(keys, ['Jet_pt_wp_category'])).rejects.toThrow(/btag_wp_category or ctag_wp_category/);
});

describe('scale factors', () => {
  const file = correctionFile([
    correction(
      'sf',
      { word: 'string', pt: 'real' },
      category('word', { central: formula('x / 10', ['pt']), up_hf: 2, down_hf: 0.5 }),
    ),
  ]);
  const keys = (...rows) => ({
    correctionConfig: [{ name: 'sf', file, correctionName: 'sf', inputVariables: 'Jet_pt' }],
    defineConfig: { good: 'Jet.filter(j => j.pt > 25)' },
    taggerConfig: fileOf(ONE, ...rows),
  });
  const ROW = 'type=correction correctionName=sf stringArgs=central inputColumns=Jet_pt';

  test('multiply over the collection, and follow their sources', async () => {
    expectClose((await run(keys(ROW), ['sf_central_weight'])).column('sf_central_weight'), [24]);
    const sources = ['sf_central_weight', 'sf_hf_down_weight'];
    const { column } = await run(
      keys(`${ROW} inputCollection=good`, 'type=systematics setName=all sources=hf'),
      sources,
    );
    expectClose([column(sources[0]), column(sources[0], 'hfUp'), column(sources[1])], [[12], [4], [0.25]]);
  });

  test('a source that no correction has is refused', async () => {
    await expect(run(keys(ROW, 'type=systematics sources=hf,lf'))).rejects.toThrow(/tagger.txt:3:.*source "lf"/);
  });
});

test.each([
  [ONE.replace(',0.7', ''), /3 wpNames and 2 wpThresholds/],
  [ONE.replace('0.7', '0.2'), /must rise/],
  [ONE.replace('0.7', 'high'), /"high" is no threshold/],
  [ONE.replace('M,T', 'M,M'), /M is given twice/],
  [TWO.replace(':0.25', ''), /T needs a threshold for each of 2/],
  [ONE.replace('Jet_b', 'Jet_bb'), /Did you mean "Jet_b"/],
  [`${ONE}\n${TWO}`, /other taggerColumns/],
])('%s is refused', async (row, message) => {
  for (const key of ['taggerConfig', 'btagConfig']) await expect(run({ [key]: fileOf(row) })).rejects.toThrow(message);
});

test("a ctagConfig that a plugin declares is the plugin's", () => {
  const folder = scratch({
    'analysis.txt': `fileList=${fileList}\nplugins=./own.js\nctagConfig=mine`,
    'own.js': `import { Config, text } from 'eventloom';
      export class Own {
        static settings = { ctagConfig: text() };
        static inject = [Config];
        constructor(config) { console.log('given', config.read(Own.settings).ctagConfig); }
      }`,
  });
  const { stdout, stderr } = succeed(folder, 'run', 'analysis.txt');
  expect([stdout, stderr]).toEqual([expect.stringContaining('given mine'), expect.not.stringContaining('warning')]);
});
