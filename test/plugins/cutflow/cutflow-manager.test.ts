import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  'x:int32': [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
  gen: [1, -2, 1, -2, 1, 3, 3, 3, 3, 3],
  a: [[], [1], [1], [1], [1], [1], [1], [1], [1], [1]],
  b: Array(10).fill([1]),
});
const cutflowConfig = [
  { name: 'high', cut: 'x >= 3' },
  { name: 'even', cut: 'x % 2 == 0' },
];
const base = { fileList, cutflowConfig, counterWeightBranch: 'gen', sample: 'toy' };
const inner = (values) => values.slice(1, -1);

test('counts events in order, weighted, and with each cut left out', async () => {
  const { values, objects, summary } = await analyze(base);
  expect(objects.get('cutflow').axes[0].binLabels).toEqual(['total', 'high', 'even']);
  expect(inner(values('cutflow'))).toEqual([10, 7, 3]);
  expect(inner(values('cutflow_weighted'))).toEqual([14, 14, 7]);
  expect(inner(values('cutflow_nminus1'))).toEqual([5, 7]);
  expect(summary).toMatch(/^even +3 +42\.9% +30\.0% +7$/m);
});

test('each region has a cutflow and a yield', async () => {
  const regionConfig = [
    { name: 'top', cut: 'x > 6', parent: 'upper', weight: 3 },
    { name: 'upper', cut: 'x > 4', weight: 2 },
  ];
  const { values } = await analyze({ ...base, regionConfig });
  const row = (step) => values('cutflow_regions').slice(5 * step + 1, 5 * step + 4);
  expect([1, 2, 3].map(row)).toEqual([
    [10, 3, 5],
    [7, 3, 5],
    [3, 1, 2],
  ]);
  expect(inner(values('yields'))).toEqual([3, 6, 4]);
});

test('N-1 does not stop at a cut that an earlier one protects', async () => {
  const guarded = [
    { name: 'guard', cut: 'x > 0' },
    { name: 'sum', cut: 'Sum(a + b) > 0' },
  ];
  expect(inner((await analyze({ fileList, cutflowConfig: guarded })).values('cutflow_nminus1'))).toEqual([9, 9]);
  await expect(analyze({ fileList, cutflowConfig: guarded.slice(1) })).rejects.toThrow('unequal length');
});

test('the counters sum before any cut, within the entry range, and not for data', async () => {
  const stitched = {
    ...base,
    counterIntWeightBranch: 'x >= 5',
    counterIntWeightBranchNBins: 2,
    counterIntWeightBranchMax: 1.5,
  };
  const { values } = await analyze({ ...stitched, firstEntry: 1, lastEntry: 7 });
  expect(
    ['weightSum', 'weightSignSum', 'intWeightSum', 'intWeightSignSum'].map((kind) =>
      inner(values(`counter_${kind}_toy`)),
    ),
  ).toEqual([[4], [2], [-2, 6], [0, 2]]);
  const data = await analyze({ ...base, dtype: 'data', counterWeightBranch: 'absent' });
  expect([...data.objects.keys()].filter((path) => path.startsWith('counter'))).toEqual([]);
});

test.each([
  [{ cutflowConfig: [{ name: 'c', cut: 'a > 0' }] }, 'Say Any(...) or All(...)'],
  [{ cutflowConfig: [{ name: 'total', cut: 'true' }] }, 'already has a line "total"'],
  [{ regionConfig: [{ name: 'r', cut: 'true', parent: 'rr' }] }, 'There is no region "rr"'],
  [
    {
      regionConfig: [
        { name: 'r', cut: 'true', parent: 's' },
        { name: 's', cut: 'true', parent: 'r' },
      ],
    },
    /cycle: (r -> s -> r|s -> r -> s)/,
  ],
  [{ regionConfig: [{ name: 'a/b', cut: 'true' }] }, "can't be a name"],
])('%j is refused', (more, message) => expect(analyze({ fileList, ...more })).rejects.toThrow(message));
