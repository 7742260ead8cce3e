import { existsSync, writeFileSync } from 'node:fs';
import { eventloom, succeed } from '../support/cli.js';
import { analysisOf, DATA, desk, MET, run, saying, sound, TOP } from './support.js';

describe('ranges of one sample', () => {
  // Each event weighs 10 * 4 / 20.
  const top = { ...TOP, files: ['a.root', 'b.root'], sum_weights: 20 };
  const range = (firstEntry, lastEntry) => run([top], { firstEntry, lastEntry });

  test.each([3, 4])('that meet at %i give the whole', async (edge) => {
    const { at, warnings } = await desk.merge([await range(edge), await range(0, edge)]);
    expect([at('top/met'), warnings]).toEqual([[12, 4], []]);
  });

  test('that overlap are refused, whatever comes before them', async () => {
    const parts = [await range(0, 2), await range(2, 5), await range(3)];
    await expect(desk.merge(parts)).rejects.toThrow('for top, so its events would count twice');
  });

  test('that leave a gap get a warning, or with --strict a refusal', async () => {
    const parts = [await range(0, 2), await range(5)];
    expect((await desk.merge(parts)).warnings).toEqual(saying(/sum_weights of top is not used/));
    await expect(desk.merge(parts, { strict: true })).rejects.toThrow('strict');
  });
});

describe('runs of different analyses', () => {
  const KEYS = { cutflowConfig: [{ name: 'hard', cut: 'met > 15' }], weightConfig: [{ name: 'sf', value: 0.9 }] };
  const datasets = [TOP, { ...TOP, name: 'tw', xsec: 2, files: 'b.root' }].map((one) => ({ ...one, group: 'g' }));
  const merged = async (change) =>
    desk.merge([
      await run(datasets, { ...KEYS, sample: 'top' }),
      await run(datasets, { ...KEYS, ...change, sample: 'tw' }),
    ]);

  test.each([
    [{ cutflowConfig: [{ name: 'hard', cut: 'met > 25' }] }, /differ in cutflowConfig \(hard\)/],
    [{ weightConfig: [{ name: 'sf', value: 0.8 }] }, /differ in weightConfig \(sf\)/],
    [{ histogramConfig: [{ ...MET, variable: 'met / 2' }] }, /differ in histogramConfig \(met\)/],
  ])('are not added in silence: %j', async (change, warning) => {
    expect((await merged(change)).warnings).toEqual(saying(warning));
  });

  test('do not differ by blanks, labels or how they were run', async () => {
    const cosmetic = {
      cutflowConfig: [{ name: 'hard', cut: 'met>15' }],
      histogramConfig: [{ ...MET, label: 'MET' }],
      taskSize: 1,
    };
    const { at, warnings } = await merged(cosmetic);
    expect([at('g/met'), warnings]).toEqual([[27, 13.5], []]);
  });
});

test.each(['weight_audit_met', 'counter_weightSum_top', 'weight_norm_met'])(
  'a histogram called %s is a histogram',
  async (name) => {
    const datasets = [TOP, { ...TOP, name: 'tw', xsec: 2, files: 'b.root' }].map((one) => ({ ...one, group: 'g' }));
    const keys = { histogramConfig: [{ ...MET, name }] };
    const parts = [await run(datasets, { ...keys, lastEntry: 2 }), await run(datasets, { ...keys, firstEntry: 2 })];
    expect((await desk.merge(parts)).at(`g/${name}`)).toEqual([45, 15]);
  },
);

test('a friend that is replaced after a run is noticed by plot and by merge', async () => {
  const datasets = [{ ...TOP, friend_trees: [{ alias: 'net', files: 'scores.root' }] }];
  const keys = { cutflowConfig: [{ name: 'score', cut: 'net.score > 0.5' }] };
  desk.write('scores.root', { Events: { score: [1, 0, 1, 0] } });
  const early = await run(datasets, { ...keys, lastEntry: 2 });
  expect((await desk.plot(analysisOf(datasets, keys), early)).warnings).toEqual([]);
  desk.write('scores.root', { Events: { score: [1, 1, 1, 0] } });
  expect((await desk.plot(analysisOf(datasets, keys), early)).warnings).toEqual(saying(/scores\.root replaced/));
  const { warnings } = await desk.merge([early, await run(datasets, { ...keys, firstEntry: 2 })]);
  expect(warnings).toEqual(saying(/scores\.root was replaced between the runs/));
});

describe('plot', () => {
  const top = { ...TOP, sum_weights: 4 };

  test('takes a new cross-section and group, but no new cut', async () => {
    const stored = await sound([top]);
    const { yieldOf, warnings } = await desk.plot(analysisOf([{ ...top, xsec: 1, group: 'g' }]), stored);
    expect([yieldOf('g'), warnings]).toEqual([10, []]);
    await expect(desk.plot(analysisOf([{ ...top, cut: 'met > 1' }]), stored)).rejects.toThrow(
      'has changed since the run',
    );
  });

  test('does not divide the events of one file by the weights of two', async () => {
    const grown = { ...top, files: ['a.root', 'b.root'], sum_weights: 8 };
    const { yieldOf, warnings } = await desk.plot(analysisOf([grown]), await sound([top]));
    expect([yieldOf('top'), warnings]).toEqual([40, saying(/top has gained .*b\.root/)]);
  });

  test('notices an edit in a module that a plugin imports', () => {
    const threshold = (value) => writeFileSync(desk.path('threshold.js'), `export const LEAST = ${value};`);
    const code = "import { LEAST } from './threshold.js'; export default (a) => a.filter('hard', `met > ${LEAST}`);";
    writeFileSync(desk.path('code.js'), code);
    writeFileSync(
      desk.path('code.yaml'),
      JSON.stringify(analysisOf([TOP], { plugins: 'code.js', tableDirectory: 't' })),
    );
    threshold(15);
    succeed(desk.folder, 'run', 'code.yaml');
    expect(succeed(desk.folder, 'plot', 'code.yaml').stderr).toBe('');
    threshold(25);
    expect(succeed(desk.folder, 'plot', 'code.yaml').stderr).toContain('the change of plugins (threshold.js)');
  });

  test('goes on from a run that failed at its end, by the words of its message', () => {
    const keys = {
      weightConfig: [{ name: 'veto', value: 1, up: 1.1, down: 'met > 500 ? 1 : 0', sample: 'top' }],
      fitDirectory: 'fit',
      fitConfig: [{ name: 'channel', histogram: 'met' }],
    };
    const datasets = [TOP, { ...TOP, name: 'x', signal: true }, DATA];
    writeFileSync(desk.path('late.yaml'), JSON.stringify(analysisOf(datasets, keys)));
    const [setting] = /metaFile=\S+/.exec(eventloom(desk.folder, 'run', 'late.yaml').stderr);
    expect(eventloom(desk.folder, 'plot', 'late.yaml').stderr).toContain(setting);
    succeed(desk.folder, 'plot', 'late.yaml', setting, 'fitDirectory=', 'fitConfig=', 'reportFile=late.html');
    expect(existsSync(desk.path('late.html'))).toBe(true);
  });
});
