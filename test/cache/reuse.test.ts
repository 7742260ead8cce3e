import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Frame } from '../../core/frame/frame.js';
import { readMetaFile } from '../../core/output/meta-file.js';
import { describeWithXRootD, rangeOf, sendRange, serve, useXRootD } from '../core/io/sources/servers.js';
import { PROGRAM } from '../support/cli.js';
import { Desk } from '../support/desk.js';
import { ROOT } from '../support/environment.js';
import { randomTree, readTree } from '../support/random-tree.js';
import { writeRootFile } from '../support/write-trees.js';
import { packsIn, World } from './world.js';

const bytesIn = (folder) => packsIn(folder).reduce((sum, path) => sum + statSync(path).size, 0);
const histogramOf = (variable) => ({ name: 'h', variable, bins: 2, lowerBound: 0, upperBound: 2 });
const filledWith = (value, length = 3) => ({ Events: { x: Array(length).fill(value) } });

async function warmWorld() {
  const world = new World(0);
  for (const variable of ['x', 'score', 'smooth(x)', 'ofCode(x)', 'extra.y']) world.addHistogram(variable);
  expect(await world.compare()).toMatch(/Filled all results for 240 events.\n {2}Took 0 kB of columns from the cache/);
  return world;
}

describe('what is reused', () => {
  let world;
  beforeAll(async () => void (world = await warmWorld()));
  const after = (edit) => (edit(), world.compare());
  const ALL = /\.\n {2}Reused all results for \d+ events, which were not read\.$/;

  test('everything, after no edit or one of a label', async () => {
    expect(await after(world.edits.nothing)).toMatch(ALL);
    expect(await after(world.edits.label)).toMatch(ALL);
  });

  test('all but a new histogram, whose columns are there already', async () => {
    expect(await after(() => world.addHistogram('x + 1'))).toMatch(
      /Reused all but h5 for 240 events.\n {2}Took [\d.]+ kB of columns from the cache, and 0 kB from the files.$/,
    );
  });

  test('all but what depends on a model or a payload', async () => {
    expect(await after(world.edits.model)).toContain('Reused all but h1 for 240 events');
    expect(await after(world.edits.payload)).toContain('Reused all but h2 for 240 events');
  });

  test('the columns, after a cut has changed or a plugin has', async () => {
    expect(await after(world.edits.cut)).toContain('and 0 kB from the files');
    expect(await after(world.edits.plugin)).toMatch(/Filled all results for 240 events.\n.*and 0 kB from the files/);
  });

  test('simulation, after the certification has changed', async () => {
    const edit = () => writeFileSync(world.path('golden.json'), '{"1": [[2, 3], [5, 9]]}');
    expect(await after(edit)).toMatch(/Reused all results for 120 events.*\n.*all but .* for 120 events/);
  });

  test('the other files, after one is added or replaced', async () => {
    const add = () => (world.writeEvents('mc9.root'), world.files.mc.push('mc9.root'));
    for (const edit of [add, () => world.edits.disguiseFile('mc0.root')])
      expect(await after(edit)).toMatch(/Reused all results for 240 events.*\n {2}Filled all results for 120 events/);
  });

  test('never what depends on a function without a fingerprint', async () => {
    await after(() => world.addHistogram('ofAnything + 1'));
    expect(await after(world.edits.secret)).toMatch(/Reused all but h6 for 360 events[^]*fingerprint: h6\.$/);
  });
});

