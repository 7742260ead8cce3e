import { extrapolate } from '../../../core/results/extrapolate.js';

const axes = [{ label: '', bins: 1, lower: 0, upper: 1 }];
const counted = (value) => ({
  ...{ kind: 'histogram', title: '', axes, entries: value },
  ...{ sumw: Float64Array.of(0, value, 0), sumw2: Float64Array.of(0, value, 0) },
});
const sampleOf = (name, files, soFar) => ({
  sample: { name },
  coverage: { files, events: 0 },
  entries: [
    { path: 'sum', weighted: true, object: counted(soFar) },
    { path: 'most', combine: 'greatest', object: counted(soFar) },
  ],
});

test('each sample is scaled to the events that are planned for it, and only its sums are', () => {
  const samples = [
    // 100 events, and about 200 more in a file of twice the size.
    sampleOf(
      'whole',
      [
        { read: 'all', entries: 100, bytes: 10 },
        { read: 'all', bytes: 20 },
      ],
      30,
    ),
    sampleOf('range', [{ read: [[10, 50]], entries: 1000, bytes: 10 }, { read: [] }], 20),
    sampleOf('unread', [{ read: 'all', entries: 60, bytes: 10 }], 0),
  ];
  const { results, share, lacking } = extrapolate({ samples }, [30, 20, 0]);
  expect([share, lacking]).toEqual([50 / 400, ['unread']]);
  expect(
    results.samples.map(({ coverage, entries: [sum, most] }) => [
      coverage.events,
      sum.object.sumw[1],
      sum.object.sumw2[1],
      most.object.sumw[1],
    ]),
  ).toEqual([
    [300, 300, 3000, 30],
    [40, 40, 80, 20],
  ]);
});
