import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readMetaFile } from '../../../core/output/meta-file.js';
import { analyze } from '../../support/analysis.js';
import { eventloom, PROGRAM, succeed } from '../../support/cli.js';
import { scratch } from '../../support/environment.js';
import { evaluate, eventsFile } from '../../support/events.js';

const numbers = (seed, length) => fc.sample(fc.noBias(fc.nat(1e9)), { seed, numRuns: length }).map((n) => n / 1e9);
const counting = (from, length) => Array.from({ length }, (_, i) => from + i);
const files = [0, 3000].map((from) =>
  eventsFile({ id: counting(from, 3000), x: numbers(from, 3000), w: numbers(from + 1, 3000) }, { clusterSize: 250 }),
);
const config = {
  fileList: files,
  metaFile: 'out/meta.root',
  taskSize: 0.005,
  weightConfig: [{ name: 'w', value: 'w', up: 'w * x' }],
  systematicConfig: [{ name: 's', column: 'x', up: 'x * 1.1' }],
  histogramConfig: [{ name: 'x', variable: 'x', bins: 3, lowerBound: 0, upperBound: 1 }],
};
const folderWith = (more = {}, others = {}) => scratch({ 'a.yaml': JSON.stringify({ ...config, ...more }), ...others });

test('results are the same to the bit for any number of threads', async () => {
  const folder = folderWith();
  const sums = [];
  for (const threads of [1, 2, 3]) {
    succeed(folder, 'run', 'a.yaml', `threads=${threads}`);
    const objects = await readMetaFile(join(folder, 'out/meta.root'));
    sums.push(['x', 'x_wUp', 'x_sUp'].map((path) => [...objects.get(path).sumw, ...objects.get(path).sumw2]));
  }
  expect(sums[0][0].slice(1, 4).every((sum) => sum > 900)).toBe(true);
  expect(sums.slice(1)).toEqual([sums[0], sums[0]]);
});

test('tasks and an entry range cover each event once, in order', async () => {
  const range = fc.tuple(fc.nat(6100), fc.nat(3500), fc.constantFrom(0.001, 0.01, 1));
  for (const [firstEntry, length, taskSize] of [
    [0, 7000, 0.002],
    [3000, 0, 1],
    ...fc.sample(range, { seed: 1, numRuns: 8 }),
  ]) {
    const ids = await evaluate({ fileList: files, firstEntry, lastEntry: firstEntry + length, taskSize }, 'id');
    expect(ids).toEqual(counting(0, 6000).slice(firstEntry, firstEntry + length));
  }
});

test('a file with no events is fine, and its histograms are written empty', async () => {
  const empty = eventsFile({ x: [] });
  expect((await analyze({ fileList: empty, histogramConfig: config.histogramConfig })).values('x')).toEqual([
    0, 0, 0, 0, 0,
  ]);
  expect(await evaluate({ fileList: [empty, files[0]], lastEntry: 2 }, 'id')).toEqual([0, 1]);
});

test('check lists which variations reach which histogram, and writes nothing', () => {
  const folder = folderWith();
  expect(succeed(folder, 'check', 'a.yaml').stdout).toMatch(/Reads: w, x\n +Histograms: x\n +Variations: sUp, wUp/);
  expect(readdirSync(folder)).toEqual(['a.yaml']);
});

test('the profile names definitions and the stages of reading', () => {
  const folder = folderWith({
    defineConfig: { costly: 'sqrt(exp(x))' },
    cutflowConfig: [{ name: 'c', cut: 'costly > 1' }],
  });
  const { stdout } = succeed(folder, 'run', 'a.yaml', '--profile');
  for (const label of ['costly', 'decompression', 'reading', 'histogram x'])
    expect(stdout).toMatch(new RegExp(`^${label} +\\d`, 'm'));
});

test('show prints values, and says which are missing', () => {
  const file = eventsFile({ Jet_pt: [[1.5, 2], []], 'event:uint64': [2n ** 60n, 1n] });
  const { stdout } = succeed(scratch(), 'show', file, 'event', 'Jet.pt', 'Jet[0].pt > 1');
  expect(stdout.replace(/ +/g, ' ')).toBe(
    'Entry 0\n event 1152921504606846976\n Jet.pt [1.5, 2]\n Jet[0].pt > 1 true\n' +
      'Entry 1\n event 1\n Jet.pt []\n Jet[0].pt > 1 missing\n',
  );
});

