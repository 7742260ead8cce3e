import { WeightManager } from '../../index.js';
import { analysisOf, check, DATA, desk, eventsOf, GENERATOR, MET, run, saying, sound, TOP } from './support.js';

const weights = (counterWeightBranch, ...values) => ({
  counterWeightBranch,
  weightConfig: values.map((value, i) => ({ name: `w${i}`, value, sample: 'mc' })),
});

test.each([
  ['genWeight', '0.98'],
  ['genWeight', 'sign(genWeight)'],
  ['sign(genWeight)', 'genWeight'],
  [undefined, 'genWeight'],
])('check finds that %s is summed where %s is applied', async (summed, applied) => {
  expect(await check([TOP], weights(summed, applied))).toEqual(saying(/counterWeightBranch/));
});

test.each([
  ['genWeight', 'genWeight / 2', [20 / 3, 40 / 3]],
  ['sign(genWeight)', 'genWeight > 0 ? 1 : -1', [20, 20]],
  [undefined, '0.9', [27, 9]],
])('%s may be summed where %s is applied', async (summed, applied, bins) => {
  const { at } = await sound([TOP], weights(summed, applied));
  expect(at('top/met')).toEqual(bins.map((bin) => expect.closeTo(bin, 6)));
});

test('weights that nearly cancel in the Runs tree are told from weights of another size', async () => {
  const Runs = { genEventSumw: [6], genEventSumw2: [402], genEventCount: [100n] };
  desk.write('cancelling.root', { Events: eventsOf(8), Runs });
  const datasets = [{ ...TOP, xsec: 6, files: 'cancelling.root', sum_weights_branch: 'genEventSumw' }];
  expect((await sound(datasets, weights('genWeight', 'genWeight'))).at('top/met')).toEqual([20, 40]);
  const { warnings } = await run(datasets, weights('genWeight', 'genWeight * 100'));
  expect(warnings).toEqual(saying(/weigh about 150 in histograms, but about 0.06 in the sum/));
});

test('the weighted cutflow needs the generator weight to be counted, even where the sum is stated', async () => {
  const keys = { weightConfig: [GENERATOR], cutflowConfig: [{ name: 'soft', cut: 'met < 50' }] };
  const stated = [{ ...TOP, sum_weights: 20 }];
  expect(await check(stated, keys)).toEqual(saying(/cutflow_weighted and its table count events without it/));
  expect((await sound(stated, { ...keys, counterWeightBranch: 'genWeight' })).at('top/cutflow_weighted')).toEqual([
    12, 4,
  ]);
});

describe('a factor on data', () => {
  const row = { name: 'muonId', value: 'met < 50 ? 0.9 : 0.8' };

  test('gets a warning, from check if its values are constants', async () => {
    expect(await check([DATA], { weightConfig: [row] })).toEqual(saying(/muonId weighs the data too/));
    const { warnings } = await run([DATA], { weightConfig: [{ ...row, value: 'theory' }] });
    expect(warnings).toEqual(saying(/muonId weighs the data too/));
  });

  test.each([
    [{ sample: 'mc' }, [3, 1]],
    [{ value: 'sample.dtype == "mc" ? 0.9 : 1' }, [3, 1]],
    [{ value: 1, up: 1.1, down: 0.9 }, [3, 1]],
    [{ sample: 'data', value: 2 }, [6, 2]],
  ])('is sound with %j', async (fields, bins) => {
    expect((await sound([TOP, DATA], { weightConfig: [{ ...row, ...fields }] })).at('obs/met')).toEqual(bins);
  });

  test.each([
    [(weights) => weights.addScaleFactor('prescale', '2'), [/factor prescale, which a plugin or script adds/]],
    [(weights) => weights.addNormalization('prescale', 2), [/normalization prescale, which a plugin/]],
    [(weights) => weights.addScaleFactor('prescale', '2', { inData: true }), []],
  ])('gets a warning in code too, unless it is meant: %s', async (add, expected) => {
    class Prescale {
      static inject = [WeightManager];
      constructor(weights) {
        this.initialize = () => add(weights);
      }
    }
    expect(await desk.check(analysisOf([DATA]), Prescale)).toEqual(saying(...expected));
    const { at, warnings } = await desk.run(analysisOf([DATA]), Prescale);
    expect([at('obs/met'), warnings]).toEqual([[6, 2], saying(...expected)]);
  });

  test('stops a strict run before it writes anything', async () => {
    const strict = analysisOf([DATA], { weightConfig: [row], strict: true });
    await expect(desk.check(strict)).rejects.toThrow(/strict/);
    await expect(desk.run({ ...strict, metaFile: 'strict.root' })).rejects.toThrow(/strict/);
    await expect(desk.merge(['strict.root'])).rejects.toThrow('strict.root');
    await sound([DATA], { strict: true });
  });
});

describe('keepRate', () => {
  // The generator weights add up to 6, and times theory to 3 + 9.
  const scale = { name: 'scale', value: 1, up: 'theory', down: 3, keepRate: true };
  const keys = { counterWeightBranch: 'genWeight', weightConfig: [GENERATOR, scale] };
  const top = { ...TOP, xsec: 6 };
  const soft = { cutflowConfig: [{ name: 'soft', cut: 'met < 50' }] };

  test('changes the shape and the acceptance, and leaves the cross-section', async () => {
    const { at } = await sound([top], keys);
    expect(['', '_scaleUp', '_scaleDown'].map((ending) => at(`top/met${ending}`))).toEqual([
      [20, 40],
      [15, 45],
      [20, 40],
    ]);
    expect((await sound([top], { ...keys, ...soft })).at('top/yields_scaleUp')).toEqual([15]);
  });

  test('is handed on by a skim, or else gets a warning', async () => {
    const skim = { ...soft, saveConfig: ['met', 'genWeight', 'theory'] };
    await run([top], { ...keys, ...skim, saveFile: 'with_{sample}.root' });
    await run([top], { ...keys, ...skim, weightConfig: [GENERATOR], saveFile: 'without_{sample}.root' });
    const onSkim = (files) => run([{ ...top, files }], { ...keys, sumWeightsBranch: 'genEventSumw' });
    const handedOn = await onSkim('with_top.root');
    expect([handedOn.at('top/met_scaleUp'), handedOn.warnings]).toEqual([[15, 0], []]);
    expect((await onSkim('without_top.root')).warnings).toEqual(saying(/keepRate needs the sums/));
  });
});

test('a skim of a region says that its weight_nominal lacks the weight of the region', async () => {
  const keysFor = (regions) => ({
    fileList: 'a.root',
    weightConfig: [GENERATOR],
    regionConfig: [
      { name: 'plain', cut: 'iso == 0' },
      { name: 'weighed', cut: 'iso == 1', weight: 0.5 },
    ],
    histogramConfig: [MET],
    skimConfig: [{ file: 'region.root', regions, columns: ['weight_nominal'] }],
  });
  expect(await desk.check(keysFor('weighed'))).toEqual(saying(/weight_nominal.*weighed|weighed.*weight_nominal/));
  expect(await desk.check(keysFor('plain'))).toEqual([]);
});
