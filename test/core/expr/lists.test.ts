// Local names, the methods of lists, tuples, matching and frames, on events that can be followed by hand.
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[50, 30, 70], [], [20], [40, 40]],
  Jet_eta: [[0, 2, -1], [], [0.5], [1, -1]],
  Jet_phi: [[0, 3, -3], [], [1], [0, Math.PI]],
  Jet_mass: [[0, 0, 0], [], [5], [0, 0]],
  Muon_pt: [[10, 49], [25, 15], [], [41]],
  met: [10, 20, 30, 40],
  hits: [[[1, 2], [3]], [], [[]], [[4]]],
});
const of = (source, more = {}) => evaluate({ fileList, ...more }, source);
const near = (values) => values.map((x) => (Array.isArray(x) ? near(x) : x === null ? x : expect.closeTo(x, 9)));

// prettier-ignore
test.each([
  ['Jet.map(j => { const a = j.pt / 10, [b] = [a + 1]; return a * b; })', [[30, 12, 56], [], [6], [20, 20]]],
  ['(() => { const met = 1; return met; })() + met', [11, 21, 31, 41]],
  ['(x => { const unused = Sum(Jet_pt * Muon_pt), f = y => y + later, later = 2; return f(x); })(met)', [12, 22, 32, 42]],
  ['(x => { if (x < 15) return 1; else if (x < 25) { const y = 2; return y; } return 3; })(met)', [1, 2, 3, 3]],
  ['((x, { factor } = { factor: 2 }) => x * factor)(met)', [20, 40, 60, 80]],
  ['zip(Jet, Reverse(Jet_pt)).map(([j, pt]) => j.pt - pt)', [[-20, 0, 20], [], [0], [0, 0]]],
  ['hits.flat()', [[1, 2, 3], [], [], [4]]],
  ['combinations(Jet_pt, 2).flat()', [[50, 30, 50, 70, 30, 70], [], [], [40, 40]]],
  ['Muon.flatMap(m => Jet.filter(j => j.pt > m.pt)).pt', [[50, 30, 70, 50, 70], [], [], []]],
  ['Jet.flatMap((j, i) => range(i)).at(-1)', [1, null, null, 0]],
  ['[Jet.count(j => j.pt > 35), Jet_pt.count(40), Jet_eta.count()]', [[2, 0, 2], [0, 0, 0], [0, 0, 1], [2, 2, 2]]],
  ['Jet.filter(j => j.pt != 50).findIndex(j => j.pt > 35)', [1, null, null, 0]],
  ['Jet_pt.at([-1, 1, -3])', [[70, 30, 50], [null, null, null], [20, null, null], [40, 40, null]]],
  ['Jet_pt.reduce((sum, x) => sum / 2 + x, met)', [98.75, 20, 35, 70]],
  ['Jet_pt.reduce((a, b, i) => a - i * b)', [-120, null, 20, 0]],
  ['Jet.reduce((any, j) => any || j.pt > 45, false)', [true, false, false, false]],
  ['Jet.reduce((sum, j) => sum + Muon[j.idx].pt, 0)', [null, 0, null, null]],
  ['Jet.reduce((sum, j) => (sum ?? -1) + Muon[1 - j.idx].pt, 0)', [null, 0, null, 40]],
  ['Jet_pt.reduce((a, x) => Muon_pt.reduce((b, y) => b + a + y, x), 0)', [743, 0, 20, 162]],
  ['combinations(Jet, 2).map(t => Sum(t.pt))', [[80, 120, 100], [], [], [80]]],
  ['combinations(Jet, 2).map(t => t[ArgMin(t.pt)].idx)', [[1, 0, 1], [], [], [0]]],
  ['combinations(Jet_pt, 2)[0] / 10', [[5, 3], null, null, [4, 4]]],
  ['concat(combinations(Jet, 3)[0], Muon).pt', [[50, 30, 70, 10, 49], null, null, null]],
  ['match(Jet, Muon, (j, m) => abs(j.pt - m.pt), 100).pt', [[49, 10, null], [], [null], [41, null]]],
  ['match(Jet, Muon, (j, m) => abs(j.pt - m.pt), 20).pt', [[49, null, null], [], [null], [41, null]]],
  ['match(Muon, Jet, (m, j) => j.eta < 0 ? 0 : NaN).idx', [[2, null], [null, null], [], [1]]],
  ['input.entry', [0, 1, 2, 3]],
])('%s', async (source, expected) => expect(await of(source)).toEqual(expected));

