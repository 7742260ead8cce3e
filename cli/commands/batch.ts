import { InvalidArgumentError, type Command } from 'commander';
import type { RunFolder } from '../../batch/folder/run-folder.js';

const FOLDER = ['<folder>', 'the folder of the run, which "eventloom run" announced'] as const;

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, from 1.');
  return Number(text);
}

async function openFolder(path: string): Promise<RunFolder> {
  return (await import('../../batch/folder/run-folder.js')).RunFolder.open(path);
}

/** The commands that take the folder of a run. */
export function registerBatch(program: Command): void {
  program
    .command('status')
    .description('show how far a run has come, and why its jobs failed')
    .argument(...FOLDER)
    .argument('[job]', 'show this job alone', wholeNumber)
    .action(async (path: string, job?: number) => {
      const { describeRun } = await import('../../batch/status.js');
      console.log(await describeRun(await openFolder(path), job));
    });
  program
    .command('resume')
    .description('do what is left of a run that was interrupted, detached or cancelled, and write its outputs')
    .argument(...FOLDER)
    .argument('[key=value...]', 'site settings for the jobs that are still to be submitted, like memory=8G')
    .option('--detach', 'submit the jobs that are left, and return')
    .action(async (path: string, overrides: string[], { detach = false }: { detach?: boolean }) => {
      const { HOST: host } = await import('../../api/host.js');
      const { resumeRun } = await import('../../app/resume.js');
      const { exitOnSignals, terminalLogger } = await import('../../app/terminal.js');
      exitOnSignals();
      console.log(await resumeRun(path, { host, overrides, detach }, terminalLogger()));
    });
  program
    .command('cancel')
    .description('stop a run and its jobs; the results so far stay')
    .argument(...FOLDER)
    .action(async (path: string) => {
      const { cancelRun } = await import('../../batch/status.js');
      console.log(await cancelRun(await openFolder(path)));
    });
  program
    .command('job')
    .description('run one job of a batch run on this machine')
    .argument(...FOLDER)
    .argument('<job>', 'its number', wholeNumber)
    .option('--threads <count>', "in place of the config's", wholeNumber)
    .action(async (path: string, job: number, { threads }: { threads?: number }) => {
      const { runJob } = await import('../../batch/run-job.js');
      const { HOST: host } = await import('../../api/host.js');
      const { exitOnSignals, terminalLogger } = await import('../../app/terminal.js');
      exitOnSignals();
      console.log(await runJob(await openFolder(path), job, { host, logger: terminalLogger(), threads }));
    });
}
