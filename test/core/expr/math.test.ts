// The kernels' mathematical functions and 128-bit integers, against JavaScript's own.
import fc from 'fast-check';
import { evaluateAll, eventsFile } from '../../support/events.js';

const fractions = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed: 1, numRuns: 24_000 }).map((n) => n / 2 ** 29 - 1);
const SCALES = [1, 1, 4, 10, 120, 800, 1e-2, 1e-9, 3e6, 1e300];
// prettier-ignore
const SPECIAL = [
  0, 5e-324, 1e-300, 0.49999999999999994, 0.5, 1, 1.5, 2, 2.5, 3, 8, 10, 27, 100, 1000, 1e15, 1e22, 2 ** 31, 2 ** 52 + 1,
  Math.PI / 512, Math.PI / 2, Math.PI, Math.fround(Math.PI), 3 * Math.PI, 7.9999, 99.99, 709.7, 710.4, 745.2,
  1 - 2 ** -53, 1 + 2 ** -52, Number.MAX_VALUE, Infinity, NaN,
].flatMap((x) => [x, -x]);
const pairs = [
  ...fractions.map((x, i) => [x * SCALES[i % 10], fractions.at(-1 - i) * SCALES[i % 7]]),
  ...SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])),
];
const fileList = eventsFile({ x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y) });

/** How many doubles apart they are. Zeros of opposite sign, and a number beside an infinity or NaN, are far apart. */
function distance(a, b) {
  if (Object.is(a, b)) return 0;
  if (!Number.isFinite(a) || !Number.isFinite(b) || a === b) return Infinity;
  const [first, second] = new BigInt64Array(Float64Array.of(a, b).buffer);
  return Math.abs(Number(first - second));
}

/** JSON, in which `evaluateAll` passes values on, has no negative zero. */
async function valuesOf(text) {
  const [values, isNegative] = await evaluateAll({ fileList }, [text, `1 / (${text}) < 0`]);
  return values.map((value, i) => (value === 0 && isNegative[i] ? -0 : value));
}

async function worst(text, exact) {
  const errors = (await valuesOf(text)).map((value, i) => ({
    at: pairs[i],
    value,
    ulps: distance(value, exact(...pairs[i])),
  }));
  return errors.reduce((a, b) => (b.ulps > a.ulps ? b : a));
}

const OF_ONE = 'acos acosh asin asinh atan atanh cbrt cos cosh exp expm1 log log10 log1p log2 sin sinh tan tanh';

test.each([...OF_ONE.split(' ').map((name) => [name, 'x']), ['atan2', 'x, y'], ['pow', 'x, y']])(
  '%s is within 2 units in the last place, at its special values too',
  async (name, args) => {
    const found = await worst(`${name}(${args})`, Math[name]);
    expect(found).toMatchObject({ ulps: Math.min(found.ulps, 2) });
  },
);

test.each([
  ...'abs ceil clz32 floor fround round sign sqrt trunc'.split(' ').map((name) => [`${name}(x)`, Math[name]]),
  ...['min', 'max', 'imul'].map((name) => [`${name}(x, y)`, Math[name]]),
  ['x % y', (x, y) => x % y],
  ['trunc(x) % trunc(y)', (x, y) => Math.trunc(x) % Math.trunc(y)],
])('%s is exact', async (text, exact) => {
  expect(await worst(text, exact)).toMatchObject({ ulps: 0 });
});

test('a function of a constant is what it is of a branch', async () => {
  const config = { fileList: eventsFile({ x: [0.7, 1000] }) };
  const same = OF_ONE.split(' ').map((name) => `${name}(x) == ${name}(0.7) || isNaN(${name}(0.7))`);
  const [allSame, exponents] = await evaluateAll(config, [same.map((each) => `(${each})`).join(' && '), 'log10(x)']);
  expect([allSame[0], exponents[1]]).toEqual([true, 3]);
});

test('integers of 64 bits are shifted, divided and compared as BigInt does', async () => {
  const row = fc.tuple(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.nat(62));
  const rows = fc.sample(row, { seed: 3, numRuns: 3000 }).filter(([u, s]) => u !== 0n && s !== 0n);
  const file = eventsFile(
    Object.fromEntries(['u:uint64', 's:int64', 'n:int32'].map((key, i) => [key, rows.map((each) => each[i])])),
  );
  const meanings = {
    '+(u << n)': (u, s, n) => Number(u << n),
    '+(s << n)': (u, s, n) => Number(s << n),
    '(s << n) % s + 0': () => 0,
    '((s << n) % u) >> 1': (u, s, n) => ((s << n) % u) >> 1n,
    '+((u << n) % (s << 9))': (u, s, n) => Number((u << n) % (s << 9n)),
    '(u << n) >> 64': (u, s, n) => (u << n) >> 64n,
    '(s >>> n) >> 1': (u, s, n) => BigInt.asUintN(64, s) >> (n + 1n),
    '((u ^ s) | (u & n)) >> 2': (u, s, n) => ((u ^ s) | (u & n)) >> 2n,
    'u < s': (u, s) => u < s,
    'u <= +u': (u) => u <= Number(u),
    '+s == s': (u, s) => BigInt(Number(s)) === s,
  };
  const results = await evaluateAll({ fileList: file }, Object.keys(meanings));
  Object.entries(meanings).forEach(([text, meaning], index) => {
    expect([text, results[index]]).toEqual([text, rows.map(([u, s, n]) => meaning(u, s, BigInt(n)))]);
  });
  await expect(evaluateAll({ fileList: file }, ['+((u << 60) << 60)'])).rejects.toThrow('integer of 128 bits');
});
