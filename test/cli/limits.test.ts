// Runs that the machine or their user holds back.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { eventloom, PROGRAM } from '../support/cli.js';
import { ROOT, scratch } from '../support/environment.js';
import { eventsFile } from '../support/events.js';

const fileList = eventsFile({ n: Array.from({ length: 2000 }, () => 10_000) });
const folderFor = (variable, more = {}) =>
  scratch({
    'a.yaml': JSON.stringify({
      fileList,
      metaFile: 'out.root',
      histogramConfig: [{ name: 'h', variable, edges: [0, 1] }],
    }),
    ...more,
  });
const limited = (cwd, ...args) =>
  spawnSync('sh', ['-c', 'ulimit -v 8388608 && exec "$@"', 'sh', process.execPath, ...args], { cwd, encoding: 'utf8' });
const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux('a run works within an address space of 8 GB', () => {
  const { status, stdout } = limited(folderFor('sqrt(n)'), PROGRAM, 'run', 'a.yaml', 'threads=2', 'taskSize=100');
  expect([status, stdout]).toEqual([0, expect.stringContaining('Read 2000 events')]);
  expect(limited(folderFor('nothing'), PROGRAM, 'run', 'a.yaml').status).toBe(
    eventloom(folderFor('nothing'), 'run', 'a.yaml').status,
  );
});

onLinux('a program that imports the package is told what to set, and the file is not blamed', () => {
  const program = `import { Analyzer } from ${JSON.stringify(join(ROOT, 'dist/index.js'))}; await new Analyzer('a.yaml').run();`;
  const folder = folderFor('n', { 'run.mjs': program });
  const { stderr } = limited(folder, 'run.mjs');
  expect(stderr).toContain('NODE_OPTIONS=--disable-wasm-trap-handler');
  expect(stderr).not.toMatch(/corrupt|damaged/);
  expect(limited(folder, '--disable-wasm-trap-handler', 'run.mjs').status).toBe(0);
});

test.each(['SIGINT', 'SIGTERM'])('%s ends a run in the middle of a batch', async (signal) => {
  // The batch would take ten minutes. The function says that it has begun.
  const plugin = `export default (analyzer) => analyzer.define('begun', (n) => (globalThis.said ??= (console.log('begun'), n)), ['n']);`;
  const folder = folderFor('range(begun).sum(i => range(n).sum(j => sqrt(i + j)))', { 'code.mjs': plugin });
  const child = spawn(process.execPath, [PROGRAM, 'run', 'a.yaml', 'plugins=code.mjs'], { cwd: folder });
  await once(child.stdout, 'data');
  child.kill(signal);
  expect((await once(child, 'exit'))[0]).toBe(signal === 'SIGINT' ? 130 : 143);
  expect(existsSync(join(folder, 'out.root'))).toBe(false);
});

test('a slow function does not hold a signal up', async () => {
  const slow = `(n) => {
    globalThis.calls = (globalThis.calls ?? 0) + 1;
    if (calls === 1 || calls === 2000) process.getBuiltinModule('fs').writeSync(calls > 1 ? 2 : 1, calls > 1 ? 'last' : 'begun');
    for (const end = Date.now() + 10; Date.now() < end; );
    return n;
  }`;
  const folder = folderFor('slow', {
    'code.mjs': `export default (analyzer) => analyzer.define('slow', ${slow}, ['n']);`,
  });
  const child = spawn(process.execPath, [PROGRAM, 'run', 'a.yaml', 'plugins=code.mjs'], { cwd: folder });
  let printed = '';
  child.stderr.on('data', (text) => (printed += text));
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect([(await once(child, 'close'))[0], printed]).toEqual([130, expect.stringMatching(/^Interrupted/)]);
});

test('ranges within ranges have a limit', () => {
  const { status, stderr } = eventloom(
    folderFor('range(1e6).sum(i => range(n * 100).sum(j => i + j))'),
    'run',
    'a.yaml',
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/limit of 500000000 steps for one event[^]*entry 0/)]);
});
