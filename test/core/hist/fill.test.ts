// Every way of filling, against a loop that adds one value at a time.
import fc from 'fast-check';
import { Frame } from '../../../core/frame/frame.js';
import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

// Eighths, so that sums are exact in any order, and many values lie on an edge.
const value = fc.oneof(
  { weight: 20, arbitrary: fc.integer({ min: -12, max: 44 }).map((n) => n / 8) },
  { weight: 1, arbitrary: fc.constantFrom(NaN, Infinity, -Infinity) },
);
const jets = fc.array(fc.tuple(value, value), { maxLength: 20, size: 'max' });
const events = fc
  .sample(fc.record({ x: value, y: value, w: fc.integer({ min: -2, max: 6 }), jets }), { seed: 5, numRuns: 700 })
  .map((event, entry) =>
    entry === 333 ? { ...event, jets: Array.from({ length: 900 }, (_, k) => [k / 128, 1]) } : event,
  );
const column = (of) => events.map(of);
const fileList = eventsFile(
  {
    'x:float32': column(({ x }) => x),
    y: column(({ y }) => y),
    'w:int32': column(({ w }) => w),
    'Jet_a:float32': column((event) => event.jets.map(([a]) => a)),
    Jet_b: column((event) => event.jets.map(([, b]) => b)),
  },
  { clusterSize: 400 },
);

const even = (bins) => ({ label: '', bins, lower: 0, upper: 4 });
const UNEVEN = { label: '', bins: 3, lower: -1, upper: 4, edges: [-1, 0.125, 3, 4] };
const LABELLED = { ...even(2), binLabels: ['low', 'high'] };
const AXES = {
  even: [even(8)],
  uneven: [UNEVEN],
  'so many bins that they are sparse': [even(2 ** 18)],
  two: [even(4), UNEVEN],
  'one with labels': [even(4), LABELLED],
  three: [UNEVEN, even(2), even(4)],
};
const VARIABLES = {
  values: [['x', 'y', 'x'], ({ x, y }) => [[x, y, x]]],
  'doubles first': [['y', 'x', 'w'], ({ x, y, w }) => [[y, x, w]]],
  branches: [['Jet_a', 'Jet_b', 'x'], ({ jets: all, x }) => all.map(([a, b]) => [a, b, x])],
  'computed lists': [['Jet_b * 2', 'Jet_a', 'y'], ({ jets: all, y }) => all.map(([a, b]) => [2 * b, a, y])],
};
const WEIGHTS = {
  none: [undefined, () => 1],
  branch: ['w', ({ w }) => w],
  varied: ['factor', ({ w }, variation) => w * (variation ? Number(variation.slice(1)) : 1)],
};
const SELECTIONS = { all: [[], () => true], some: [['w != 1'], ({ w }) => w !== 1] };

function binOf({ bins, lower, upper, edges }, x) {
  if (edges) return edges.filter((edge) => edge <= x).length;
  return Math.min(Math.max(Math.floor(((x - lower) / (upper - lower)) * bins) + 1, 0), bins + 1);
}

function byHand(axes, points) {
  const filled = points.filter(({ at }) => !at.slice(0, axes.length).some(Number.isNaN));
  const cells = new Map();
  const moments = [0, 0, 0];
  for (const { at, weight } of filled) {
    const bins = axes.map((axis, i) => binOf(axis, at[i]));
    const cell = bins.reduceRight((sum, bin, i) => sum * (axes[i].bins + 2) + bin, 0);
    const [sum, squares] = cells.get(cell) ?? [0, 0];
    cells.set(cell, [sum + weight, squares + weight ** 2]);
    if (axes.some((axis, i) => !axis.binLabels && (bins[i] < 1 || bins[i] > axis.bins))) continue;
    [0, 1, 2].forEach((power) => (moments[power] += weight * at[0] ** power));
  }
  const contents = [...cells].filter(([, [, squares]]) => squares > 0).sort(([a], [b]) => a - b);
  return { entries: filled.length, skipped: points.length - filled.length, contents, moments };
}

function summaryOf({ axes, entries, skipped, sumw, sumw2, moments }) {
  const contents = [];
  sumw2.forEach((squares, cell) => squares > 0 && contents.push([cell, [sumw[cell], squares]]));
  const blockLength = axes.at(-1).binLabels ? 3 : moments.length;
  const ofAllBlocks = (power) => moments.reduce((sum, each, at) => (at % blockLength === power ? sum + each : sum), 0);
  return { entries, skipped, contents, moments: [0, 1, 2].map(ofAllBlocks) };
}

test.each(Object.keys(AXES))('axes: %s', async (name) => {
  const axes = AXES[name];
  const cases = [];
  class Booker {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    initialize() {
      this.frame.define('factor', 'w * 1');
      this.frame.vary('factor', { v2: 'w * 2', v3: 'w * 3' });
    }

    book() {
      for (const [values, [variables, pointsOf]] of Object.entries(VARIABLES)) {
        for (const [weights, [weight, weightOf]] of Object.entries(WEIGHTS)) {
          for (const [events, [selection, passes]] of Object.entries(SELECTIONS)) {
            const booking = { axes: axes.map((axis, i) => ({ ...axis, variable: variables[i] })), weight, selection };
            cases.push({
              about: { values, weights, events },
              booked: this.frame.histogram(booking),
              pointsOf,
              weightOf,
              passes,
            });
          }
        }
      }
    }
  }
  await analyze({ fileList }, Booker);
  expect(cases).toHaveLength(24);
  for (const { about, booked, pointsOf, weightOf, passes } of cases) {
    for (const variation of [undefined, ...booked.variations]) {
      const points = events
        .filter(passes)
        .flatMap((event) => pointsOf(event).map((at) => ({ at, weight: weightOf(event, variation) })));
      expect({ about, variation, ...summaryOf(booked.get(variation)) }).toEqual({
        about,
        variation,
        ...byHand(axes, points),
      });
    }
  }
});

test('all histograms together have a limit', async () => {
  const large = { variable: 'x', bins: 1_000_000, lowerBound: 0, upperBound: 1 };
  const histogramConfig = Array.from({ length: 300 }, (_, i) => ({ name: `h${i}`, ...large }));
  await expect(analyze({ fileList, histogramConfig })).rejects.toThrow(/cells, which is past the limit of 250000000/);
});
