import fc from 'fast-check';
import { EventloomError } from '../../../core/errors.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[50, 30, 70], [], [20]],
  Jet_eta: [[0, 2, -1], [], [0.5]],
  Jet_phi: [[0, 3, -3], [], [1]],
  'Jet_id:int32': [[6, 2, 0], [], [4]],
  met: [10, 0, 30],
  flag: [true, false, true],
  'event:uint64': [2n ** 63n + 1n, 0n, 7n],
  channel: ['ee', 'mm', ''],
  hits: [[[1, 2], [3]], [], [[]]],
});
const systematicConfig = [{ name: 'shift', column: 'Jet_pt', up: 'Jet_pt + met' }];

const SOUND = [
  'Jet.filter(j => j.pt > 25 && abs(j.eta) < 2).sortBy(j => -j.pt)[0].pt ?? met',
  'combinations(Jet, 2).map(([a, b]) => a.p4 + b.p4).minBy(p => abs(p.mass - 91)).pt',
  'concat(Jet, Jet.slice(1)).map((j, i) => ({ ...j, pt: j.pt * i })).sum(j => j.pt)',
  'channel == "ee" ? event % 3 : (event >> 2) & Jet_id[0]',
  'Sum(Where(Jet_pt > met, Take(Jet_eta, Argsort(Jet_pt)), 0))',
  'hits.map(h => h.max() ?? 0)[range(2)] * [1, met][flag + 0]',
  'cartesian(Jet, Jet_id).some(t => deltaR(t[0], Jet[t[1]]) < 0.4 || !flag)',
];
const tokensOf = (text) => text.match(/"\w*"|\d+\.\d+|\w+|\.\.\.|[=<>&|?*]+|\S/g);
const TOKENS = [
  ...new Set([...SOUND.flatMap(tokensOf), ...'NaN Infinity 1e308 1n 4294967296 << ** / ~ idx'.split(' ')]),
];
// A token mostly gives way to one of its own sort, so that many mutants get past the parser.
const sortOf = (token) => (/^[\w"]/.test(token) ? 'word' : /^[()[\]{},.:]|=>/.test(token) ? 'mark' : 'operator');

const mutants = fc
  .tuple(fc.constantFrom(...SOUND), fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(9)), { minLength: 1, maxLength: 2 }))
  .map(([text, edits]) => {
    const tokens = tokensOf(text);
    for (const [place, choice, how] of edits) {
      const at = place % tokens.length;
      const choices = TOKENS.filter((token) => how === 0 || sortOf(token) === sortOf(tokens[at]));
      tokens[at] = how === 1 ? '' : choices[choice % choices.length];
    }
    return tokens.join(' ');
  });

test('a mutated expression gives values, or an error with its place', () =>
  fc.assert(
    fc.asyncProperty(mutants, async (source) => {
      await evaluate({ fileList, systematicConfig }, source).catch((error) => {
        if (!(error instanceof EventloomError && error.place)) throw error;
      });
    }),
    { seed: 1, numRuns: 15 * Number(process.env.EVENTLOOM_SEEDS ?? 12), endOnFailure: true },
  ));

const times = (count, item) => Array.from({ length: count }, (_, i) => item(i));
const chainOf = (count, first, next) =>
  Object.fromEntries(times(count + 1, (i) => [`d${i}`, i === 0 ? first : next(`d${i - 1}`)]));

test.each([
  ['a sum', times(500, () => 'met').join(' + '), {}, [5000, 0, 15000]],
  ['a list', `[${times(2000, (i) => 30 + i)}].includes(met)`, {}, [false, false, true]],
  ['definitions', 'd900', chainOf(900, 'met', (last) => `-${last}`), [10, 0, 30]],
  ['definitions that double', 'd60 / 2 ** 60', chainOf(60, 'met', (last) => `${last} + ${last}`), [10, 0, 30]],
])('what is long still works: %s', async (_, source, defineConfig, expected) =>
  expect(await evaluate({ fileList, defineConfig }, source)).toEqual(expected),
);

test.each([
  ['a sum', times(3000, () => 'met').join(' + '), {}],
  ['conditions that may be missing', times(550, (i) => `Jet_pt[1] > ${i}`).join(' && '), {}],
  ['signs', `${'!'.repeat(20_000)}flag`, {}],
  ['fields', `Jet${'.p4'.repeat(15_000)}.pt`, {}],
  ['a list', `[${times(100_000, String)}][0]`, {}],
  ['definitions', 'd3000', chainOf(3000, 'met', (last) => `${last} + 1`)],
  ['functions', 'd14(met)', chainOf(14, 'x => x + 1', (last) => `x => ${last}(${last}(x))`)],
])('what is too long is refused with its place: %s', (_, source, defineConfig) =>
  expect(evaluate({ fileList, defineConfig }, source)).rejects.toMatchObject({
    exitStatus: 2,
    place: expect.anything(),
  }),
);