describe('a selection, or a weight,', () => {
  const desk = new Desk();
  const SIZE = 40_000;
  const keys = { fileList: 'a.root', cache: 'cache' };
  beforeAll(() => {
    const valuesOf = (valueOf) => Array.from({ length: SIZE }, (_, i) => valueOf(i));
    desk.write('a.root', { Events: { x: valuesOf((i) => (i % 2) + 0.5), y: valuesOf((i) => (i % 10) + 0.5) } });
  });

  const strict = (y) => {
    if (y > 9) throw new Error('too high');
    return y;
  };
  class Strict {
    static inject = [Frame];
    constructor(frame) {
      const parameters = [{ name: 'y', type: 'number' }];
      this.initialize = () => frame.defineFunction('strict', { parameters, bind: () => strict, fingerprint: () => 1 });
    }
  }

  test('is not worked out again for a new histogram', async () => {
    const runWith = (variable) =>
      desk.run({ ...keys, cutflowConfig: [{ name: 'c', cut: 'y < 3' }], histogramConfig: [histogramOf(variable)] });
    expect((await runWith('x')).printed).toContain('and 640 kB from the files');
    const { at, printed } = await runWith('2 - x');
    expect([at('h'), printed]).toEqual([
      [4000, 8000],
      expect.stringContaining('Took 320 kB of columns from the cache'),
    ]);
  });

  test('costs a new histogram neither its branches nor its arithmetic', async () => {
    const runWith = (variable) =>
      desk.run({
        ...keys,
        weightConfig: [{ name: 'w', value: 'floor(y)', up: 'floor(y) + 1' }],
        cutflowConfig: [{ name: 'c', cut: 'y < 4' }],
        histogramConfig: [histogramOf(variable)],
      });
    await runWith('x');
    const { at, printed } = await runWith('2 - x');
    // Each of the weights 0 to 3 has 4000 events, and the odd ones are in the first bin.
    expect([at('h'), at('h_wUp')]).toEqual([
      [16_000, 8000],
      [24_000, 16_000],
    ]);
    expect(printed).toContain('Took 320 kB of columns from the cache');
  });

  test('that has failed where no histogram needed it fails for one that does', async () => {
    const runWith = (variable) =>
      desk.run({ ...keys, histogramConfig: [{ ...histogramOf(variable), weight: 'strict(y)' }] }, Strict);
    await runWith('[x].find(v => y < 9)');
    await expect(runWith('x')).rejects.toThrow('too high');
  });

  test('that has failed on an event fails again', async () => {
    const [guard, guarded] = [
      { name: 'guard', cut: 'y < 9' },
      { name: 'guarded', cut: 'strict(y) > 1' },
    ];
    const runWith = (...cutflowConfig) => desk.run({ ...keys, cutflowConfig }, Strict);
    // Its N-1 count applies the second cut alone, and leniently.
    await runWith(guard, guarded);
    await expect(runWith(guarded)).rejects.toThrow('too high');
  });
});

test('damage is found and mended', async () => {
  const world = await warmWorld();
  for (const path of packsIn(world.path('cache'))) writeFileSync(path, readFileSync(path).fill(1, 0, 400));
  expect(await world.compare()).toMatch(/Replaced \d+ damaged files/);
  expect(await world.compare()).toMatch(/which were not read\.$/);
});

test('columns of every type and shape come back as they were', async () => {
  const desk = new Desk();
  const fileList = writeRootFile(desk.path('all.root'), { Events: randomTree(5, 50) }, { clusterSize: 20 });
  const keys = { fileList, cache: 'cache', taskSize: 0.01 };
  await desk.run({ ...keys, saveFile: 'first.root' });
  expect((await desk.run({ ...keys, saveFile: 'second.root' })).printed).toContain('and 0 kB from the files');
  expect(await readTree(desk.path('second.root'))).toMatchObject(await readTree(fileList));
});

test('a file that is replaced once the run has begun is not kept under its old stamp', async () => {
  const desk = new Desk();
  for (const [name, value] of Object.entries({ first: 0, a: 0, b: 1 })) desk.write(`${name}.root`, filledWith(value));
  const point = (target) => promisify(execFile)('ln', ['-sfn', target, desk.path('link.root')]);
  class Swapper {
    static inject = [Frame];
    constructor(frame) {
      this.frame = frame;
    }

    book() {
      this.frame.accumulate({ inputs: ['x'], create: () => [], fill() {}, merge() {}, seal: () => point('b.root') });
    }
  }
  const keys = { fileList: 'first.root, link.root', cache: 'cache', histogramConfig: [histogramOf('x')] };
  await point('a.root');
  expect((await desk.run(keys, Swapper)).at('h')).toEqual([3, 3]);
  await point('a.root');
  expect((await desk.run(keys)).at('h')).toEqual([6, 0]);
});