test('four-vectors have a transverse mass and energy, products, angles and rest frames', async () => {
  const vector = (px, py, pz, energy) => `({ px: ${px}, py: ${py}, pz: ${pz} * sign(met), energy: ${energy} }).p4`;
  const defineConfig = { a: vector(3, 0, 4, 13), b: vector(0, 0, 3, 5), c: vector(0, 3, 0, 1) };
  const first = async (source) => (await of(source, { defineConfig }))[0];
  expect(await first('[a.mass2, a.mt, a.et, a.beta, a.dot(b), a.angle(b), c.mass2, c.mt]')).toEqual(
    near([144, Math.sqrt(153), 7.8, 5 / 13, 53, Math.acos(0.8), -8, 1]),
  );
  // The frame has γ = 5/4 and βγ = 3/4.
  expect(await first('(r => [r.px, r.pz, r.energy, r.mass])(a.inRestFrameOf(b))')).toEqual(near([3, -4.75, 13.25, 12]));
  expect(await first('a.inRestFrameOf(c).energy')).toBeNull();
  expect(await of('Jet.p4.reduce((sum, p) => sum + p).mass')).toEqual(
    near(await of('Jet.length ? Jet.p4.sum().mass : Jet[0].pt')),
  );
});

test('rounding takes no quantity out of its range', async () => {
  const count = 400;
  const column = (valueOf) => Array.from({ length: count }, (_, i) => valueOf(i));
  const file = eventsFile({
    g_pt: column((i) => 1 + 7.3 * i),
    g_eta: column((i) => (i - 200) / 9),
    g_phi: column(Math.sin),
  });
  const checks = [
    's.mass == 0',
    's.beta <= 1',
    'g.p4.beta <= 1',
    'abs(g.p4.angle(s)) < 1e-12',
    'abs(s.rapidity - g.eta) < 1e-9',
    'abs(s.mt / s.pt - 1) < 1e-12',
    's.et <= s.energy',
  ];
  const rows = await evaluate({ fileList: file, defineConfig: { s: 'g.p4 + g.p4 * 0.3' } }, `[${checks}]`);
  expect(checks.filter((_, index) => rows.some((row) => !row[index]))).toEqual([]);
});

test('input.file is the path', async () => expect(new Set(await of('input.file'))).toEqual(new Set([fileList])));

test("a new name is the user's wherever the user has it", async () => {
  const defineConfig = {
    zip: '(a, b) => a + 2 * b',
    input: '({ entry: 7 })',
    match: 'match(Jet, Muon, (j, m) => 0).pt',
  };
  expect(await of('[zip(met, 1), input.entry, match[0]]', { defineConfig })).toEqual([
    [12, 7, 10],
    [22, 7, null],
    [32, 7, null],
    [42, 7, 41],
  ]);
});

// What is typed, what the message says, and what one then types.
// prettier-ignore
test.each([
  ['Jet.map(j => { pt: j.pt }).pt', 'object after => in brackets', 'Jet.map(j => ({ pt: j.pt })).pt'],
  ['Jet.map(j => { ...j, x: 1 }).x', 'object after => in brackets', 'Jet.map(j => ({ ...j, x: 1 })).x'],
  ['Jet.map(j => { j.pt })', 'Put "return" before', 'Jet.map(j => { return j.pt })'],
  ['Jet.map(j => { const a = 1; a = 2; return a })', 'another name', 'Jet.map(j => { const a = 1; const b = 2; return b })'],
  ['Jet.map(j => { const a = j.pt })', 'End it with "return"', 'Jet.map(j => { const a = j.pt; return a })'],
  ['Jet.map(j => { const met = met * 2; return met })', 'give the local another name', 'Jet.map(j => { const m = met * 2; return m })'],
  ['Jet.map(j => { const a = 1 return a })', 'end each declaration with ";"', 'Jet.map(j => { const a = 1; return a })'],
  ['Jet.map(j => { auto a = 1; return a })', 'Write const', 'Jet.map(j => { const a = 1; return a })'],
  ['Jet.map(j => { let a; return 1 })', 'const x = condition', 'Jet.map(j => { const x = met > 1 ? 1 : 2; return 1 })'],
  ['(x => { for (const j of Jet) x; return x })(1)', 'use .map', '(x => Jet.sum(j => x))(1)'],
  ['const a = 1; a', '(() => { const a = 1; return a; })()', '(() => { const a = 1; return a; })()'],
  ['hits.flat(2)', '.flat().flat()', 'hits.flat().flat()'],
  ['Jet_pt.indexOf(40)', '.findIndex(x => x == value)', 'Jet_pt.findIndex(x => x == 40)'],
  ['Jet.reduce((a, b) => a.pt > b.pt ? a : b).pt', '.maxBy(f)', 'Jet.maxBy(j => j.pt).pt'],
  ['Jet[0].p4.Mt()', 'Write .mt,', 'Jet[0].p4.mt'],
  ['Jet[0].p4.Boost(Jet[1].p4).pt', '.inRestFrameOf(q)', 'Jet[0].p4.inRestFrameOf(Jet[1].p4).pt'],
  ['Jet[0].mt', '".p4.mt"', 'Jet[0].p4.mt'],
  ['combinations(Jet, 2).map((a, b) => a.pt)', '([a, b]) =>', 'combinations(Jet, 2).map(([a, b]) => a.pt)'],
])('%s is refused with advice that works', async (source, advice, mended) => {
  await expect(of(source)).rejects.toThrow(advice);
  expect(await of(mended)).toHaveLength(4);
});

test('zip stops on arrays of unequal length', () =>
  expect(of('zip(Jet, Muon).length')).rejects.toThrow('unequal length'));
