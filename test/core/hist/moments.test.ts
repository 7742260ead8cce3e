import { diceOf } from '../../law/scenario.js';
import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

const axis = { bins: 4, lowerBound: 2, upperBound: 10 };
const WEIGHTS = { '': 0, _aUp: 1, _aDown: -1, _bUp: 2, _bDown: 3 };

/** Σw, Σwx and Σwx² of the points within range. Every number is a small multiple of 1/64, so the sums are exact. */
const momentsOf = (points) =>
  [0, 1, 2].map((power) => points.reduce((sum, [x, w]) => sum + (x >= 2 && x < 10 ? w * x ** power : 0), 0));

test.each([1, 2, 3, 4])('every way of filling gives the moments of the values: seed %i', async (seed) => {
  const { below } = diceOf(seed);
  const value = () => below(48) / 4;
  const events = Array.from({ length: 60 }, () => ({
    x: value(),
    xs: Array.from({ length: below(4) }, value),
    w: below(16) / 4 - 1,
  }));
  const columns = Object.fromEntries(['x', 'xs', 'w'].map((name) => [name, events.map((event) => event[name])]));
  const { objects } = await analyze({
    fileList: await eventsFile(columns),
    weightConfig: [
      { name: 'a', value: 'w', up: 'w + 1', down: 'w - 1' },
      { name: 'b', value: '1', up: '2', down: '3' },
    ],
    regionConfig: [
      { name: 'high', cut: 'x > 6' },
      { name: 'all', cut: 'x >= 0' },
    ],
    histogramConfig: [
      { name: 'one', variable: 'x', ...axis },
      { name: 'many', variable: 'xs', ...axis },
      { name: 'oneCounted', variable: 'x', weight: '1', ...axis },
      { name: 'manyCounted', variable: 'xs', weight: '1', ...axis },
      { name: 'each', variable: 'xs', weight: 'xs + w', ...axis },
    ],
  });
  for (const [region, chosen] of Object.entries({ high: events.filter(({ x }) => x > 6), all: events })) {
    const check = (name, pointsOf) =>
      expect([name, ...objects.get(`${region}/${name}`).moments]).toEqual([
        name,
        ...momentsOf(chosen.flatMap(pointsOf)),
      ]);
    for (const [suffix, change] of Object.entries(WEIGHTS)) {
      const weight = (w) => (suffix.startsWith('_b') ? w * change : w + change);
      check(`one${suffix}`, ({ x, w }) => [[x, weight(w)]]);
      check(`many${suffix}`, ({ xs, w }) => xs.map((x) => [x, weight(w)]));
    }
    check('oneCounted', ({ x }) => [[x, 1]]);
    check('manyCounted', ({ xs }) => xs.map((x) => [x, 1]));
    check('each', ({ xs, w }) => xs.map((x) => [x, x + w]));
  }
});
