import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ResultWriter } from '../../batch/folder/partial-results.js';
import { RunFolder } from '../../batch/folder/run-folder.js';
import { readHistogram } from '../../core/io/histograms/read-objects.js';
import { packagePath } from '../../core/package-root.js';
import type { MicroContext, MicroRow } from '../micro.js';

const NOTE_MEMORY = `data:text/javascript,import { writeFileSync } from 'node:fs';
  process.on('exit', () => writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;
const MOST_MEMORY_GROWTH = 1.5;

/** Runs the command line with a Slurm that takes every job and runs none. */
function eventloom(cwd: string, ...args: string[]): { seconds: number; megabytes: number } {
  const env = { ...process.env, PATH: `${join(cwd, 'bin')}:${process.env.PATH}` };
  const command = ['--import', NOTE_MEMORY, packagePath('dist', 'eventloom.js'), ...args];
  const began = performance.now();
  execFileSync(process.execPath, command, { cwd, env, stdio: 'pipe' });
  const seconds = (performance.now() - began) / 1000;
  return { seconds, megabytes: Math.round(Number(readFileSync(join(cwd, 'peak'), 'utf8')) / 1024) };
}

/** Plans and submits a job for each of the files. */
function submit(cwd: string, files: number, histograms: number): { seconds: number; folder: RunFolder } {
  mkdirSync(join(cwd, `${files}`));
  for (let i = 0; i < files; i++) linkSync(join(cwd, 'toy/signal.root'), join(cwd, `${files}/${i}.root`));
  const row = (_: unknown, i: number): object => ({
    name: `met${i}`,
    variable: 'MET_pt',
    bins: 50,
    lowerBound: 0,
    upperBound: 100 + i,
  });
  const config = {
    datasetManifest: { lumi: 1, datasets: [{ name: 'signal', xsec: 1, files: `${files}/*.root` }] },
    sumWeightsBranch: 'genEventSumw',
    metaFile: `${files}.root`,
    histogramConfig: Array.from({ length: histograms }, row),
  };
  writeFileSync(join(cwd, 'batch.yaml'), JSON.stringify(config));
  const { seconds } = eventloom(cwd, 'run', 'batch.yaml', 'executor=slurm', 'filesPerJob=1', '--detach');
  const folder = RunFolder.open(join(cwd, `${files}.run`));
  if (folder.plan.jobs.length !== files) throw new Error(`${files} files gave ${folder.plan.jobs.length} jobs`);
  return { seconds, folder };
}

/** The files are alike, so one job is run, and its outcome is stored for each of the others. */
async function merge(cwd: string, jobs: number, histograms: number): Promise<{ seconds: number; megabytes: number }> {
  const { results, plan, path } = submit(cwd, jobs, histograms).folder;
  eventloom(cwd, 'job', path, '1');
  const [outcome] = [...results.read(plan.jobs[0])];
  for (const { first } of plan.jobs.slice(1)) {
    const writer = new ResultWriter(results, first);
    writer.add(outcome);
    writer.publish();
  }
  const cost = eventloom(cwd, 'resume', path);
  const { entries } = await readHistogram(join(cwd, `${jobs}.root`), 'signal/met0');
  if (!('entriesRead' in outcome) || entries !== jobs * outcome.entriesRead) throw new Error('Events were lost');
  return cost;
}

export async function measure({ quick, workFolder, ...context }: MicroContext): Promise<MicroRow[]> {
  const [files, jobs, histograms] = quick ? [100, 20, 20] : [10_000, 1000, 1000];
  await context.eventloom('toy', 'toy');
  mkdirSync(join(workFolder, 'bin'));
  for (const name of ['sbatch', 'squeue', 'scontrol'])
    writeFileSync(join(workFolder, 'bin', name), '#!/bin/sh\n', { mode: 0o755 });
  const planning = submit(workFolder, files, histograms).seconds;
  const [few, many] = [await merge(workFolder, jobs / 10, histograms), await merge(workFolder, jobs, histograms)];
  const memory = `${many.megabytes} MB at most; ${few.megabytes} MB for ${jobs / 10}`;
  if (many.megabytes > MOST_MEMORY_GROWTH * few.megabytes) throw new Error(`Memory grows with the jobs: ${memory}`);
  const target = { underSeconds: 60 };
  return [
    { what: `Planning ${files} files as batch jobs, with the sum of weights of each`, ours: planning, target },
    {
      what: `Checking and merging ${jobs} partial results of ${histograms} histograms (${memory})`,
      ours: many.seconds,
      target,
    },
  ];
}
