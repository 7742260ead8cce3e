import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[50, 30, 70], [], [20], [40, 40]],
  Jet_eta: [[0, 2, -1], [], [0.5], [1, -1]],
  Jet_phi: [[0, 3, -3], [], [1], [0, Math.PI]],
  Jet_mass: [[0, 0, 0], [], [5], [0, 0]],
  'Jet_id:int32': [[6, 2, 0], [], [4], [6, 6]],
  Muon_pt: [[10], [25, 15], [], [5]],
  Muon_eta: [[0], [0, 0], [], [1]],
  Muon_phi: [[0.3], [0, Math.PI], [], [0]],
  'Muon_charge:int32': [[1], [1, -1], [], [-1]],
  MET_pt: [10, 20, 30, 40],
  MET_phi: [0, 1, 2, 3],
  flag: [true, false, true, false],
  'bits:uint32': [0x80000001, 1, 2, 0xffffffff],
  'event:uint64': [2n ** 63n + 1n, 2n ** 53n + 1n, 2n ** 53n, 7n],
  channel: ['ee', 'mm', 'ee', ''],
  hits: [[[1, 2], [3]], [], [[]], [[4]]],
  'odd#name': [1, 2, 3, 4],
});
const of = (source, more = {}) => evaluate({ fileList, ...more }, source);
const near = (values) => values.map((x) => (Array.isArray(x) ? near(x) : x === null ? x : expect.closeTo(x, 9)));

describe('values that can be worked out by hand', () => {
  test.each([
    ['7 / 2 + MET_pt % 3', [4.5, 5.5, 3.5, 4.5]],
    ['flag + flag', [2, 0, 2, 0]],
    ['(MET_pt > 20 && MET_pt <= 30) * 0.84', [0, 0, 0.84, 0]],
    ['flag ? MET.pt : -MET.pt', [10, -20, 30, -40]],
    ['max(MET_pt, 25, 1) ** 2', [625, 625, 900, 1600]],
    ['col("odd#name")', [1, 2, 3, 4]],
    ['channel == "ee"', [true, false, true, false]],
    ['bits & 0x80000000', [2 ** 31, 0, 0, 2 ** 31]],
    ['event', [2n ** 63n + 1n, 2n ** 53n + 1n, 2n ** 53n, 7n]],
    ['event % 2', [1, 1, 0, 1]],
    ['event == 9007199254740993', [false, true, false, false]],
    ['(event >> 53) & 1', [0n, 1n, 1n, 0n]],
    ['Jet_pt[abs(Jet_eta) < 1]', [[50], [], [20], []]],
    ['Jet_pt - MET_pt', [[40, 20, 60], [], [-10], [0, 0]]],
    ['Jet[Argsort(Jet_pt)].idx', [[1, 0, 2], [], [0], [0, 1]]],
    ['Where(Jet_id & 2, Jet_pt, 0)', [[50, 30, 0], [], [0], [40, 40]]],
    ['Take(Jet_pt, -1)', [[70], [null], [20], [40]]],
    [
      '[Sum(Jet_pt), Max(Jet_pt), Mean(Jet_pt), ArgMin(Jet_pt), Jet_pt.size()]',
      [
        [150, 70, 50, 1, 3],
        [0, null, 0, null, 0],
        [20, 20, 20, 0, 1],
        [80, 40, 40, 0, 2],
      ],
    ],
    [
      '[Any(Jet_pt > 45), All(Jet_pt > 25)]',
      [
        [true, true],
        [false, true],
        [false, false],
        [false, true],
      ],
    ],
    ['Jet.filter(j => j.pt > 25).sortBy(j => -j.pt).idx', [[2, 0, 1], [], [], [0, 1]]],
    ['Jet.maxBy(j => j.pt).eta', [-1, null, 0.5, 1]],
    ['Jet.find(j => j.id < 5).pt', [30, null, 20, null]],
    ['Jet.slice(1).pt', [[30, 70], [], [], [40]]],
    ['Jet.map((j, i) => j.pt * i)', [[0, 30, 140], [], [0], [0, 40]]],
    ['Jet.stddev(j => j.pt)', [20, null, 0, 0]],
    ['Jet.product(j => j.id)', [0, 1, 4, 36]],
    ['Jet.map(j => ({ ...j, pt: 2 * j.pt })).filter(j => j.pt > 90).eta', [[0, -1], [], [], []]],
    ['Jet.map(j => Muon.filter(m => m.pt * 4 < j.pt).length)', [[1, 0, 1], [], [0], [1, 1]]],
    ['combinations(Jet, 2).map(([a, b]) => 10 * a.idx + b.idx)', [[1, 2, 12], [], [], [1]]],
    ['permutations(Jet, 2).map(t => 10 * t[0].idx + t[1].idx)', [[1, 2, 10, 12, 20, 21], [], [], [1, 10]]],
    ['cartesian(Muon, Jet).map(([m, j]) => m.pt + j.pt)', [[60, 40, 80], [], [], [45, 45]]],
    ['concat(Muon, Jet).filter(o => o.pt > 22).idx', [[1, 2, 3], [0], [], [1, 2]]],
    ['combinations(Jet, 2).map(t => t.max(j => j.pt))', [[50, 70, 70], [], [], [40]]],
    ['(flag ? Jet : []).pt', [[50, 30, 70], [], [20], []]],
    ['floor(MET_pt / 10) & 2 ** 0', [1, 0, 1, 0]],
    ['hits.map(h => h.sum())', [[3, 3], [], [0], [4]]],
    ['hits[hits > 1]', [[[2], [3]], [], [[]], [[4]]]],
    ['Jet_pt[Where(Jet_eta > 0, Jet_pt > 25, 0)]', [[30], [], [], [40]]],
    ['Jet_pt[(Jet_pt > Muon[1].pt) ?? 1]', [[50, 30, 70], [], [20], [40, 40]]],
    ['hits * 2', [[[2, 4], [6]], [], [[]], [[8]]]],
    ['[11, 20].includes(MET_pt)', [false, true, false, false]],
    ['has("Tau_pt") ? Sum(Tau_pt) : -1', [-1, -1, -1, -1]],
  ])('%s', async (source, expected) => expect(await of(source)).toEqual(expected));

  test.each([
    ['(Muon[0].p4 + Muon[1].p4).mass', [null, 2 * Math.sqrt(25 * 15), null, null]],
    ['InvariantMass(Jet_pt, Jet_eta, Jet_phi, Jet_mass) * (nJet != 3)', [0, 0, 5, 80 * Math.cosh(1)]],
    ['(2 * MET.p4 - MET.p4).px', [10, 20 * Math.cos(1), 30 * Math.cos(2), 40 * Math.cos(3)]],
    ['({ px: 3, py: 0, pz: MET_pt, E: 50, pt: 3, phi: 0 }).p4.pz', [10, 20, 30, 40]],
    ['deltaPhi(MET, { px: 0, py: 2 })', [0, 1, 2, 3].map((phi) => phi - Math.PI / 2)],
    ['deltaPhi(Jet[1], Jet[2])', [6 - 2 * Math.PI, null, null, null]],
    ['DeltaPhi(3, -3) + 0 * MET_pt', Array(4).fill(2 * Math.PI - 6)],
    ['deltaR(Jet[0], Muon[0].p4)', [0.3, null, null, 0]],
    ['Muon.map(m => m.p4).sum().pt', [10, 10, 0, 5]],
  ])('%s', async (source, expected) => expect(await of(source)).toEqual(near(expected)));
});