describe('the folder', () => {
  const keysFor = (name, more) => ({
    fileList: `${name}.root`,
    cache: 'cache',
    histogramConfig: [histogramOf('x')],
    ...more,
  });

  test('stays within cacheSize, and loses what was used longest ago', async () => {
    const desk = new Desk();
    for (const name of 'abc') desk.write(`${name}.root`, filledWith(1, 1000));
    writeFileSync(desk.path('notes.results'), 'mine');
    const run = async (name) => (await desk.run(keysFor(name, { cacheSize: '22kB' }))).printed;
    for (const name of 'abac') await run(name);
    expect(bytesIn(desk.path('cache'))).toBeLessThanOrEqual(22_000);
    const columnsOf = async (name) =>
      /and ([\d.]+) kB from the files/.exec(
        (await desk.run(keysFor(name, { histogramConfig: [histogramOf('-x')] }))).printed,
      )[1];
    // The second run of a used its results, but not its columns.
    expect([await run('a'), await columnsOf('c'), await columnsOf('b'), await columnsOf('a')]).toEqual([
      expect.stringContaining('not read'),
      '0',
      '0',
      '8.05',
    ]);
  });

  test('keeps the results of an input whose columns outgrow it', async () => {
    const desk = new Desk();
    desk.write('a.root', filledWith(1, 20_000), { clusterSize: 1000, algorithm: 'none' });
    const keys = keysFor('a', { cacheSize: '40kB', taskSize: 0.016 });
    await desk.run(keys);
    expect(bytesIn(desk.path('cache'))).toBeLessThanOrEqual(40_000);
    expect((await desk.run(keys)).printed).toContain('Reused all results for 20000 events');
  });

  test("loses the pack that a killed run left, and nothing of the user's", async () => {
    const desk = new Desk();
    desk.write('a.root', filledWith(1));
    await desk.run(keysFor('a', { cache: '.' }));
    const left = `${packsIn(desk.folder)[0]}.part`;
    writeFileSync(left, 'half');
    utimesSync(left, 0, 0);
    await desk.run(keysFor('a', { cache: '.' }));
    expect(existsSync(left)).toBe(false);
    await desk.run(keysFor('a', { cache: '.', cacheSize: 0 }));
    expect([packsIn(desk.folder), existsSync(desk.path('a.root'))]).toEqual([[], true]);
  });

  test('costs only a warning if it cannot be made', async () => {
    const desk = new Desk();
    desk.write('a.root', filledWith(1));
    const { at, warnings } = await desk.run(keysFor('a', { cache: 'a.root/cache' }));
    expect([at('h'), warnings]).toEqual([[0, 3], [expect.stringContaining('a.root/cache: not a directory')]]);
  });

  test("is none where the key is the user's own, and a size that is none is explained", async () => {
    const desk = new Desk();
    desk.write('a.root', filledWith(1));
    const own = await desk.run(keysFor('a', { cache: 'a', fileList: '${cache}.root' }));
    expect([own.warnings, own.printed.includes('Cache'), existsSync(desk.path('a'))]).toEqual([[], false, false]);
    const { warnings } = await desk.run(keysFor('a', { cacheSize: 'lots' }));
    expect(warnings).toEqual([expect.stringMatching(/"cacheSize".*"lots" is not a size. Write it like 500MB/)]);
  });
});

