import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventloom, succeed } from '../support/cli.js';
import { describeWithData, scratch, sharedData } from '../support/environment.js';
import { writeRootFile } from '../support/write-trees.js';

const TREES = {
  Events: [
    { name: 'nJet', type: 'int32', depth: 0, data: [1, 0] },
    { name: 'Jet_pt', type: 'float32', depth: 1, counter: 'nJet', title: 'in \x1bGeV', data: [[30], []] },
    { name: 'MET_pt', type: 'float32', depth: 0, data: [1, 2] },
    {
      name: 'MET_cov',
      type: 'float64',
      depth: 1,
      fixedLength: 2,
      data: [
        [1, 2],
        [3, 4],
      ],
    },
    { name: 'hits', type: 'int16', depth: 2, data: [[], []] },
  ],
  Runs: [{ name: 'run', type: 'uint32', depth: 0, data: [1] }],
};

const folder = scratch();
beforeAll(() => {
  writeRootFile(join(folder, 'a.root'), TREES, { algorithm: 'none' });
});

test('lists the columns of each tree, and ends with a summary', () => {
  expect(succeed(folder, 'inspect', 'a.root').stdout).toBe(`Columns of Events
  nJet     int32
  Jet_pt   float32[nJet]  in  GeV
  MET_pt   float32
  MET_cov  float64[2]
  hits     int16[][]

Columns of Runs
  run  uint32

Events: TTree, 2 entries, 5 columns
  collections: Jet
  single objects: MET
Runs: TTree, 1 entry, 1 column
`);
});

test('words and globs choose columns, and one that matches nothing is an error', () => {
  const { stdout, stderr, status } = eventloom(
    folder,
    'inspect',
    'a.root',
    'HIT',
    '*_pt',
    'MET_cow',
    '--tree',
    'Events',
  );
  expect(stdout.match(/(?<=^ {2})\w+(?= {2})/gm)).toEqual(['Jet_pt', 'MET_pt', 'hits']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "MET_cov"?')]);
});

test('a damaged tree fails the command, and does not hide the others', () => {
  const bytes = readFileSync(join(folder, 'a.root'));
  const at = bytes.indexOf('TBranch\0');
  writeFileSync(join(folder, 'b.root'), bytes.fill(0, at + 8, at + 12));
  const { stdout, stderr, status } = eventloom(folder, 'inspect', 'b.root');
  expect(stdout).toContain('Events: TTree, unreadable\nRuns: TTree, 1 entry');
  expect([status, stderr]).toEqual([1, expect.stringContaining('b.root: The TTree "Events" is corrupt')]);
});

describeWithData('inspect on real files', () => {
  test.each([
    ['uproot-histograms.root', 'two    TH1F  numero dos'],
    ['nano_dy_rntuple.root', 'Events: RNTuple, 40 entries, 1,499 columns'],
  ])('%s', (name, line) => expect(succeed(folder, 'inspect', sharedData(name)).stdout).toContain(line));
});