describe('missing values', () => {
  test.each([
    ['Jet[1].pt', [30, null, null, 40]],
    ['Jet_pt[-1]', [null, null, null, null]],
    ['abs(Jet[1].pt) + 1', [31, null, null, 41]],
    ['Jet[1].pt ?? Muon[0].pt ?? 0', [30, 25, 0, 40]],
    ['Jet[1].pt > 35 || flag', [true, null, true, true]],
    ['Jet[1].pt > 35 && flag', [false, false, null, false]],
    ['!(Jet[1].pt > 35)', [true, null, null, false]],
    ['Jet.filter(j => j.pt > Muon[0].pt).length', [3, 0, 0, 2]],
    [
      'Jet_pt[[0, 2]]',
      [
        [50, 70],
        [null, null],
        [20, null],
        [40, null],
      ],
    ],
  ])('%s', async (source, expected) => expect(await of(source)).toEqual(expected));

  test('a missing cut fails, and so does its negation', async () => {
    for (const [cut, passing] of [
      ['Jet[1].pt > 35', [40]],
      ['!(Jet[1].pt > 35)', [10]],
    ]) {
      expect(await of('MET_pt', { cutflowConfig: [{ name: 'cut', cut }] })).toEqual(passing);
    }
  });
});

describe('faults in an event', () => {
  test('unequal lengths name the expression and the event', async () => {
    await expect(of('Jet_pt + Muon_pt')).rejects.toThrow(
      /expression:1:1: Arrays of unequal length: 3 and 1.*entry 0 \(event 9223372036854775809\) of .*events\.root/s,
    );
  });

  test('a condition or a cut protects what it guards', async () => {
    expect(await of('nJet == nMuon ? Sum(Jet_pt + Muon_pt) : -1')).toEqual([-1, -1, -1, -1]);
    expect(await of('Jet_pt + Muon_pt', { cutflowConfig: [{ name: 'equal', cut: 'nJet == nMuon' }] })).toEqual([]);
  });
});

