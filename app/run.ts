import { basename, resolve } from 'node:path';
import type { QueuedRun } from '../batch/queued-run.js';
import type { OutcomeSource, PlannedRun } from '../batch/outcome-source.js';
import { LocalRun } from '../batch/local-run.js';
import { batchSettings } from '../batch/settings.js';
import type { Analysis } from '../core/analysis/analysis.js';
import { ConfigError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { RunLogger } from '../core/logger.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import { Run, type CollectedResults } from '../core/run/run.js';
import { runSettings } from '../core/run/settings.js';
import { isBlinded } from '../report/index.js';
import { checkOutputs, metaFileOf, writeOutputs } from './outputs.js';
import { Profile } from './profile.js';
import { duration, jobProgress, ProgressBar } from './progress.js';
import { showStatus } from './terminal.js';

interface FinishedRun {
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

const showsBar = ({ analysis }: Run): boolean =>
  process.stderr.isTTY && !analysis.config.get('batch', runSettings.batch);

/** Merges the outcomes of a job, wherever they were computed, and writes the outputs. */
export async function finishRun(
  run: Run,
  job: Job,
  outcomes: AsyncIterable<TaskOutcome>,
  began = performance.now(),
): Promise<FinishedRun> {
  const { config } = run.analysis;
  const bar = showsBar(run) ? new ProgressBar(job.tasks) : undefined;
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

/** Waits for the jobs, if there are any, and writes the outputs. */
export async function complete(run: Run, source: OutcomeSource): Promise<FinishedRun> {
  const began = performance.now();
  let finished: FinishedRun;
  try {
    await source.wait?.(jobProgress(showsBar(run))).finally(() => showStatus(''));
    finished = await finishRun(run, source.job, source.outcomes, began);
  } catch (error) {
    source.fail(error);
    throw error;
  }
  source.succeed();
  return finished;
}

async function withPlannedRun<T>(
  analysis: Analysis,
  logger: RunLogger,
  profile: boolean,
  use: (planned: PlannedRun) => Promise<T>,
): Promise<T> {
  const { config } = analysis;
  const began = Date.now();
  const run = await Run.prepare(analysis, logger);
  try {
    await checkOutputs(run);
    const metaFile = metaFileOf(config);
    const model = metaFile && !isRemote(metaFile) ? metaFile : resolve(basename(config.path ?? 'eventloom'));
    const stem = model.replace(/(_meta)?\.\w+$/, '');
    const namedFiles = async (): Promise<string[]> => (await import('./named-files.js')).namedFiles(config);
    return await use({ run, job: await run.planJob(profile), stem, began, namedFiles });
  } finally {
    await run.close();
  }
}

const isLocal = ({ config }: Analysis): boolean => config.get('executor', batchSettings.executor) === 'local';

async function beginBatch(planned: PlannedRun): Promise<QueuedRun> {
  return (await import('../batch/queued-run.js')).QueuedRun.begin(planned);
}

/** The whole of a run, wherever its `executor` says. */
export function runAnalysis(analysis: Analysis, logger: RunLogger, profile = false): Promise<FinishedRun> {
  return withPlannedRun(analysis, logger, profile, async (planned) =>
    complete(planned.run, isLocal(analysis) ? new LocalRun(planned) : await beginBatch(planned)),
  );
}

/** Submits the jobs and leaves them. Gives the lines that say how to go on. */
export function submitAnalysis(analysis: Analysis, logger: RunLogger, profile = false): Promise<string> {
  if (isLocal(analysis)) {
    throw new ConfigError('--detach needs a batch system.', { hint: 'Add executor=slurm or executor=htcondor.' });
  }
  return withPlannedRun(analysis, logger, profile, async (planned) => (await beginBatch(planned)).detach());
}
