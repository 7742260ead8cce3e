import type { Analysis } from '../core/analysis/analysis.js';
import type { RunLogger } from '../core/logger.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import { Run, type CollectedResults } from '../core/run/run.js';
import { runSettings } from '../core/run/settings.js';
import { isBlinded } from '../report/index.js';
import { checkOutputs, writeOutputs } from './outputs.js';
import { Profile } from './profile.js';
import { duration, ProgressBar } from './progress.js';
import { showStatus } from './terminal.js';

export interface FinishedRun {
  readonly results: CollectedResults;
  /** What `run` prints. */
  readonly summary: string;
}

function summaryOf({ samples, summaries }: CollectedResults, hidesData: boolean): string[] {
  return samples.flatMap(({ sample, skippedFiles }, index) => {
    const paragraphs = hidesData && sample.dtype === 'data' ? ['Blinded.'] : [...summaries[index]];
    if (skippedFiles.length > 0) paragraphs.push(['Skipped as bad:', ...skippedFiles].join('\n  '));
    const [first = '', ...rest] = paragraphs;
    return samples.length > 1 ? [`== ${sample.name} ==\n${first}`, ...rest] : paragraphs;
  });
}

/** Merges the outcomes of a job, wherever they were computed, and writes the outputs. */
export async function finishRun(run: Run, job: Job, outcomes: AsyncIterable<TaskOutcome>): Promise<FinishedRun> {
  const { config } = run.analysis;
  const began = performance.now();
  const bar = process.stderr.isTTY && !config.get('batch', runSettings.batch) ? new ProgressBar(job.tasks) : undefined;
  const profile = job.profile ? new Profile() : undefined;
  const results = await run
    .collect(job.tasks, outcomes, (task, outcome) => {
      bar?.advance(task, outcome);
      if ('seconds' in outcome) profile?.add(outcome.seconds ?? []);
    })
    .finally(() => showStatus(''));
  const collected = performance.now();
  const places = await writeOutputs(run, results);
  profile?.add([
    ['starting and checking', began / 1000],
    ['writing outputs', (performance.now() - collected) / 1000],
  ]);
  const events = results.samples.reduce((sum, sample) => sum + sample.events, 0);
  const closing = [`Read ${events} events in ${duration((collected - began) / 1000)}.`, ...places].join('\n');
  const paragraphs = [...summaryOf(results, isBlinded(config)), ...(profile ? [String(profile)] : []), closing];
  return { results, summary: paragraphs.join('\n\n') };
}

/** The whole of a run on this machine. */
export async function runAnalysis(analysis: Analysis, logger: RunLogger, profile = false): Promise<FinishedRun> {
  const run = await Run.prepare(analysis, logger);
  try {
    await checkOutputs(run);
    const job = await run.planJob(profile);
    return await finishRun(run, job, run.executeLocally(job));
  } finally {
    await run.close();
  }
}
