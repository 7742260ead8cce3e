import { Frame } from '../../../core/frame/frame.js';
import { analyze } from '../../support/analysis.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({ x: [1, 2, 3, 4], Jet_pt: [[10, 20], [], [30], [40, 50, 60]] });
const declaring = (declare) =>
  class Declaring {
    static inject = [Frame];
    constructor(frame) {
      this.initialize = () => declare(frame);
    }
  };
const withFrame = (declare, source, config = {}, variation = undefined) =>
  evaluate({ fileList, ...config }, source, { managers: [declaring(declare)], variation });

describe('a batch function', () => {
  const doubling =
    (calls, more = {}) =>
    (frame) =>
      frame.defineBatch({
        outputs: { y: 'float64' },
        inputs: ['x'],
        run: async ({ columns: [{ values }] }) => {
          calls.push([...values]);
          return [{ values: values.map((value) => 2 * value) }];
        },
        ...more,
      });

  test('sees only the events that reach it and pass its condition', async () => {
    const calls = [];
    const config = { cutflowConfig: [{ name: 'cut', cut: 'x > 1' }] };
    expect(await withFrame(doubling(calls, { when: 'x < 4', otherwise: -1 }), 'y', config)).toEqual([4, 6, -1]);
    expect(calls).toEqual([[2, 3]]);
  });

  test('is run again for a variation only on what is new to it', async () => {
    const calls = [];
    const config = {
      cutflowConfig: [{ name: 'cut', cut: 'Sum(Jet_pt) > 100' }],
      systematicConfig: [{ name: 's', column: 'Jet_pt', up: 'Jet_pt * 4' }],
    };
    expect(await withFrame(doubling(calls), 'y', config, 'sUp')).toEqual([2, 6, 8]);
    expect(calls).toEqual([[4], [1, 3]]);
  });

  test('is called once for all the regions that need it', async () => {
    const calls = [];
    const regionConfig = [1, 3, 4].map((x) => ({ name: `at${x}`, cut: `x == ${x}` }));
    const histogramConfig = [{ name: 'y', variable: 'y', edges: [0, 5, 10], regions: 'at1,at3,at4' }];
    const { values } = await analyze({ fileList, regionConfig, histogramConfig }, declaring(doubling(calls)));
    expect([values('at1/y'), values('at3/y')]).toEqual([
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ]);
    expect(calls).toEqual([[1, 3, 4]]);
  });

  test('may take objects as its rows', async () => {
    const perObject = { inputs: ['Jet_pt'], perObject: true, when: 'Jet_pt != 50' };
    expect(await withFrame(doubling([], perObject), 'y')).toEqual([[20, 40], [], [60], [80, null, 120]]);
  });

  test('may give an array for each object', async () => {
    const pairs = ({ size, columns: [pt, x] }) => [
      {
        values: Float64Array.from([...pt.values].flatMap((value, row) => [value, x.values[row]])),
        offsets: Int32Array.from({ length: size + 1 }, (_, row) => 2 * row),
      },
    ];
    const declare = (frame) =>
      frame.defineBatch({ outputs: { y: 'float32[]' }, inputs: ['Jet_pt', 'x'], perObject: true, run: pairs });
    expect(await withFrame(declare, 'y')).toEqual([
      [
        [10, 1],
        [20, 1],
      ],
      [],
      [[30, 3]],
      [
        [40, 4],
        [50, 4],
        [60, 4],
      ],
    ]);
  });

  test.each([
    [{ run: () => [{ values: new Float64Array(1) }] }, 'has 1 values for 4 rows'],
    [{ run: () => undefined }, 'one column for each'],
    [
      { outputs: { y: 'int32' }, run: () => [{ values: Float64Array.of(1, 2.5, 3, 4) }] },
      'holds 2.5, but is declared as int32',
    ],
    [{ run: () => Promise.reject(new Error('No luck')) }, 'Computing y failed. No luck'],
  ])('that misbehaves is stopped: %#', (more, message) =>
    expect(withFrame(doubling([], more), 'y')).rejects.toThrow(message),
  );
});

describe('a function of one event', () => {
  test('takes single values and arrays', async () => {
    const declare = (frame) => {
      frame.define('y', (x) => x * x, ['x']);
      frame.define('z', (pt, y) => [...pt].reverse().map((value) => value + y), ['Jet_pt', 'y'], 'int32[]');
    };
    expect(await withFrame(declare, 'z')).toEqual([[21, 11], [], [39], [76, 66, 56]]);
  });

  test('fails only where its value is used, and names the event', async () => {
    const first = (pt) => {
      if (pt.length === 0) throw new Error('No jet');
      return pt[0];
    };
    const declare = (frame) => frame.define('y', first, ['Jet_pt']);
    expect(await withFrame(declare, 'nJet > 0 ? y : 0')).toEqual([10, 0, 30, 40]);
    await expect(withFrame(declare, 'y')).rejects.toThrow(/No jet.*entry 1/s);
  });
});
