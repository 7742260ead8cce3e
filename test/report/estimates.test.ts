import { readFileSync } from 'node:fs';
import { efficiencyOf, meanOf } from '../../report/model/estimates.js';
import { Desk } from '../support/desk.js';
import { describeWithPeers, python } from '../support/environment.js';
import { IMPORT_ROOT } from '../support/root.js';

const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

test('a common weight changes no interval, and uneven ones widen it', () => {
  expect(efficiencyOf([30, 90, 21, 63])).toEqual(near(efficiencyOf([10, 10, 7, 7])));
  expect(efficiencyOf([10, 40, 7, 37])[1]).toBeLessThan(efficiencyOf([10, 10, 7, 7])[1]);
  expect(efficiencyOf([1, 1, 1, 1])).toEqual(near([1, 0.158655254, 1]));
  // Of 1, 2 and 3: the spread is √(2/3).
  expect(meanOf([3, 3, 6, 14])).toEqual(near([2, 2 - Math.SQRT2 / 3, 2 + Math.SQRT2 / 3]));
});

describeWithPeers('an efficiency', () => {
  test("has the interval of ROOT's TEfficiency", () => {
    const cases = [
      [1, 0],
      [5, 5],
      [10, 3],
      [1000, 1],
      [20_000, 12_345],
      [3_000_000, 2_999_990],
    ];
    const code = `${IMPORT_ROOT}
print(json.dumps([[k / n, *(ROOT.TEfficiency.ClopperPearson(n, k, 0.682689492137, up) for up in (False, True))] for n, k in json.loads(sys.argv[1])]))`;
    expect(cases.map(([n, k]) => efficiencyOf([n, n, k, k]))).toEqual(
      python(code, JSON.stringify(cases)).map((each) => near(each)),
    );
  });
});

test('blinded data show in no plot of a mean or an efficiency', async () => {
  const desk = new Desk();
  const axis = { variable: 'x', edges: [0, 1, 2] };
  const drawings = async (hidden) => {
    desk.write('data.root', { Events: { x: [0.5, 0.5, 1.5], y: [1, 3, hidden] } });
    await desk.run({
      ...{ fileList: 'data.root', dtype: 'data', plotDirectory: 'plots', plotFormats: 'svg' },
      histogramConfig: [
        { name: 'm', ...axis, mean: 'y' },
        { name: 'e', ...axis, passed: 'y > 2' },
      ],
      blindConfig: [{ histograms: 'm', lowerBound: 1 }],
    });
    return ['m', 'e'].map((name) => readFileSync(desk.path(`plots/${name}.svg`), 'utf8'));
  };
  const first = await drawings(1);
  expect(first).toEqual([expect.stringContaining('Mean of y'), expect.stringContaining('Efficiency')]);
  expect(await drawings(9)).toEqual(first);
});