describe('what is refused before any event is read', () => {
  test.each([
    ['Jet_ptt', /Did you mean "Jet_pt"/],
    ['1 + Jet[0].ptt', /expression:1:5: .*There is no field "ptt".*Did you mean "pt"/s],
    ['Jet[0].p4.M', /Did you mean "mass"/],
    ['Jet[0] + 1', /must be a number, but this is an object/],
    ['Jet.fliter(j => j.pt)', /Did you mean "filter"/],
    ['flag and flag', /Write && for "and"/],
    ['MET_pt > 2.f', /Write 2\. for 2\.f/],
    ['TMath::Abs(MET_pt)', /Write abs for TMath::Abs/],
    ['10 < MET_pt < 30', /Comparisons do not chain/],
    ['(Jet_pt > 10) & Jet_id', /Write &&/],
    ['nJet & 2 == 2', /Write \(a & b\) == c/],
    ['MET_pt ^ 2', /Write a \*\* b/],
    ['nJet ^ 2', /Write a \*\* b/],
    ['MET_pt / (nJet || 1)', /gives true or false here/],
    ['flag && 0.5', /gives true or false here/],
    ['Jet_pt[Jet_id & 2]', /Write x\[\(a & b\) != 0\]/],
    ['max(...Jet_pt)', /Write Max\(x\)/],
    ['nJet // 2', /floor\(a \/ b\)/],
    ['MET_pt > 0,5', /decimal point/],
    ['nJet = 2', /write == rather than =/],
    ['True', /Write true/],
    ['channel == “ee”', /straight quotes/],
    ['combinations(Jet, 2).map((a, b) => a.pt)', /\(\[a, b\]\)/],
    ['(f => f(f))(f => f(f))', /too deep/],
    ['('.repeat(300) + '1' + ')'.repeat(300), /nested more than 200/],
  ])('%s', (source, message) =>
    expect(of(source)).rejects.toMatchObject({ exitStatus: 2, message: expect.stringMatching(message) }),
  );

  test('parenthesised conditions may be joined with &', async () => {
    expect(await of('(MET_pt > 10) & (MET_pt < 30)')).toEqual([false, true, false, false]);
  });
});

describe('a config is data', () => {
  test.each([
    'process.exit(3)',
    'globalThis',
    'this',
    'import("fs")',
    'new Function("return 1")()',
    'Jet.constructor',
    'Jet[0].__proto__',
    'abs.constructor("return 1")()',
    'Math.constructor',
    'Jet.toString()',
    'sample.constructor',
    '`${MET_pt}`',
    '(() => { throw 1; })()',
  ])('%s is refused', (source) => expect(of(source)).rejects.toMatchObject({ exitStatus: 2 }));

  test('names and texts never become code', async () => {
    const hostile = '"; globalThis.hacked = 1; /* \\ \n */ `${1}` //';
    const file = eventsFile({ [hostile.replaceAll(':', '')]: [1, 2], text: [hostile, 'other'] });
    const quoted = JSON.stringify(hostile);
    expect(await evaluate({ fileList: file }, `text == ${quoted} ? col(${quoted}) : -1`)).toEqual([1, -1]);
    expect(globalThis.hacked).toBeUndefined();
  });
});

describe('definitions', () => {
  test('come in any order, and may be functions', async () => {
    const defineConfig = {
      total: 'hard.sum(j => twice(j.pt))',
      hard: 'Jet.filter(isHard)',
      isHard: 'j => j.pt > 45',
      twice: 'x => 2 * x',
    };
    expect(await of('total', { defineConfig })).toEqual([240, 0, 0, 0]);
  });

  test('may be named like a function, unless they are one', async () => {
    expect(await of('abs', { defineConfig: { abs: 'abs(-MET_pt)' } })).toEqual([10, 20, 30, 40]);
    await expect(of('1', { defineConfig: { deltaR: '(a, b) => 0' } })).rejects.toThrow('already a function "deltaR"');
  });

  test('add fields to a collection', async () => {
    expect(await of('Jet.filter(j => j.pt > 45).half', { defineConfig: { Jet_half: 'Jet_pt / 2' } })).toEqual([
      [25, 35],
      [],
      [],
      [],
    ]);
  });

  test('a redefinition reaches the collection, and starts from the old value', async () => {
    expect(await of('Jet.sum(j => j.pt)', { redefineConfig: { Jet_pt: 'Jet_pt + 1' } })).toEqual([153, 0, 21, 82]);
  });

  test('a field of another length is an error, not the next event', async () => {
    await expect(of('Jet.map(j => j.other)', { defineConfig: { Jet_other: 'Muon_pt' } })).rejects.toThrow(
      /have 3 and 1 elements/,
    );
  });

  test('a cycle is spelt out, even if nothing uses it', async () => {
    await expect(of('1', { defineConfig: { a: 'b + 1', b: 'c', c: 'a' } })).rejects.toThrow('a -> b -> c -> a');
  });
});
