// Arithmetic on 64-bit integers, against BigInt.
import fc from 'fast-check';
import { Frame } from '../../../core/frame/frame.js';
import { evaluate, evaluateAll, eventsFile } from '../../support/events.js';

const large = fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(2n ** 60n, 2n ** 60n + 5n), fc.bigInt(0n, 9n));
const signed = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(2n ** 60n, 2n ** 60n + 5n));
const events = fc.sample(
  fc.record({ u: large, s: signed, run: fc.nat(400_000), ids: fc.array(large, { maxLength: 6 }) }),
  {
    seed: 3,
    numRuns: 200,
  },
);
const keys = ['u:uint64', 's:int64', 'run:uint32', 'ids:uint64'];
const fileList = eventsFile(
  Object.fromEntries(keys.map((key) => [key, events.map((event) => event[key.split(':')[0]])])),
);

const order = (a, b) => Number(a > b) - Number(a < b);
const positions = (ids) => ids.map((_, index) => index);
const EXPECTED = {
  '(u - 1) % 10': ({ u }) => (u - 1n) % 10n,
  '(u + run) % 4': ({ u, run }) => (u + BigInt(run)) % 4n,
  '(s * 6364136223 - u) % 7': ({ u, s }) => (s * 6364136223n - u) % 7n,
  '(s * -4611686018427387905) % 1000': ({ s }) => (s * -4611686018427387905n) % 1000n,
  '(run * 100000000001 * 1001 + u) % 97': ({ u, run }) => (BigInt(run) * 100000000001n * 1001n + u) % 97n,
  '(-s) % 10 + abs(s) % 100': ({ s }) => (-s % 10n) + ((s < 0n ? -s : s) % 100n),
  'u - s': ({ u, s }) => u - s,
  'u + 1 == s': ({ u, s }) => u + 1n === s,
  '(u + 1) & 1': ({ u }) => (u + 1n) & 1n,
  'max(u, s) % 10 - min(u, s, 1) % 10': ({ u, s }) => ([u, s].sort(order)[1] % 10n) - ([u, s, 1n].sort(order)[0] % 10n),
  'floor(u / 1000) % 10': ({ u }) => (u / 1000n) % 10n,
  '(Max(ids) ?? 0) % 10': ({ ids }) => (ids.toSorted(order).at(-1) ?? 0n) % 10n,
  'Sum(ids) % 1000': ({ ids }) => ids.reduce((a, b) => a + b, 0n) % 1000n,
  'Argsort(ids)': ({ ids }) => positions(ids).sort((a, b) => order(ids[a], ids[b])),
  'Argsort(-ids)': ({ ids }) => positions(ids).sort((a, b) => order(ids[b], ids[a])),
  'ArgMax(ids) ?? -1': ({ ids }) => ids.indexOf(ids.toSorted(order).at(-1)),
  'ArgMin(ids) ?? -1': ({ ids }) => ids.indexOf(ids.toSorted(order)[0]),
};

test('sums, products, extremes and orders are exact, also through definitions', async () => {
  const plain = (value) => (Array.isArray(value) ? value.map(plain) : Number(value) + 0);
  const defineConfig = { before: 'u - 1', tenth: 'floor(u / 10)' };
  const all = { ...EXPECTED, 'before % 10': EXPECTED['(u - 1) % 10'], 'tenth % 3': ({ u }) => (u / 10n) % 3n };
  const results = await evaluateAll({ fileList, defineConfig }, Object.keys(all));
  Object.entries(all).forEach(([source, expected], index) =>
    expect([source, plain(results[index])]).toEqual([source, plain(events.map(expected))]),
  );
});

test("to a user's function a branch is a bigint, and what arithmetic makes of it a number", async () => {
  const inputs = ['u', 'u >> 1', 'u + 1', 'Max(ids) ?? 0', 'run > 5 ? -s : 7', '(u + 1) & 3'];
  class Types {
    static inject = [Frame];
    constructor(frame) {
      this.initialize = () =>
        frame.define('types', (...values) => values.map((x) => typeof x).join(), inputs, 'string');
    }
  }
  const [first] = await evaluate({ fileList }, 'types', { managers: [Types] });
  expect(first).toBe('bigint,bigint,number,number,number,number');
});