describe('as a program', () => {
  const desk = new Desk();
  const CONFIG = { fileList: 'a.root', taskSize: 0.1, cache: 'cache', histogramConfig: [histogramOf('x')] };
  const SIZE = 100_000;
  const run = async (name, keys, command = [process.execPath, PROGRAM]) => {
    const args = [...command.slice(1), 'run', 'a.yaml', `metaFile=${name}.meta.root`, ...keys];
    const { stdout, stderr } = await promisify(execFile)(command[0], args, { cwd: desk.folder });
    return { stdout, stderr, bins: [...(await readMetaFile(desk.path(`${name}.meta.root`))).get('h').sumw] };
  };
  const write = (name, value) => desk.write(name, filledWith(value, SIZE), { clusterSize: 5000, algorithm: 'none' });
  const [ZEROS, ONES] = [
    [0, SIZE, 0, 0],
    [0, 0, SIZE, 0],
  ];
  beforeAll(() => {
    write('a.root', 1);
    writeFileSync(desk.path('a.yaml'), JSON.stringify(CONFIG));
  });

  test('runs share a folder, with any number of threads, while one of them clears it', async () => {
    const runs = await Promise.all([
      run('one', ['threads=2']),
      run('two', ['threads=1']),
      run('three', ['cacheSize=1kB']),
    ]);
    expect(runs).toMatchObject(Array(3).fill({ bins: ONES, stderr: '' }));
    await run('one', ['threads=2']);
    expect(await run('two', ['threads=1'])).toMatchObject({ bins: ONES, stdout: expect.stringContaining('not read') });
  });

  test('another build finds nothing', async () => {
    await run('one', []);
    for (const name of ['dist', 'package.json'])
      cpSync(join(ROOT, name), desk.path(`copy/${name}`), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), desk.path('copy/node_modules'));
    const copy = [process.execPath, desk.path('copy/dist/eventloom.js')];
    expect((await run('one', [], copy)).stdout).toContain('not read');
    for (const name of readdirSync(desk.path('copy/dist')).filter((each) => /^bundle.*cjs$/.test(each)))
      writeFileSync(desk.path(`copy/dist/${name}`), '// another', { flag: 'a' });
    expect((await run('one', [], copy)).stdout).toMatch(/Filled all results.*\n.*Took 0 kB/);
  });

  test('a write that fails gives one warning, the right result and no half of a pack', async () => {
    const limited = ['bash', '-c', 'trap "" XFSZ; ulimit -f 60; exec "$@"', '-', process.execPath, PROGRAM];
    const { bins, stderr } = await run('one', ['cache=small', 'threads=2'], limited);
    expect([bins, stderr]).toEqual([ONES, expect.stringMatching(/^warning: .* small: its disk or quota is full.*\n$/)]);
    expect(packsIn(desk.path('small')).filter((path) => path.endsWith('.part'))).toEqual([]);
  });

  test('a server is asked for no event again, until its file is another', async () => {
    const versions = [0, 1].map((value) => readFileSync(write('served.root', value)));
    versions[0].copy(versions[1], 47, 47, 63);
    let [version, hasTag] = [0, true];
    const headers = () => hasTag && { etag: `"${version}"`, 'last-modified': new Date(0).toUTCString() };
    const { url, requests } = await serve((request, reply) => sendRange(versions[version], request, reply, headers()));
    const fetching = async (...keys) => {
      const { bins, stdout } = await run('one', [`fileList=${url}`, 'threads=1', ...keys]);
      const bytes = requests
        .splice(0)
        .map(rangeOf)
        .reduce((sum, [first, last]) => sum + last - first, 0);
      return { bins, stdout, isRead: bytes > versions[0].length / 2 };
    };
    writeFileSync(desk.path('cuts.txt'), 'name=c cut=x<5');
    expect(await fetching()).toMatchObject({ bins: ZEROS, isRead: true });
    expect(await fetching()).toMatchObject({ bins: ZEROS, isRead: false });
    expect(await fetching('cutflowConfig=cuts.txt')).toMatchObject({ bins: ZEROS, isRead: false });
    version = 1;
    expect(await fetching()).toMatchObject({ bins: ONES, isRead: true });
    hasTag = false;
    expect((await fetching()).stdout).toContain('Read 100000 events without the cache');
  });

  describeWithXRootD('over XRootD', () => {
    const server = useXRootD();

    test('a file is kept until it is replaced', async () => {
      const [path, keys] = [join(server.data, 'a.root'), [`fileList=${server.root('a.root')}`, 'threads=1']];
      const first = readFileSync(write(path, 0));
      await run('one', keys);
      expect(await run('one', keys)).toMatchObject({ bins: ZEROS, stdout: expect.stringContaining('not read') });
      const second = readFileSync(write(path, 1));
      first.copy(second, 47, 47, 63);
      writeFileSync(path, second);
      expect((await run('one', keys)).bins).toEqual(ONES);
    });
  });
});
