import { evaluate, evaluateAll, eventsFile } from '../../support/events.js';

const columns = {
  'small:int32': [0, 5, -3, 2 ** 31 - 1, -(2 ** 31)],
  'word:uint32': [2 ** 32 - 1, 2 ** 31, 6, 1, 0x80000001],
  'wide:int64': [2n ** 62n + 1n, -5n, 2n ** 53n + 1n, 7n, 2n ** 40n],
  'count:uint8': [0, 1, 31, 32, 20],
};
const fileList = eventsFile(columns);
const events = [0, 1, 2, 3, 4].map((entry) => Object.values(columns).map((values) => BigInt(values[entry])));

const OPERANDS = ['small', 'word', 'wide', '(word + 0)', '(word | 1)', '(small * 1000)', '6', '0x80000000'];
const cases = [
  ...['&', '|', '^'].flatMap((symbol) => OPERANDS.flatMap((a) => OPERANDS.map((b) => [a, symbol, b]))),
  ...OPERANDS.flatMap((a) => ['count', '3', '31', '32'].map((b) => [a, '>>', b])),
  ...['small', 'word', '1'].flatMap((a) => ['count', '3', '21', '30'].map((b) => [a, '<<', b])),
];

test('bit operations give what they give on integers of any size', async () => {
  const sources = cases.map(([a, symbol, b]) => (symbol === '^' ? `xor(${a}, ${b})` : `${a} ${symbol} ${b}`));
  const results = await evaluateAll({ fileList }, sources);
  cases.forEach((parts, i) => {
    const inBigInts = parts.join(' ').replace(/\b\d\w*/g, '$&n');
    const exact = new Function('small', 'word', 'wide', 'count', `return ${inBigInts}`);
    expect([sources[i], results[i].map(BigInt)]).toEqual([sources[i], events.map((event) => exact(...event))]);
  });
});

test('>>> and ~ treat 32 bits as C does', async () => {
  expect(await evaluateAll({ fileList }, ['small >>> 28', '~word', '~small'])).toEqual([
    [0, 0, 15, 7, 8],
    [0, 2 ** 31 - 1, 2 ** 32 - 7, 2 ** 32 - 2, 2 ** 31 - 2],
    [-1, -6, 2, -(2 ** 31), 2 ** 31 - 1],
  ]);
});

test.each(['(wide / 1) & 1', '(small / 2) & 1', 'wide & (small % 0)'])(
  '%s names the event that has no exact bits',
  (source) => expect(evaluate({ fileList }, source)).rejects.toThrow(/needs a whole number.*entry \d/s),
);

test('a result past 64 bits is not wrapped around', () =>
  expect(evaluate({ fileList }, 'wide << 1')).rejects.toThrow('9223372036854775810 does not fit'));
