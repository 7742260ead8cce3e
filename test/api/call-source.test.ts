import fc from 'fast-check';
import { formatPlace } from '../../core/errors.js';
import { sourceOfCall, Unsendable } from '../../core/script/call-source.js';

const rebuilt = (...args) =>
  new Function('$freeze', sourceOfCall([undefined, undefined, 'm', ...args], {}))((x) => x).slice(3);

test('plain data comes back equal, whatever its texts hold', () => {
  const data = fc.anything({ withBigInt: true, withMap: true, withSet: true, withUnicodeString: true });
  fc.assert(
    fc.property(data, (value) => expect(rebuilt(() => value)[0]()).toEqual(value)),
    { seed: 1, numRuns: 60 },
  );
});

test('a name means what it meant in the script, even that of a global', () => {
  const [Number, shared] = [7, {}];
  const alias = shared;
  function factorial(n) {
    return n > 1 ? n * factorial(n - 1) : 1;
  }
  expect(rebuilt(() => [Number, alias === shared, factorial(4), isNaN(1)])[0]()).toEqual([7, true, 24, false]);
});

test('of an imported module, only what is used must be sendable', () => {
  expect(rebuilt(() => formatPlace({ file: 'a', line: 3 }))[0]()).toBe('a:3');
});

class Table {
  at() {
    return this;
  }
}
const [table, scratch, loop, lazy] = [
  new Table(),
  new Float64Array(1),
  {},
  {
    get now() {
      return 1;
    },
  },
];
loop.loop = loop;

test.each([
  ['"table" is a Table', () => table],
  ['"scratch" is a Float64Array', () => scratch[0]++],
  ['"loop" refers to itself', () => loop],
  ['has a getter', () => lazy.now],
  ['uses "process"', () => process.pid],
  ['a method', table.at],
  ['bound', Math.abs.bind(null)],
])('refuses what it cannot rebuild: %s', (message, fn) => {
  expect(() => rebuilt(fn)).toThrow(Unsendable);
  expect(() => rebuilt(fn)).toThrow(message);
});
