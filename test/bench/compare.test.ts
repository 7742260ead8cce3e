import { differences, EXACT, SINGLE_PRECISION } from '../../bench/harness/compare.js';

const counts = (...values) => ({ values, variances: values });
const theirs = { met: counts(0, 5e6, 5e6, 0) };
const compared = (ours, tolerance = EXACT) => differences(ours, theirs, () => tolerance);

test('equal histograms agree', () => {
  expect(compared({ met: counts(0, 5e6, 5e6, 0) })).toEqual([]);
});

test('one entry of ten million in the wrong bin is a difference, unless the peer has single precision', () => {
  const moved = { met: counts(0, 5e6 - 1, 5e6 + 1, 0) };
  expect(compared(moved)[0]).toMatch(/^met: the values differ by 2/);
  expect(compared(moved, SINGLE_PRECISION)).toEqual([]);
  expect(compared({ met: counts(0, 5e6 - 2000, 5e6 + 2000, 0) }, SINGLE_PRECISION)).not.toEqual([]);
});

test.each([
  ['other variances', { met: { values: theirs.met.values, variances: [0, 1, 1, 0] } }],
  ['other bins', { met: counts(0, 5e6, 5e6) }],
  ['a NaN', { met: counts(NaN, 5e6, 5e6, 0) }],
  ['a missing histogram', {}],
  ['an extra histogram', { ...theirs, ht: counts(1) }],
])('so is a result with %s', (_, ours) => {
  expect(compared(ours)).not.toEqual([]);
});

test('empty results prove nothing', () => {
  expect(differences({}, {}, () => EXACT)).toEqual(['there is no histogram']);
  expect(differences({ met: counts(0) }, { met: counts(0) }, () => EXACT)).toHaveLength(1);
});
