// The heap is managed by hand, so a run must give back all that it took, however it ends.
import { heap } from '../../../core/wasm/heap.js';
import { analyze } from '../../support/analysis.js';
import { eventsFile } from '../../support/events.js';

const fileList = eventsFile({ Jet_pt: [[40, 20, 60], [], [35]], k: [1, -1, 0], tag: ['a', 'b', 'a'] });
const configWith = (weight) => ({
  fileList,
  systematicConfig: [{ name: 'scale', column: 'Jet_pt', up: 'Jet_pt * 1.1' }],
  defineConfig: { root: 'required(sqrt(k), "The root")', jets: 'Jet.filter(j => j.pt > 21).sortBy(j => -j.pt)' },
  weightConfig: [{ name: 'w', value: weight }],
  regionConfig: [
    { name: 'a', cut: 'tag == "a" && root >= 0' },
    { name: 'b', cut: 'jets.length < 2' },
  ],
  histogramConfig: [{ name: 'pt', variable: 'jets.pt', edges: [0, 50, 100] }],
});

const bytesInUse = ({ end, spare } = heap()) => spare.flat().reduce((rest, { bytes }) => rest - bytes, end);

test.each([
  ['ends well', () => analyze(configWith('k'))],
  ['fails', () => expect(analyze(configWith('root'))).rejects.toThrow('The root is NaN')],
])('a run that %s leaves nothing behind', async (_, run) => {
  await run();
  const before = bytesInUse();
  for (let round = 0; round < 3; round++) await run();
  expect(bytesInUse()).toBe(before);
});

test('runs that take turns on one thread do not disturb each other', async () => {
  const weights = ['k', 'k + 2', 'Sum(Jet_pt)'];
  const alone = [];
  for (const weight of weights) alone.push((await analyze(configWith(weight))).objects);
  const together = await Promise.all(weights.map((weight) => analyze(configWith(weight))));
  expect(together.map(({ objects }) => objects)).toEqual(alone);
});
