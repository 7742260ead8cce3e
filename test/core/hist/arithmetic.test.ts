import fc from 'fast-check';
import { add, scale, toDense, toSparse } from '../../../core/hist/arithmetic.js';

const axis = { label: 'x', bins: 2, lower: 0, upper: 1 };
const histogram = (sumw, change = {}) => ({
  kind: 'histogram' as const,
  title: 'h',
  axes: [{ ...axis, ...change }],
  entries: 3,
  sumw: Float64Array.from(sumw),
  sumw2: Float64Array.from(sumw, (w: number) => w * w),
});

test('adds contents and entries, and leaves its arguments alone', () => {
  const a = histogram([1, 2, 0, 4]);
  const sum = add(a, histogram([1, -2, 0, 1]));
  expect([[...sum.sumw], [...sum.sumw2], sum.entries]).toEqual([[2, 0, 0, 5], [2, 8, 0, 17], 6]);
  expect(a).toEqual(histogram([1, 2, 0, 4]));
});

test('scales the squares by the square, and keeps the entries', () => {
  const scaled = scale(histogram([1, 2, 0, 4]), 3);
  expect([[...scaled.sumw], [...scaled.sumw2], scaled.entries]).toEqual([[3, 6, 0, 12], [9, 36, 0, 144], 3]);
});

test('a cell whose weights cancel stays in the sparse form', () => {
  expect([...toSparse(add(histogram([0, 2, 0, 0]), histogram([0, -2, 0, 0]))).cells]).toEqual([1]);
});

test('every mix of dense and sparse gives the same sum', () => {
  const contents = fc.array(fc.integer({ min: -1, max: 2 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(contents, contents, (x, y) => {
    const [a, b] = [histogram(x), histogram(y)];
    for (const sum of [add(toSparse(a), b), add(a, toSparse(b)), add(toSparse(a), toSparse(b))]) {
      expect(toDense(sum)).toEqual(add(a, b));
    }
  });
  fc.assert(property, { seed: 1 });
});

test('uniform bins equal the same edges spelt out', () => {
  expect(add(histogram([1, 1, 1, 1]), histogram([1, 1, 1, 1], { edges: [0, 0.5, 1] })).sumw[1]).toBe(2);
});

test.each([
  [{ bins: 3 }, '2 bins against 3'],
  [{ upper: 2 }, 'an edge at 0.5 against 1'],
  [{ edges: [0, 0.4, 1] }, 'an edge at 0.5 against 0.4'],
  [{ binLabels: ['a', 'b'] }, 'bin 1 named "" against "a"'],
])('refuses other bins: %j', (change, cause) => {
  expect(() => add(histogram([0, 0, 0, 0]), histogram([0, 0, 0, 0], change), 'sr/met')).toThrow(
    `"sr/met": axis 1 has ${cause}`,
  );
});
