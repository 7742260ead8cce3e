import { WeightManager } from '../../../plugins/weight/weight-manager.js';
import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({ gen: [2, -1, 3, 0], x: [1, 2, 3, 4], Jet_pt: [[10], [20, 30], [], [40]] });
const histogramConfig = [{ name: 'x', variable: 'x', bins: 4, lowerBound: 0.5, upperBound: 4.5 }];
const run = (weightConfig, more = {}) => analyze({ fileList, weightConfig, histogramConfig, ...more });
const inner = (values) => values.slice(1, -1);

test('factors multiply, and a variation replaces only its own', async () => {
  const { values, objects } = await run([
    { name: 'gen', value: 'gen' },
    { name: 'sf', value: 0.5, up: 'x', down: 0.25 },
  ]);
  expect(inner(values('x'))).toEqual([1, -0.5, 1.5, 0]);
  expect(inner(values('x_sfUp'))).toEqual([2, -2, 9, 0]);
  expect(inner([...objects.get('x_sfDown').sumw2])).toEqual([0.25, 0.0625, 0.5625, 0]);
});

test('many weight variations filled together are each as a run with that weight alone', async () => {
  const rows = Array.from({ length: 60 }, (_, i) => Array.from({ length: i % 4 }, (_, k) => ((i * 7 + k) % 13) / 2));
  const file = eventsFile({ v: rows, w: rows.map((_, i) => Array.from({ length: 6 }, (_, k) => Math.sin(i + k / 7))) });
  const config = { fileList: file, histogramConfig: [{ ...histogramConfig[0], variable: 'v' }] };
  const together = await analyze({ ...config, weightConfig: [{ name: 'f', value: 1, family: 'w', members: '0..5' }] });
  for (let k = 0; k < 6; k++) {
    const alone = await analyze({ ...config, weightConfig: [{ name: 'f', value: `w[${k}]` }] });
    for (const name of ['x', 'yields']) expect(together.objects.get(`${name}_f${k}`)).toEqual(alone.objects.get(name));
  }
});

test('a zero nominal weight keeps its non-zero variations', async () => {
  expect(inner((await run([{ name: 'gen', value: 'gen', up: 'gen + 1' }])).values('x_genUp'))).toEqual([3, 0, 4, 1]);
});

test('a weight moves with the variation of the same name, and with any other that reaches it', async () => {
  const systematicConfig = ['jes', 'other'].map((name) => ({ name, column: 'Jet_pt', up: 'Jet_pt * 2' }));
  const { values } = await run([{ name: 'jes', value: 'Sum(Jet_pt)', up: 'Sum(Jet_pt) + 1' }], { systematicConfig });
  expect(inner(values('x_jesUp'))).toEqual([21, 101, 1, 81]);
  expect(inner(values('x_otherUp'))).toEqual([20, 100, 0, 80]);
});

test('a weight is needed on selected events only, where it must be finite', async () => {
  const leading = [{ name: 'leading', value: 'Jet[0].pt' }];
  const { values } = await run(leading, { cutflowConfig: [{ name: 'jet', cut: 'nJet > 0' }] });
  expect(inner(values('x'))).toEqual([10, 20, 0, 40]);
  await expect(run(leading)).rejects.toThrow(/The weight leading is missing.*entry 2/s);
  await expect(run([{ name: 'w', value: 1, up: '1 / gen' }])).rejects.toThrow(
    /wUp is Infinity.*entry 3.*variation wUp/s,
  );
});

test('an array is no event weight', async () => {
  await expect(run([{ name: 'w', value: 'Jet_pt' }])).rejects.toThrow('one number per event');
});

test('the audit describes each factor', async () => {
  const { values, objects } = await run([
    { name: 'half', value: 0.5 },
    { name: 'gen', value: 'gen' },
  ]);
  expect(inner(values('weight_audit_half'))).toEqual([2, 0.5, 0.5, 0.5]);
  expect(inner(values('weight_audit_gen'))).toEqual([4, 1, -1, 3]);
  expect(['neg', 'zero'].map((kind) => objects.get(`weight_audit_gen_${kind}Count`).text)).toEqual(['1', '1']);
});

test('the methods build the same weight', async () => {
  class Code {
    static inject = [WeightManager];
    constructor(weights) {
      this.weights = weights;
    }

    initialize() {
      this.weights.addWeightVariation('shift', 'gen', 'gen + 1', 'gen - 1');
      this.weights.addScaleFactor('gen', 'gen');
      this.weights.addNormalization('lumi', 10);
      this.weights.addWeightVariation('onTop', '2', '0.5');
      this.weights.defineNominalWeight('w');
      this.weights.defineVariedWeight('shift', 'up', 'wShift');
      this.weights.defineVariedWeight('onTop', 'down', 'wOnTop');
    }
  }
  const [first] = await evaluate({ fileList }, '[w, wShift, wOnTop]', { managers: [Code] });
  expect(first).toEqual([20, 30, 10]);
});
