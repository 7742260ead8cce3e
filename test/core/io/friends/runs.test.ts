import { join } from 'node:path';
import { readHistogram } from '../../../../core/io/histograms/read-objects.js';
import { eventloom, succeed } from '../../../support/cli.js';
import { scratch } from '../../../support/environment.js';
import { scalars, writeTree } from './trees.js';

const SIZE = 60_000;
const folder = scratch({
  'analysis.yaml': `
fileList: main*.root
metaFile: meta.root
taskSize: 0.01
friendConfig:
  - { alias: inOrder, fileList: in-order*.root }
  - { alias: byKey, fileList: shuffled.root, indexBranches: [event] }
cutflowConfig:
  - { name: thirds, cut: event % 3 == 0 }
histogramConfig:
  - { name: agree, variable: inOrder.twice == 2 * event && byKey.twice == 2 * event, bins: 2, lowerBound: 0, upperBound: 2 }
`,
  'histograms.txt': 'name=agree variable=calib.twice==2*event bins=2 lowerBound=0 upperBound=2',
  'guide.txt':
    'fileList=main*.root\nmetaFile=meta.root\nhistogramConfig=histograms.txt\nfriendTreeConfig: calib,Events,in-order*.root',
});

beforeAll(() => {
  const events = Array.from({ length: SIZE }, (_, i) => i);
  const twice = (data) =>
    scalars(
      'twice',
      'int32',
      data.map((event) => 2 * event),
    );
  const shuffled = events.map((i) => (i * 7919) % SIZE);
  writeTree(folder, 'main1.root', [scalars('event', 'int32', events.slice(0, 25_001))]);
  writeTree(folder, 'main2.root', [scalars('event', 'int32', events.slice(25_001))]);
  writeTree(folder, 'in-order1.root', [twice(events.slice(0, 40_003))]);
  writeTree(folder, 'in-order2.root', [twice(events.slice(40_003))]);
  writeTree(folder, 'shuffled.root', [scalars('event', 'int32', shuffled), twice(shuffled)]);
});

async function agreement(...args) {
  succeed(folder, 'run', ...args);
  const [, wrong, right] = (await readHistogram(join(folder, 'meta.root'), 'agree')).sumw;
  return { wrong, right };
}

test.each([1, 3])('every event finds its friends on %i threads', async (threads) => {
  expect(await agreement('analysis.yaml', `threads=${threads}`)).toEqual({ wrong: 0, right: SIZE / 3 });
});

test("a range of entries keeps its place in a friend, which may be given as in RDFAnalyzerCore's guide", async () => {
  expect(await agreement('guide.txt', 'firstEntry=30000', 'lastEntry=45000')).toEqual({ wrong: 0, right: 15_000 });
});

test('a friend of another length stops the run', () => {
  const { status, stderr } = eventloom(folder, 'run', 'analysis.yaml', 'fileList=main2.root');
  expect(stderr).toMatch(/analysis.yaml:6:\d+: The friend "inOrder" has 60000 entries, but the sample has 34999/);
  expect(status).toBe(1);
});

test('no file is skipped if that would shift the events against a friend', () => {
  const { status, stderr } = eventloom(
    folder,
    'run',
    'analysis.yaml',
    'fileList=absent.root,main2.root,main1.root',
    'skipBadFiles=true',
  );
  expect(stderr).toContain('absent.root');
  expect(status).toBe(1);
});
