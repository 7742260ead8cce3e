import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { Example, until } from './example.js';

let example;
beforeAll(() => (example = new Example()));
afterEach(() => {
  example.restore();
  for (const name of example.list('faults')) rmSync(example.path('faults', name));
});

/** A run that stands still in its tenth task. */
async function stalled(...overrides) {
  example.write('faults/stall1', '');
  const started = example.start(['run', 'analysis.yaml', ...overrides], { env: { FAULTY_TASK: '10' } });
  await until(() => existsSync(example.path('faults/stall1.taken')));
  return started;
}

const OUTPUTS = ['data.root', 'meta.root', 'mixed.root', 'signal.root'];

test('a short run leaves only its outputs, and nothing at all after Ctrl-C', async () => {
  expect(example.list('local')).toEqual(OUTPUTS);
  const { child, ended } = await stalled('out=short', 'resumableAfter=1000');
  child.kill('SIGINT');
  expect((await ended).status).toBe(130);
  expect(existsSync(example.path('short'))).toBe(false);
});

test('a longer run is resumed after Ctrl-C, from its frozen analysis and with the same inputs only', async () => {
  const { child, ended } = await stalled('out=long', 'resumableAfter=0.001');
  child.kill('SIGINT');
  expect((await ended).stderr).toMatch(
    /Interrupted.*\nThe work so far is kept. Go on with "eventloom resume long\/meta.run"/,
  );
  expect(example.list('long')).toEqual(['meta.run']);
  expect((await example.run('status', 'long/meta.run')).stdout).toMatch(/^The results of [89] of \d+ tasks are kept/);
  example.vandalize();

  const input = example.path('toy/dy.root');
  const { mtime } = statSync(input);
  utimesSync(input, mtime, new Date(0));
  expect((await example.run('resume', 'long/meta.run')).stderr).toMatch(
    /dy.root: This input is .*1970.*, but when the run began/,
  );
  utimesSync(input, mtime, mtime);

  const model = example.path('long/meta.run/files', example.path('bdt.json'));
  const frozen = readFileSync(model);
  writeFileSync(model, `${frozen} `);
  expect((await example.run('resume', 'long/meta.run')).stderr).toContain(
    'bdt.json: This frozen file has been changed',
  );
  writeFileSync(model, frozen);

  await example.expectLocalResults('long', await example.run('resume', 'long/meta.run'));
  expect(example.list('long')).toEqual(OUTPUTS);
});

test('a crash is resumed, and only what is missing or damaged is computed again', async () => {
  const { child, ended } = await stalled('out=crashed', 'runDirectory=kept');
  child.kill('SIGKILL');
  await ended;
  const again = await example.run('run', 'analysis.yaml', 'out=crashed', 'runDirectory=kept');
  expect([again.status, again.stderr]).toEqual([2, expect.stringContaining('holds an unfinished run')]);

  const sound = example.list('kept/results').filter((name) => name.endsWith('.result'));
  const bytes = readFileSync(example.path('kept/results', sound[0]));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(example.path('kept/results', sound[0]), bytes);
  const tasks = example.read('kept/tasks.tsv').trim().split('\n').length - 1;
  const reused = sound.slice(1).reduce((sum, name) => sum + parseInt(name.split('-')[1]) - parseInt(name), 0);
  expect(reused).toBeGreaterThan(0);
  // One task more than those would fail.
  example.write('faults/throw', '');
  const resumed = await example.start(['resume', 'kept'], { env: { FAULTY_TASK: String(tasks - reused + 1) } }).ended;
  expect(resumed.stderr).toContain(`${sound[0]} is damaged, and is not used`);
  await example.expectLocalResults('crashed', resumed);
  expect(existsSync(example.path('kept'))).toBe(false);
});

test('a model that is edited under the workers of a kept run changes nothing', async () => {
  // It stands still in the first sample, so the worker has yet to load the model for the others.
  example.write('faults/stall1', '');
  const { ended, printed } = example.start(['run', 'analysis.yaml', 'out=edited', 'runDirectory=kept', 'threads=2']);
  await until(() => printed.stderr.includes('are kept in'));
  example.vandalize();
  example.write('faults/go', '');
  await example.expectLocalResults('edited', await ended);
});

test('cancel stops a local run', async () => {
  const { ended } = await stalled('out=cancelled', 'resumableAfter=0');
  await example.run('cancel', 'cancelled/meta.run');
  example.write('faults/go', '');
  expect(await ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has been cancelled.\nThe work so far is kept/),
  });
});

test.each([
  [['run', 'analysis.yaml', 'runDirectory=toy'], 'is not the folder of a run'],
  [['run', 'analysis.yaml', 'out=new', 'runDirectory=new'], 'lies in runDirectory'],
  [['resume', 'toy'], 'toy is not the folder of a run'],
])('%j is refused', async (args, message) => {
  expect(await example.run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
