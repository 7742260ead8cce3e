import { existsSync } from 'node:fs';
import type { Host } from '../core/analysis/analysis.js';
import { ConfigError } from '../core/errors.js';
import type { RunLogger } from '../core/logger.js';
import { runOnThreads } from '../core/run/thread-pool.js';
import { rebuildRunner } from '../core/run/worker-thread.js';
import { ResultWriter } from './folder/partial-results.js';
import type { RunFolder } from './folder/run-folder.js';
import { checkEventFiles } from './folder/stamps.js';

/** Plugins may use relative paths. A machine that does not share the folder stays where it is. */
export function enterWorkingDirectory({ plan }: RunFolder): void {
  const { cwd } = plan.job.analysis.config;
  if (existsSync(cwd)) process.chdir(cwd);
}

/** All that a batch job does. Gives a line that says what came of it. */
export async function runJob(
  folder: RunFolder,
  number: number,
  { host, logger, threads }: { host: Host; logger: RunLogger; threads?: number },
): Promise<string> {
  const { plan, results } = folder;
  const range = plan.jobs[number - 1];
  if (range === undefined) {
    const hint = plan.jobs.length > 0 ? `Its jobs are 1 to ${plan.jobs.length}.` : 'It is a local run, without jobs.';
    throw new ConfigError(`This run has no job ${number}.`, { hint });
  }
  if (folder.is('finished') || results.has(range)) return `Job ${number} has already been done.`;
  const job = { ...folder.frozenJob(), tasks: plan.job.tasks.slice(range.first, range.end), threads };
  enterWorkingDirectory(folder);
  await folder.checkUnchanged(logger, job.tasks);
  const { analysis, runner, close } = await rebuildRunner(job, host, logger);
  const writer = new ResultWriter(results, range.first);
  const discard = (): void => writer.discard();
  process.once('exit', discard);
  try {
    let events = 0;
    for await (const outcome of runOnThreads(job, analysis.config, runner)) {
      writer.add(outcome);
      events += 'entriesRead' in outcome ? outcome.entriesRead : 0;
    }
    await checkEventFiles(plan, job.tasks);
    writer.publish();
    return `Job ${number} read ${events} events.`;
  } finally {
    process.off('exit', discard);
    discard();
    await close();
  }
}
