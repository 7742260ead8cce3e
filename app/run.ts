// A whole run: on this machine or in a queue, from its checks to its outputs.
import { basename, resolve } from 'node:path';
import type { QueuedRun } from '../batch/queued-run.js';
import type { OutcomeSource, PlannedRun } from '../batch/outcome-source.js';
import { LocalRun } from '../batch/local-run.js';
import { batchSettings } from '../batch/settings.js';
import type { Analysis } from '../core/analysis/analysis.js';
import { cacheChoiceOf } from '../core/cache/settings.js';
import { ConfigError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { RunLogger } from '../core/logger.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import { Run, type CollectedResults } from '../core/run/run.js';
import { runSettings } from '../core/run/settings.js';
import { isBlinded, type ShowReport } from '../report/index.js';
import { CacheSummary } from './cache-summary.js';
import { checkOutputs, metaFileOf, publish, type Published } from './outputs.js';
import { Profile } from './profile.js';
import { duration, jobProgress, ProgressBar } from './progress.js';
import { booksText, samplesText } from './summary.js';
import { showStatus } from './terminal.js';

interface FinishedRun extends Pick<Published, 'objects'> {
  readonly results: CollectedResults;
  /** What `run` prints. */
  readonly summary: string;
}

const showsBar = ({ analysis }: Run): boolean =>
  process.stderr.isTTY && !analysis.config.get('batch', runSettings.batch);

/** Someone who looks on. */
interface Viewer {
  /** With the events that each sample's totals are of. */
  afterTask(eventsSoFar: readonly number[]): Promise<void>;
  show: ShowReport;
}

/** Merges the outcomes of a job, wherever they were computed, and writes the outputs. */
export async function finishRun(
  run: Run,
  job: Job,
  outcomes: AsyncIterable<TaskOutcome>,
  began: number,
  viewer?: Viewer,
): Promise<FinishedRun> {
  const { analysis, files, logger } = run;
  const { config } = analysis;
  const bar = showsBar(run) ? new ProgressBar(job.tasks) : undefined;
  const profile = job.profile ? new Profile() : undefined;
  const cache = job.cache && new CacheSummary(job.cache, logger.passing);
  const results = await run
    .collect(job.tasks, outcomes, (task, outcome, eventsSoFar) => {
      bar?.advance(task, outcome);
      cache?.add(outcome);
      if ('seconds' in outcome) profile?.add(outcome.seconds ?? []);
      return viewer?.afterTask(eventsSoFar());
    })
    .finally(() => showStatus(''));
  const reuse = cache ? [cache.close()] : [];
  const collected = performance.now();
  const destination = { config, files, logger, metaFile: metaFileOf(config), show: viewer?.show };
  const { objects, books, places } = await publish(results, destination);
  profile?.add([
    ['starting and checking', began / 1000],
    ['writing outputs', (performance.now() - collected) / 1000],
  ]);
  const events = results.samples.reduce((sum, { coverage }) => sum + coverage.events, 0);
  const closing = [`Read ${events} events in ${duration((collected - began) / 1000)}.`, ...places].join('\n');
  const paragraphs = [
    ...samplesText(results, isBlinded(config)),
    ...(profile ? [String(profile)] : []),
    ...booksText(books),
    ...reuse,
    closing,
  ];
  return { results, objects, summary: paragraphs.join('\n\n') };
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

export async function withPlannedRun<T>(
  analysis: Analysis,
  logger: RunLogger,
  { profile = false, isWatched = false },
  use: (planned: PlannedRun) => Promise<T>,
): Promise<T> {
  const { config } = analysis;
  const began = Date.now();
  // A cache may leave workers nothing to do.
  const needsWorkers = isLocal(analysis) && !isWatched && !config.has('cache');
  const run = await Run.prepare(analysis, logger, { needsWorkers });
  try {
    await checkOutputs(run, isWatched ? 'watch' : 'run');
    const cache = cacheChoiceOf(config, isWatched);
    if (cache) await run.useCache(cache);
    const metaFile = metaFileOf(config);
    const model = metaFile && !isRemote(metaFile) ? metaFile : resolve(basename(config.path ?? 'eventloom'));
    const stem = model.replace(/(_meta)?\.\w+$/, '');
    return await use({ run, job: run.job(profile), stem, began });
  } finally {
    await run.close();
  }
}

export const isLocal = ({ config }: Analysis): boolean => config.get('executor', batchSettings.executor) === 'local';

async function beginBatch(planned: PlannedRun): Promise<QueuedRun> {
  return (await import('../batch/queued-run.js')).QueuedRun.begin(planned);
}

/** The whole of a run, wherever its `executor` says. */
export function runAnalysis(analysis: Analysis, logger: RunLogger, profile = false): Promise<FinishedRun> {
  return withPlannedRun(analysis, logger, { profile }, async (planned) =>
    complete(planned.run, isLocal(analysis) ? new LocalRun(planned) : await beginBatch(planned)),
  );
}

/** Submits the jobs and leaves them. Gives the lines that say how to go on. */
export function submitAnalysis(analysis: Analysis, logger: RunLogger, profile = false): Promise<string> {
  if (isLocal(analysis)) {
    throw new ConfigError('--detach needs a batch system.', { hint: 'Add executor=slurm or executor=htcondor.' });
  }
  return withPlannedRun(analysis, logger, { profile }, async (planned) => (await beginBatch(planned)).detach());
}
