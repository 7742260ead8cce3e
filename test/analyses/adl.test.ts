import { join } from 'node:path';
import { readHistogram } from '../../core/io/histograms/read-objects.js';
import { succeed } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';

const folder = scratch();
beforeAll(() => succeed(folder, 'toy', 'output/toy'));

// Their contents are compared with RDataFrame's, coffea's and uproot's by the benchmark.
test.each(
  ['met', 'jetPt', 'centralJetPt', 'met', 'met', 'topPt', 'ht', 'transverseMass'].map((name, i) => [i + 1, name]),
)('ADL task %i fills %s from the toy sample, without a warning', async (task, name) => {
  expect(succeed(folder, 'run', join(ROOT, `analyses/adl/task${task}.yaml`)).stderr).toBe('');
  expect((await readHistogram(join(folder, `output/adl/task${task}.root`), name)).entries).toBeGreaterThan(0);
});
