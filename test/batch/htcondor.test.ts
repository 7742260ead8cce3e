import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { parseEventLog } from '../../batch/schedulers/condor-events.js';
import { submitFile } from '../../batch/schedulers/htcondor.js';
import { batchSettings } from '../../batch/settings.js';
import { shellWord } from '../../core/shell.js';
import { Config } from '../../core/config/config.js';
import { describeWithPeers, python, ROOT, scratch } from '../support/environment.js';
import { Example } from './example.js';

const USAGE = (...spans) =>
  spans
    .flatMap((span) =>
      ['Remote', 'Local'].map((side) => `\t\tUsr 0 00:00:01, Sys 0 00:00:00  -  ${span} ${side} Usage`),
    )
    .join('\n');
const EVENTS = {
  submit: [0, 'Job submitted from host: <127.0.0.1:9618>'],
  execute: [1, 'Job executing on host: <127.0.0.1:9618>\n\tSlotName: slot1@node'],
  evict: [4, `Job was evicted.\n\t(0) Job was not checkpointed.\n${USAGE('Run')}`],
  succeed: [5, `Job terminated.\n\t(1) Normal termination (return value 0)\n${USAGE('Run', 'Total')}`],
  fail: [5, `Job terminated.\n\t(1) Normal termination (return value 10)\n${USAGE('Run', 'Total')}`],
  die: [5, `Job terminated.\n\t(0) Abnormal termination (signal 9)\n\t(0) No core file\n${USAGE('Run', 'Total')}`],
  grow: [6, 'Image size of job updated: 100\n\t2  -  MemoryUsage of job (MB)'],
  remove: [9, 'Job was aborted.\n\tvia condor_rm (by user root)'],
  hold: [12, 'Job was held.\n\tToo much memory\n\tCode 34 Subcode 0'],
  pause: [12, 'Job was held.\n\tvia condor_hold (by user root)\n\tCode 1 Subcode 0'],
  release: [13, 'Job was released.\n\tvia condor_release (by user root)'],
};
const HISTORIES = [
  ['submit', 'waiting'],
  ['submit execute grow', 'running'],
  ['execute submit', 'running'],
  ['submit execute evict', 'waiting'],
  ['submit execute evict execute succeed', 'succeeded'],
  ['submit execute fail', 'failed', 'exited with status 10'],
  ['submit execute die', 'failed', 'was killed by signal 9'],
  ['submit remove', 'failed', 'was removed: via condor_rm (by user root)'],
  ['submit execute hold', 'stuck', 'was held: Too much memory'],
  ['submit execute hold remove', 'failed', 'was held: Too much memory'],
  ['submit pause', 'waiting', 'held'],
  ['submit hold release', 'waiting'],
];
const eventsOf = (history) => history.split(' ').map((name) => EVENTS[name]);
const threeDigits = (number) => String(number).padStart(3, '0');
const logOf = (time) =>
  HISTORIES.flatMap(([history], index) =>
    eventsOf(history).map(
      ([code, text]) => `${threeDigits(code)} (042.${threeDigits(index)}.000) ${time} ${text}\n...\n`,
    ),
  ).join('');

test.each(['2026-01-02 03:04:05', '01/02 03:04:05'])(
  'an event log with times like %s gives the state of each job',
  (time) => {
    const unfinished = `005 (042.000.000) ${time} Job terminated.\n\t(1) Normal termination (return value 0)\n`;
    expect([...parseEventLog(logOf(time) + unfinished)]).toEqual(
      HISTORIES.map(([, state, reason], index) => [index, { id: `42.${index}`, state, reason }]),
    );
  },
);

describeWithPeers("with HTCondor's bindings", () => {
  beforeAll(() => (process.env.CONDOR_CONFIG = 'ONLY_ENV'));

  test('they read those events as we do, and our submit file as we mean it', () => {
    const options = { '+JobFlavour': '"longlunch"', requirements: 'OpSys == "LINUX"' };
    const siteConfig = { memory: '1.5G', time: '01:30:00', cpus: 2, account: 'a$(b)', options };
    const site = Config.fromObject({ siteConfig }).read(batchSettings).siteConfig;
    const folder = scratch({
      log: logOf('2026-01-02 03:04:05'),
      sub: submitFile({ number: 3, jobs: [4, 9] }, site, 'id'),
    });
    const [events, commands, items] = python(
      `import json, sys, htcondor2 as h
submit = h.Submit(open(sys.argv[1] + '/sub').read())
submit['job'] = '4'
events = [[int(e.type), e.proc, e.get('ReturnValue', e.get('TerminatedBySignal', e.get('HoldReasonCode')))] for e in h.JobEventLog(sys.argv[1] + '/log').events(0)]
print(json.dumps([events, {key.lower(): submit.expand(key) for key in submit.keys()}, list(submit.itemdata())]))`,
      folder,
    );
    const detail = (text) => /(?:value|signal|Code) (\d+)/.exec(text)?.[1];
    const written = HISTORIES.flatMap(([history], index) =>
      eventsOf(history).map(([code, text]) => [code, index, detail(text) ? Number(detail(text)) : null]),
    );
    expect(events).toEqual(written);
    expect(items).toEqual([{ job: '4' }, { job: '9' }]);
    expect(commands).toMatchObject({
      executable: 'submissions/3.sh',
      arguments: '4',
      request_cpus: '2',
      request_memory: '1536',
      allowed_execute_duration: '5400',
      accounting_group: 'a$(b)',
      'my.jobflavour': '"longlunch"',
      requirements: 'OpSys == "LINUX"',
    });
  });

  describe('and a stand-in for condor_submit', () => {
    let example;
    beforeAll(() => {
      example = new Example();
      mkdirSync(example.path('bin'));
      const command = [process.env.EVENTLOOM_PYTHON, join(ROOT, 'test/batch/condor_submit.py')]
        .map(shellWord)
        .join(' ');
      example.write('bin/condor_submit', `#!/bin/sh\nexec ${command} "$@"`, 0o755);
      example.env.PATH = `${example.path('bin')}:${process.env.PATH}`;
    });

    test('a run on a shared file system retries a job that fails', async () => {
      example.write('faults/throw', '');
      const ended = await example.run('run', 'analysis.yaml', 'executor=htcondor', 'out=shared');
      expect(ended.stderr).toContain('Job 1 (mixed) exited with status 1. Attempt 2 follows.');
      await example.expectLocalResults('shared', ended);
    });

    test('without one, a job needs only the event files', async () => {
      const [library, hidden] = ['node_modules', 'hidden'].map((name) => example.path(name));
      const setup = `[ ! -e ${shellWord(library)} ] || mv ${shellWord(library)} ${shellWord(hidden)}`;
      example.write('site.yaml', JSON.stringify({ sharedFileSystem: false, node: process.execPath, setup }));
      const args = ['executor=htcondor', 'out=carried', 'siteConfig=site.yaml', '--detach'];
      await example.run('run', 'analysis.yaml', ...args);
      renameSync(hidden, library);
      expect((await example.run('status', 'carried/meta.run')).stdout).toContain('4 of 4 jobs done');
      await example.expectLocalResults('carried', await example.run('resume', 'carried/meta.run'));
    });
  });
});
