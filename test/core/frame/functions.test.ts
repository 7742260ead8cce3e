// Functions that take and give objects, collections and arrays of arrays.
import { Frame } from '../../../core/frame/frame.js';
import { evaluate, eventsFile } from '../../support/events.js';

const fileList = eventsFile({
  Jet_pt: [[50, 30, 70], [], [20], [40, 40]],
  Jet_phi: [[0, 0, 0], [], [0], [0, 0]],
  Jet_eta: [[0, 0, 0], [], [0], [0, 0]],
  'Jet_tag:bool': [[true, false, true], [], [false], [true, true]],
  MET_pt: [10, 20, 30, 40],
  hits: [[[1, 2], [3]], [], [[]], [[4]]],
});

function of(source, declare, more = {}, variation = undefined) {
  class Plugin {
    static inject = [Frame];
    constructor(frame) {
      this.initialize = () => declare(frame);
    }
  }
  return evaluate({ fileList, ...more }, source, { managers: [Plugin], variation });
}

describe('a function of one event', () => {
  const tagged = (frame) =>
    frame.define(
      'tagged',
      (jets, met) => jets.filter((j) => j.tag === true).map((j) => ({ pt: j.pt + met.pt, parts: [j.idx, j.pt] })),
      ['Jet', 'MET'],
      [{ pt: 'float64', parts: 'int32[]' }],
    );

  test('takes and gives collections, and follows variations', async () => {
    expect(await of('tagged.map(t => t.pt + t.idx)', tagged)).toEqual([[60, 81], [], [], [80, 81]]);
    expect((await of('tagged.parts', tagged))[0]).toEqual([
      [0, 50],
      [2, 70],
    ]);
    const systematicConfig = [{ name: 's', column: 'Jet_pt', up: 'Jet_pt * 2' }];
    expect((await of('tagged.pt', tagged, { systematicConfig }, 'sUp'))[0]).toEqual([110, 150]);
  });

  test('gives an object, or an array of arrays', async () => {
    const declare = (frame) => {
      frame.define('lead', (jet) => ({ twice: 2 * jet.pt, isHard: jet.pt > 30 }), ['Jet[0]'], {
        twice: 'float64',
        isHard: 'bool',
      });
      frame.define('turned', (hits) => hits.toReversed(), ['hits'], 'float64[][]');
    };
    expect(await of('lead.isHard ? lead.twice : 0', declare)).toEqual([100, null, 0, 80]);
    expect(await of('turned', declare)).toEqual([[[3], [1, 2]], [], [[]], [[4]]]);
  });

  test.each([
    [() => [{ pt: 1 }], [{ pt: 'float64', eta: 'float64' }], 'x.pt', /lacks the declared field "eta"[^]*entry 0/],
    [() => ({ pt: 1 }), undefined, 'x', /an object where float64 was declared. Declare its fields/],
    [() => [1], 'float64[][]', 'x', /no array, but float64\[\]\[\] was declared/],
    [() => 1, ['float64'], 'x', /is no type/],
  ])('is held to its type: %#', (compute, type, source, message) =>
    expect(of(source, (frame) => frame.define('x', compute, ['MET_pt'], type))).rejects.toThrow(message),
  );
});

test('a batch gives an array of arrays, which is empty where it does not run', async () => {
  const declare = (frame) =>
    frame.defineBatch({
      inputs: ['hits'],
      outputs: { same: 'float64[][]' },
      when: 'MET_pt != 40',
      run: ({ columns }) => columns,
    });
  expect(await of('same', declare)).toEqual([[[1, 2], [3]], [], [[]], []]);
});

describe('a function of a batch of calls', () => {
  const sizes = [];
  beforeEach(() => void (sizes.length = 0));
  const declare = (frame) => {
    frame.defineBatchFunction('score', {
      parameters: [{ name: 'x', type: 'number', repeats: true }],
      returns: 'float64',
      bind: () => async (batch) => {
        sizes.push(batch.size);
        return [
          {
            values: batch.columns[0].values.map((_, row) =>
              batch.columns.reduce((sum, { values }) => sum + values[row], 0),
            ),
          },
        ];
      },
    });
    // Each object that is hard enough, with the positions of those before it.
    frame.defineBatchFunction('hard', {
      parameters: [
        { name: 'objects', type: 'collection', fields: ['p4.px'] },
        { name: 'options', type: 'constant' },
      ],
      returns: [{ px: 'float64', before: 'int32[]' }],
      bind([, { least }]) {
        if (least === undefined) throw new Error('It needs "least"');
        return ({ size, columns: [{ values, offsets }] }) => {
          sizes.push(size);
          const [px, before, ends, innerEnds] = [[], [], [0], [0]];
          for (let row = 0; row < size; ends[++row] = px.length) {
            values.subarray(offsets[row], offsets[row + 1]).forEach((value, index) => {
              if (value >= least) innerEnds[px.push(value)] = before.push(...Array(index).keys());
            });
          }
          const [outer, innerOffsets] = [ends, innerEnds].map((each) => Int32Array.from(each));
          return [
            { values: Float64Array.from(px), offsets: outer },
            { values: Int32Array.from(before), offsets: outer, innerOffsets },
          ];
        };
      },
    });
    frame.defineBatchFunction('same', {
      parameters: [{ name: 'x', type: 'number[][]' }],
      returns: 'float64[][]',
      bind: () => (batch) => batch.columns,
    });
  };

  test('gets all combinations in one call, and only those that a condition lets through', async () => {
    const source = 'combinations(Jet, 2).filter(([a, b]) => b.pt > 35).sum(([a, b]) => score(a.pt, b.pt, MET_pt))';
    expect([await of(source, declare), sizes]).toEqual([[240, 0, 0, 120], [3]]);
  });

  test('applies to each element of an array, and gets NaN for a missing number', async () => {
    expect(await of('score(Jet_pt, Jet_pt[1])', declare)).toEqual([[80, 60, 100], [], [NaN], [80, 80]]);
  });

  test('takes a collection and constants, gives a collection, and is called once for all its users', async () => {
    const defineConfig = { jets: 'hard(Jet, { least: 40 })' };
    const source = '[jets.length, MET_pt < 20 ? Sum(jets.px) : 0, jets.sum(j => Sum(Jet[j.before].pt))]';
    expect(await of(source, declare, { defineConfig })).toEqual([
      [2, 120, 80],
      [0, 0, 0],
      [0, 0, 0],
      [2, 0, 40],
    ]);
    expect(sizes).toEqual([4]);
  });

  test('does so within loops too', async () => {
    const source =
      'Jet.map(j => hard(Jet.filter(k => k.idx != j.idx), { least: 40 }).sum(h => h.px + h.before.length))';
    expect(await of(source, declare)).toEqual([[71, 121, 50], [], [0], [40, 40]]);
    expect(await of('Jet.flatMap(j => same(hits * j.pt))', declare)).toEqual([
      [[50, 100], [150], [30, 60], [90], [70, 140], [210]],
      [],
      [[]],
      [[160], [160]],
    ]);
  });

  test.each([
    ['hard(Jet).length', /hard takes 2 inputs \(objects, options\), but is given 1/],
    ['hard(Jet_pt, { least: 1 }).length', /"objects" of hard must be a collection, but is an array of numbers/],
    ['hard(Jet, { least: MET_pt }).length', /"options" of hard must be known before any event/],
    ['hard(Jet, {}).length', /^expression:1:1: .*It needs "least"/],
    ['Jet_pt.reduce((a, x) => score(a, x), 0)', /can't take what reduce has accumulated/],
  ])('%s is refused', (source, message) => expect(of(source, declare)).rejects.toThrow(message));
});
