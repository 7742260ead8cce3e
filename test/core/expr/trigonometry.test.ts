import fc from 'fast-check';
import { quickCos, quickSin, quickSinh } from '../../../core/expr/compile/trigonometry.js';

const spread = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed: 1, numRuns: 20_000 }).map((n) => (n / 2 ** 30 - 0.5) * 20);
const special = [0, 1e-300, 1e-9, Math.PI / 2, Math.PI, Math.fround(Math.PI), 7.9999, 8, 99.99, 100, 500].flatMap(
  (x) => [x, -x],
);

test.each([
  [quickSin, Math.sin],
  [quickCos, Math.cos],
  [quickSinh, Math.sinh],
])('%p agrees with Math, also near its zeros', (quick, exact) => {
  const errors = [...spread, ...special].map((x) => Math.abs(quick(x) - exact(x)) / (Math.abs(exact(x)) || 1));
  expect(Math.max(...errors)).toBeLessThan(3 * Number.EPSILON);
  expect([quick(NaN), quick(Infinity)]).toEqual([NaN, exact(Infinity)]);
});