describe('a run that fails leaves earlier outputs whole and no stray file', () => {
  const earlier = { 'out/meta.root': 'earlier', 'out/skim.root': 'earlier' };
  const withSkim = { saveFile: 'out/skim.root', threads: 2 };
  const plugin = (body) => `
    import { isMainThread } from 'node:worker_threads';
    import { Frame } from 'eventloom';
    export class Trouble {
      static inject = [Frame];
      constructor(frame) { this.frame = frame; }
      initialize() {
        this.frame.defineBatch({ outputs: { y: 'float64' }, inputs: ['x'], run: async ({ columns }) => { ${body}; return columns; } });
        this.frame.filter('y', 'y > 0');
      }
    }`;
  const expectUntouched = (folder) => {
    expect(
      readdirSync(join(folder, 'out')).map((name) => [name, readFileSync(join(folder, 'out', name), 'utf8')]),
    ).toEqual([
      ['meta.root', 'earlier'],
      ['skim.root', 'earlier'],
    ]);
  };

  test('on a fault in an event, which is the first one on any thread', () => {
    const folder = folderWith({ ...withSkim, weightConfig: [{ name: 'w', value: 'id > 3400 ? NaN : 1' }] }, earlier);
    const { status, stderr } = eventloom(folder, 'run', 'a.yaml');
    expect([status, stderr]).toEqual([1, expect.stringContaining(`entry 401 of ${files[1]}`)]);
    expectUntouched(folder);
  });

  test('on a truncated file', () => {
    const folder = folderWith({ ...withSkim, fileList: [files[0], 'cut.root'] }, earlier);
    writeFileSync(join(folder, 'cut.root'), readFileSync(files[1]).subarray(0, 20_000));
    const { status, stderr } = eventloom(folder, 'run', 'a.yaml');
    expect([status, stderr]).toEqual([1, expect.stringContaining('cut.root')]);
    expectUntouched(folder);
  });

  test('when a worker dies', () => {
    const folder = folderWith(
      { ...withSkim, plugins: './p.js' },
      { ...earlier, 'p.js': plugin('if (!isMainThread) process.exit(7)') },
    );
    const { status, stderr } = eventloom(folder, 'run', 'a.yaml');
    expect([status, stderr]).toEqual([1, expect.stringContaining('A worker thread died')]);
    expectUntouched(folder);
  });

  test('on Ctrl-C', async () => {
    const stall =
      "if ((globalThis.calls = (globalThis.calls ?? 0) + 1) > 3) { console.log('stalled'); await new Promise((go) => setTimeout(go, 60000)); }";
    const folder = folderWith({ ...withSkim, threads: 1, plugins: './p.js' }, { ...earlier, 'p.js': plugin(stall) });
    const child = spawn(process.execPath, [PROGRAM, 'run', 'a.yaml', 'resumableAfter=-1'], { cwd: folder });
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(130);
    expectUntouched(folder);
  });

  test('when the disk takes no more', () => {
    const folder = folderWith(withSkim, earlier);
    const limited = ['-c', 'trap "" XFSZ; ulimit -f 20; exec "$@"', '-', process.execPath, PROGRAM, 'run', 'a.yaml'];
    const { status, stderr } = spawnSync('bash', limited, { cwd: folder, encoding: 'utf8' });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/skim\.root: Can't write this file/)]);
    expectUntouched(folder);
  });
});

test.each([
  [files[1], 2, 'is also an input'],
  ['a.yaml', 2, 'is also an input'],
  ['.', 2, 'is a folder'],
  ['/dev/null', 2, 'is not a plain file'],
  ['a.yaml/meta.root', 1, 'needs a folder'],
  ['/proc/eventloom/meta.root', 1, "Can't write"],
])('an output that can not be written is refused before any event is read: %#', (metaFile, expected, message) => {
  const folder = folderWith({ metaFile, weightConfig: [{ name: 'w', value: 'NaN' }] });
  const { status, stderr } = eventloom(folder, 'run', 'a.yaml');
  expect([status, stderr]).toEqual([expected, expect.stringContaining(message)]);
});
