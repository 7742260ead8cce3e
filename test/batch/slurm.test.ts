import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describeIf, scratch, SHARED } from '../support/environment.js';
import { Example, until } from './example.js';

const SERVICE = join(SHARED, 'services/slurm-local');
const describeWithSlurm = describeIf(
  existsSync(SERVICE) && existsSync('/usr/sbin/slurmctld') && process.getuid() === 0,
  'Slurm is not installed, or this is not root',
);

describeWithSlurm('on a real Slurm', () => {
  let cluster, example;
  const slurm = (program, ...args) => execFileSync(program, args, { env: example.env, encoding: 'utf8' }).trim();
  const service = (action) =>
    execFileSync(SERVICE, [action, cluster], { env: { ...process.env, SLURM_LOCAL_PORT: '16917' }, stdio: 'pipe' });
  const taken = (fault) =>
    existsSync(example.path('faults', `${fault}.taken`)) && example.read(`faults/${fault}.taken`);

  beforeAll(() => {
    cluster = scratch();
    chmodSync(cluster, 0o755);
    service('start');
    example = new Example();
    example.env.SLURM_CONF = join(cluster, 'slurm.conf');
  });
  afterEach(() => example.restore());
  afterAll(() => service('stop'));

  /** Commands that fail twice each. The first sbatch reports a failure although it has submitted its jobs. */
  function unreliableCommands() {
    mkdirSync(example.path('bin'));
    for (const name of ['sbatch', 'squeue']) {
      const script = `#!/bin/bash
        echo >> "$FAULTS/${name}"
        calls=$(wc -l < "$FAULTS/${name}")
        [ $calls -gt 2 ] && exec /usr/bin/${name} "$@"
        [ ${name}$calls = sbatch1 ] && /usr/bin/sbatch "$@"
        echo "${name}: error: Socket timed out on send/recv operation" >&2
        exit 1`;
      example.write(`bin/${name}`, script, 0o755);
    }
    return { PATH: `${example.path('bin')}:${process.env.PATH}` };
  }

  test('every fault at once leaves the results of a local run', async () => {
    for (const fault of ['kill', 'stall1', 'stall2']) example.write(`faults/${fault}`, '');
    example.write('site.txt', 'maxArraySize = 3\nmemory = 500M\ntime = 5min\nsetup = echo "set up in $PWD"');
    const args = ['run', 'analysis.yaml', 'executor=slurm', 'out=faulty', 'siteConfig=site.txt'];
    const driver = example.start(args, { env: unreliableCommands() });
    await until(() => driver.printed.stderr.includes('is kept in'));
    example.vandalize();

    await until(() => taken('stall1') && taken('stall2'));
    expect(slurm('scontrol', 'show', 'job', taken('stall1'))).toMatch(/TimeLimit=00:05:00[^]*MinMemoryNode=500M/);
    slurm('scancel', taken('stall1'));
    slurm('scontrol', 'requeue', taken('stall2'));
    const results = () => example.list('faulty/meta.run/results');
    await until(() => results().filter((name) => name.endsWith('.result')).length >= 3);
    expect((await example.run('resume', 'faulty/meta.run')).stderr).toMatch(/already being driven by process \d+/);
    driver.child.kill('SIGKILL');
    const { stderr } = await driver.ended;
    expect(stderr).toMatch(/sbatch failed: .*Socket timed out[^]*squeue failed/);
    expect(stderr).toMatch(/Job \d \(\w+\) ended as FAILED\. Attempt 2 follows/);
    expect(stderr).toMatch(/Job \d \(\w+\) (ended as CANCELLED|has ended.*)\. Attempt \d follows/);
    expect(results().filter((name) => name.endsWith('.tmp'))).not.toEqual([]);

    truncateSync(
      example.path(
        'faulty/meta.run/results',
        results().find((name) => name.endsWith('.result')),
      ),
      500,
    );
    const elsewhere = { cwd: scratch() };
    const status = await example.start(['status', example.path('faulty/meta.run')], elsewhere).ended;
    expect(status.stdout).toMatch(
      /has ended, but its result is cut short[^]*\| set up in .*\$HOME[^]*Repeat it here with/,
    );
    const resumed = await example.start(['resume', example.path('faulty/meta.run')], elsewhere).ended;
    await example.expectLocalResults('faulty', resumed);
    expect(slurm('scontrol', 'show', 'job', taken('stall2'))).toMatch(/Restarts=1/);
    expect(example.list('faulty/meta.run')).toEqual([
      'config.yaml',
      'files',
      'finished',
      'logs',
      'plan',
      'submissions',
      'submissions.json',
      'tasks.tsv',
    ]);
  });

  test('a run is left, cancelled, and taken up with other site settings', async () => {
    example.write('site.yaml', 'options: { hold: true }');
    const left = await example.run(
      'run',
      'analysis.yaml',
      'executor=slurm',
      'out=left',
      'siteConfig=site.yaml',
      '--detach',
    );
    expect(left.stdout).toContain('eventloom status left/meta.run');
    expect((await example.run('status', 'left/meta.run')).stdout).toContain(
      '0 of 4 jobs done, 4 waiting (waiting for: JobHeldUser)',
    );
    expect((await example.run('cancel', 'left/meta.run')).stdout).toContain('Took 4 jobs out of the queue');
    expect(slurm('squeue', '--noheader', '--states=PENDING')).toBe('');

    const failed = await example.run('resume', 'left/meta.run', 'options=', 'retries=1', 'setup=ls /no/such/software');
    expect(failed.status).toBe(1);
    expect(failed.stderr).toMatch(
      /4 of 4 jobs failed, so nothing was merged\.\nJob 1 \(mixed\) ended as FAILED, in attempt 3/,
    );
    expect(failed.stderr).toMatch(/\| ls: cannot access.*\n {2}Repeat it here with: eventloom job left\/meta.run 1/);
    expect(example.list('left')).toEqual(['meta.run']);

    expect((await example.run('job', 'left/meta.run', '1')).stdout).toMatch(/^Job 1 read \d+ events/);
    expect((await example.run('job', 'left/meta.run', '1')).stdout).toBe('Job 1 has already been done.\n');
    const resumed = await example.run('resume', 'left/meta.run', 'setup=');
    expect(resumed.stderr).toContain('Submitted 3 jobs');
    await example.expectLocalResults('left', resumed);
  });

  test('a partition that does not exist is refused at once, and leaves nothing', async () => {
    example.write('site.yaml', 'partition: nowhere');
    const { status, stderr } = await example.run(
      'run',
      'analysis.yaml',
      'executor=slurm',
      'out=none',
      'siteConfig=site.yaml',
    );
    expect([status, existsSync(example.path('none'))]).toEqual([2, false]);
    expect(stderr).toContain('invalid partition specified: nowhere');
  });
});
