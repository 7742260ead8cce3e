// Corrections as the kernels compute them, against their evaluators, which are tested against correctionlib.
import { Frame } from '../../../core/frame/frame.js';
import { functionOf } from '../../../plugins/correction/correction-calls.js';
import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';
import { binning, correction, document, formula, setOf } from './builders.js';
import { randomCorrections } from './random-trees.js';

const attempt = (compute) => {
  try {
    return compute();
  } catch {
    return undefined;
  }
};

/** A manager that defines these functions. */
const defining = (functions, book = () => {}) =>
  class {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    initialize() {
      for (const [name, declaration] of Object.entries(functions)) this.frame.defineFunction(name, declaration);
    }

    book() {
      book(this.frame);
    }
  };

test.each([1, 2, 3])('random corrections, seed %i', async (seed) => {
  const { json, points } = randomCorrections(seed, 120);
  const rows = [...points.tree0, ...points.tree1, [NaN, '', Infinity, 0, -Infinity, 0], [Infinity, '', NaN, 1, 0, 0]];
  const fileList = eventsFile({
    entry: rows.map((_, entry) => entry),
    ...Object.fromEntries(
      ['a', '', 'b', 'n:int32', 'c', 'id'].flatMap((key, i) => (key ? [[key, rows.map((row) => row[i])]] : [])),
    ),
  });
  const set = setOf(json);
  const usable = Object.keys(points).filter((name) => attempt(() => set.get(name).bind([undefined, 'up'])));
  const inlined = new Set();
  const functions = usable.map((name, index) => {
    const declaration = functionOf(set.get(name));
    const inline = (constants) => (algebra, inputs) => {
      const result = declaration.inline(constants)(algebra, inputs);
      if (result !== undefined) inlined.add(name);
      return result;
    };
    return [`f${index}`, { ...declaration, inline }];
  });
  let booked;
  const book = (frame) => {
    booked = usable.map((_, index) => {
      const call = `f${index}(a, "up", b, n, c, id)`;
      return frame.accumulate({
        selection: [`${call} != 0.123456`],
        lenient: true,
        inputs: ['entry', call],
        create: () => ({}),
        fill: (found, { columns: [entries, results] }) =>
          entries.values.forEach((entry, k) => (found[entry] = results.values[k])),
        merge: (total, part) => void Object.assign(total, part),
      });
    });
  };
  await analyze({ fileList }, defining(Object.fromEntries(functions), book));

  const differences = usable.flatMap((name, index) => {
    const [evaluator, found] = [set.get(name).bind([undefined, 'up']), booked[index].get()];
    return rows.flatMap(([a, , ...rest], entry) => {
      const [got, want] = [found[entry], attempt(() => evaluator(a, ...rest))];
      const isClose = Math.abs(got - want) <= 1e-9 * Math.max(1, Math.abs(want));
      return isClose || Object.is(got, want) ? [] : [{ name, entry, got, want }];
    });
  });
  expect(differences.slice(0, 5)).toEqual([]);
  expect(inlined.size).toBeGreaterThan(25);
});

test('bins of formulas, each with edges of its own', async () => {
  const line = (slope) => formula('[0] * x', ['pt'], [slope]);
  const data = binning(
    'eta',
    [0, 1, 2],
    [binning('pt', [10, 20], [line(1)], 'clamp'), binning('pt', [10, 15, 30], [line(2), 7], 'error')],
    -1,
  );
  const f = functionOf(setOf(document([correction('sf', { eta: 'real', pt: 'real' }, data)])).get('sf'));
  const run = (eta, pt) =>
    evaluate({ fileList: eventsFile({ eta, pt }) }, 'f(eta, pt)', { managers: [defining({ f })] });
  expect(await run([0, 0.5, 1, 1.5, 2], [5, 50, 10, 15, 10])).toEqual([5, 50, 20, 7, -1]);
  await expect(run([0, 1], [30, 30])).rejects.toThrow(/covers \[10, 30\), but got pt = 30[^]*entry 1/);
});

test('a variation stays one where its table happens to be the nominal one', async () => {
  const flat = { parameters: [{ name: 'kind', type: 'string' }], bind: () => () => 2, inline: () => () => 2 };
  const weightConfig = [{ name: 'sf', value: 'flat("nominal")', up: 'flat("up")' }];
  const histogramConfig = [{ name: 'x', variable: 'x', edges: [0, 1] }];
  const { values } = await analyze(
    { fileList: eventsFile({ x: [0.5] }), weightConfig, histogramConfig },
    defining({ flat }),
  );
  expect(values('x_sfUp')).toEqual([0, 2, 0]);
});
