import fc from 'fast-check';
import { EventloomError } from '../../../core/errors.js';
import { binning, category, compound, correction, dice, document, formula, setOf, single } from './builders.js';
import { randomCorrections } from './random-trees.js';

const valueOf = (text, x = 3) => single(formula(text, ['x'], [7])).bind()(x);

describe('formulas', () => {
  test('a window is open below and closed above', () => {
    expect([20, 25, 30, 31].map((x) => valueOf('(x>20&&x<=30)*0.84', x))).toEqual([0, 0.84, 0.84, 0]);
  });

  test.each([
    ['1+2*x', 7],
    ['x-1-1', 1],
    ['2^x^2', 512],
    ['-x^2', 9],
    ['0-x^2', -9],
    ['2^-x', 0.125],
    ['x--2', 5],
    ['[0]/2 + x[0]', 6.5],
    ['1E+1 + .5', 10.5],
    ['x > 1 || 0 && 0', 1],
    ['pow(x, 2) + 2', 11],
    ['max(x, 0/0)', 3],
  ])('%s', (text, value) => expect(valueOf(text)).toBe(value));

  test.each([
    ['TMath::Log(x)', /character 1, but has "TMath::Log\(x\)"\n.*Did you mean "log"/],
    ['2x', /needs an operator at character 2/],
    ['(x', /needs "\)" at character 3, but has its end/],
    ['', /needs a number/],
    ['max(x)', /needs ","/],
    ['y', /uses 2 variables, but 1 are listed/],
    ['[1]', /uses 2 parameters, but 1 are given/],
  ])('refuses %j', (text, message) => expect(() => valueOf(text)).toThrow(message));

  test('limits are refused at once, and long sums below them work', () => {
    expect(() => valueOf(`${'('.repeat(5000)}x${')'.repeat(5000)}`)).toThrow(/nested more than 100/);
    expect(() => valueOf(`${'-'.repeat(5000)}x`)).toThrow(/nested more than 100/);
    expect(() => valueOf(`${'x^'.repeat(5000)}x`)).toThrow(/nested more than 100/);
    expect(() => valueOf(`${'x+'.repeat(30_000)}x`)).toThrow(/longer than 50000/);
    expect(valueOf(`${'x+'.repeat(20_000)}x`)).toBe(60_003);
  });

  test('a mutated formula gives a number or a plain error', () => {
    const valid = 'max(0.0001,[0]*pow(log10(x),2)+(x>=5&&x<9)*exp(-x/2.e1))';
    const piece = fc.oneof(
      fc.string({ maxLength: 3 }),
      fc.constantFrom('(', ')', '[', '-', '^', 'e', 'x[', '`', '9'.repeat(400)),
    );
    const mutation = fc.tuple(fc.nat(valid.length), fc.nat(4), piece);
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.array(mutation, { minLength: 1, maxLength: 3 }), (mutations) => {
        const text = mutations.reduce(
          (now, [at, cut, insert]) => now.slice(0, at) + insert + now.slice(at + cut),
          valid,
        );
        try {
          outcomes.add(typeof valueOf(text));
        } catch (error) {
          if (!(error instanceof EventloomError)) throw error;
          outcomes.add('refused');
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
    expect(outcomes).toEqual(new Set(['number', 'refused']));
  });
});

describe('binnings', () => {
  const at = (edges, flow, xs) => xs.map((x) => single(binning('x', edges, [1, 2, 3], flow)).bind()(x));

  test.each([[[0, 1, 2, 3]], [{ n: 3, low: 0, high: 3 }]])('flow modes with edges %j', (edges) => {
    expect(at(edges, 'clamp', [-5, 0, 1, 2.5, 3])).toEqual([1, 1, 2, 3, 3]);
    expect(at(edges, 'wrap', [-0.5, 3, 4.5, -1e-20])).toEqual([3, 1, 2, 3]);
    expect(at(edges, 9, [-0.1, 0, 3, NaN])).toEqual([9, 1, 9, 9]);
    expect(() => at(edges, 'error', [3])).toThrow('The correction "c" covers [0, 3), but got x = 3');
    expect(() => at(edges, 'wrap', [NaN])).toThrow('x = NaN');
  });

  test('infinite edges, quoted and bare', () => {
    expect(at(['-inf', 0, 1, 'inf'], 'error', [-1e300, 0, 1e300])).toEqual([1, 2, 3]);
    expect(at([-Infinity, 0, 1, Infinity], 'error', [-1e300, 0, 1e300])).toEqual([1, 2, 3]);
  });

  test('a value on an edge, or next to one, finds its bin among any edges', () => {
    const { integer, real, pick, times } = dice(3);
    for (let round = 0; round < 200; round++) {
      const widest = pick([0, 1, 3, 12]);
      let edge = pick([0, real(-100, 100), 1e9]);
      const edges = times(integer(5, 40), () => (edge += 0.1 * 10 ** real(0, widest)));
      if (round % 2) [edges[0], edges[edges.length - 1]] = [-Infinity, Infinity];
      const bins = times(edges.length - 1, (i) => i);
      const evaluate = single(binning('x', edges, bins, -1)).bind();
      const xs = edges.flatMap((x) => [x, x * (1 - 2 ** -53), x * (1 + 2 ** -52), x + real(-1, 1)]).concat(1e300, NaN);
      expect(xs.map((x) => evaluate(x))).toEqual(
        xs.map((x) => bins.findIndex((i) => edges[i] <= x && x < edges[i + 1])),
      );
    }
  });

  test('thousands of formulas that differ in their numbers share their code', () => {
    const { times } = dice(1);
    const content = times(5000, (i) => formula(`${i + 0.5}+x*0.25`));
    const evaluate = single(
      binning(
        'x',
        times(5001, (i) => i),
        content,
      ),
    ).bind();
    expect(evaluate(4000)).toBe(5000.5);
    expect(String(evaluate).length).toBeLessThan(1500);
  });
});

describe('categories', () => {
  const inputs = { x: 'real', syst: 'string' };
  const patchy = single(
    binning('x', [0, 1, 2], [category('syst', { nom: 1, up: 2 }), category('syst', { nom: 3 })]),
    inputs,
  );

  test('a constant that no bin knows is refused before any value is seen', () => {
    expect(() => patchy.bind([undefined, 'upp'])).toThrow(/"c" has no entry for syst = "upp"\n.*Did you mean "up"/);
  });

  test('a constant that one bin lacks fails only there', () => {
    const up = patchy.bind([undefined, 'up']);
    expect(up(0.5)).toBe(2);
    expect(() => up(1.5)).toThrow('no entry for syst = "up"');
  });

  test('an int input takes whole numbers only', () => {
    const flavour = single(
      category('n', [
        [5, 0.9],
        [0, 1.1],
      ]),
      { n: 'int' },
    ).bind();
    expect([flavour(5), flavour(0)]).toEqual([0.9, 1.1]);
    expect(() => flavour(4)).toThrow(/no entry for n = 4/);
    expect(() => flavour(4.5)).toThrow(/"c" needs a whole number.*n = 4.5/);
  });
});

test('a compound correction feeds each step the updated input', () => {
  const steps = [correction('double', { x: 'real' }, 2), correction('tenth', { x: 'real' }, formula('x/10'))];
  const set = setOf(document(steps, [compound('both', { x: 'real' }, ['double', 'tenth'], { inputs_update: ['x'] })]));
  expect(set.get('both').bind()(30)).toBe(12);
});

describe('damaged files', () => {
  test.each([
    [binning('x', [0, 2, 1], [1, 2]), 'test.json: c.data.edges: edges must increase, but 1 follows 2'],
    [binning('x', [0, 1, 2], [1]), 'c.data.content: has 1 entries for 2 bins'],
    [binning('x', { n: 1e12, low: 0, high: 1 }, [1]), 'for 1000000000000 bins'],
    [binning('xx', [0, 1], [1]), 'Did you mean "x"?'],
    [binning('x', [0, 1], [1], 'clmp'), 'Did you mean "clamp"?'],
    [binning('x', [0, 1], [null]), 'c.data.content[0]: expected a number, found null'],
    [binning('x', [0, 1], ['1,5']), 'expected a number, found "1,5"'],
    [category('x', { a: 1 }), '"x" is real'],
    [{ nodetype: 'formularef', index: 0, parameters: [] }, 'there is no generic formula 0'],
    [
      dice(1)
        .times(100, () => 0)
        .reduce((inner) => binning('x', [0, 1], [inner]), 1),
      'nested more than 64',
    ],
  ])('case %#', (data, message) => expect(() => single(data)).toThrow(message));

  test('other documents and names', () => {
    expect(() => setOf({ 1: [[1, 2]] })).toThrow('not a correctionlib file');
    expect(() => setOf({ schema_version: 1 })).toThrow('expected 2');
    expect(() => setOf(document([correction('muonId', {}, 1)])).get('muonID')).toThrow('Did you mean "muonId"?');
  });

  test('any value anywhere in a document gives a result or a plain error', () => {
    const { json, points } = randomCorrections(7, 16);
    const { pick } = dice(7);
    const slots = [];
    const collect = (parent) => {
      for (const [key, child] of Object.entries(parent)) {
        slots.push([parent, key]);
        if (typeof child === 'object' && child !== null) collect(child);
      }
    };
    let refused = 0;
    for (const target of [...json.corrections.slice(0, 16), ...json.compound_corrections.slice(0, 3)]) {
      slots.length = 0;
      collect(target);
      const { name } = target;
      for (let i = 0; i < 40; i++) {
        const [parent, key] = pick(slots);
        const original = parent[key];
        parent[key] = pick([undefined, null, -1, 0, 1e300, NaN, 'a', 's', 'clamp', [], {}, [[]], true]);
        try {
          setOf(json).get(name).bind()(...points[name][i]);
        } catch (error) {
          if (!(error instanceof EventloomError)) throw error;
          refused++;
        }
        parent[key] = original;
      }
    }
    expect(refused).toBeGreaterThan(300);
  });
});

test('no text of a file or a constant becomes code', () => {
  const marker = 'globalThis.injected = 1';
  for (const text of [`"); ${marker}; ("`, `'; ${marker}; '`, `\${${marker}}`, `*/ ${marker} /*`, `\n${marker}\n`]) {
    const data = category(text, [[text, formula('x*2', [`${text}2`])]]);
    const tested = setOf(document([correction(text, { [text]: 'string', [`${text}2`]: 'real' }, data)])).get(text);
    expect([tested.bind()(text, 2), tested.bind([text])(2)]).toEqual([4, 4]);
    expect(String(tested.bind())).not.toContain('injected');
    expect(() => valueOf(`x${text}`)).toThrow('the formula needs');
  }
  expect(() => valueOf('constructor(x)')).toThrow('the formula needs');
  expect(globalThis.injected).toBeUndefined();
});
