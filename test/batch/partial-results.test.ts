import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PartialResults, ResultWriter } from '../../batch/folder/partial-results.js';
import { scratch } from '../support/environment.js';

/** `files` gives the sample and the number of tasks of each file. */
function resultsOf(files, plan = {}) {
  const tasks = files.flatMap(([sample, parts]) =>
    Array.from({ length: parts }, (_, part) => ({ sample, part, parts })),
  );
  return new PartialResults(scratch(), { id: 'run', job: { tasks }, histograms: [[0], [0]], ...plan });
}

function outcome(value, length = 2) {
  const dense = { width: 1, values: new Float64Array(length).fill(value), entries: 1, skipped: 0 };
  const sparse = { ...dense, values: Float64Array.of(value, 1), rowOfCell: new Map([[value % 2, 0]]) };
  return { states: [[dense, sparse], { own: value }], entries: 9, entriesRead: 1, warnings: [] };
}

function store(results, outcomes, first = 0) {
  const writer = new ResultWriter(results, first);
  for (const each of outcomes) writer.add(each);
  writer.publish();
  return { first, end: first + outcomes.length };
}

test('states come back as they were, and each array in a buffer of its own', () => {
  const results = resultsOf([[0, 1]], { histograms: [[]] });
  const states = [
    BigInt64Array.of(-1n, 2n ** 62n),
    Float32Array.of(NaN, -0, 3).subarray(1),
    new Map([['a', Infinity]]),
  ];
  const [read] = results.read(store(results, [{ states }]));
  expect(read.states.map((state) => [...state])).toEqual(states.map((state) => [...state]));
  expect(read.states.slice(0, 2).map(({ buffer }) => buffer.byteLength)).toEqual([16, 8]);
});

test('a result that is cut short or has a flipped bit is refused', () => {
  const results = resultsOf([[0, 2]]);
  const range = store(results, [outcome(1), outcome(2)]);
  const path = results.pathOf(range);
  const whole = readFileSync(path);
  expect(results.faultOf(range)).toBeUndefined();
  for (let at = 0; at < whole.length; at += at < 20 || at > whole.length - 20 ? 1 : 7) {
    writeFileSync(path, whole.subarray(0, at));
    expect(results.faultOf(range, { quick: true })).toBe('is cut short');
    writeFileSync(
      path,
      whole.map((byte, index) => (index === at ? byte ^ (1 << (at % 8)) : byte)),
    );
    expect(() => [...results.read(range)]).toThrow(/is (damaged|cut short)/);
  }
});

test('a result of another run, of another job or of other tasks is refused, and a missing one is named', () => {
  const results = resultsOf([[0, 4]]);
  const range = store(results, [outcome(1), outcome(2)]);
  expect(new PartialResults(results.path, { id: 'other' }).faultOf(range)).toBe('belongs to another run');
  expect(() => [...results.read({ first: 2, end: 4 })]).toThrow('2-4.result: This file is missing');
  const renamed = (other) => (copyFileSync(results.pathOf(range), results.pathOf(other)), other);
  expect(results.faultOf(renamed({ first: 2, end: 4 }))).toBe('belongs to another job');
  for (const end of [1, 3]) expect(() => [...results.read(renamed({ first: 0, end }))]).toThrow('holds other tasks');
});

test('of two copies of a job that run at once, the first to end counts', () => {
  const results = resultsOf([[0, 1]]);
  const late = new ResultWriter(results, 0);
  late.add(outcome(2));
  expect(results.list()).toEqual([]);
  const range = store(results, [outcome(1)]);
  late.publish();
  expect(readdirSync(results.path)).toEqual(['0-1.result']);
  expect([...results.read(range)].map(({ states }) => states[1].own)).toEqual([1]);
});

describe('large histograms are added up before they are stored', () => {
  const large = (value) => outcome(value, 300_000);
  const firstCells = (results, range) =>
    [...results.read(range)].map(({ states }) => states && (states[0][0]?.values[0] ?? 0));

  test('within a sample, and without touching the outcomes or other states', () => {
    const results = resultsOf([
      [0, 2],
      [0, 2],
      [1, 2],
    ]);
    const outcomes = [1, 2, 3, 4, 5, 6].map(large);
    const range = store(results, outcomes);
    expect(firstCells(results, range)).toEqual([1, 0, 0, 2 + 3 + 4, 0, 5 + 6]);
    const read = [...results.read(range)];
    expect(read.map(({ states }) => states[1].own)).toEqual([1, 2, 3, 4, 5, 6]);
    const { rowOfCell, values, entries } = read[3].states[0][1];
    expect([entries, values[2 * rowOfCell.get(0)], values[2 * rowOfCell.get(1)]]).toEqual([3, 2 + 4, 3]);
    expect(outcomes.map(({ states }) => states[0][0].values[0])).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('within a file, if a bad one is to be skipped', () => {
    const results = resultsOf(
      [
        [0, 3],
        [0, 2],
        [0, 2],
      ],
      { skipsBadFiles: true },
    );
    const range = store(results, [large(1), large(2), large(3), large(4), { badFile: 'rotten' }, large(6), large(7)]);
    expect(firstCells(results, range)).toEqual([1, 0, 2 + 3, 0, undefined, 0, 6 + 7]);
  });
});
