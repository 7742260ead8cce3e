// Takes up a run from its folder.
import { QueuedRun, siteChanges } from '../batch/queued-run.js';
import { Checkpoints } from '../batch/checkpoints.js';
import { Custody } from '../batch/custody.js';
import { RunFolder } from '../batch/folder/run-folder.js';
import { Queue } from '../batch/queue.js';
import { enterWorkingDirectory } from '../batch/run-job.js';
import { Analysis, type Host } from '../core/analysis/analysis.js';
import { ConfigError } from '../core/errors.js';
import type { RunLogger } from '../core/logger.js';
import { Run } from '../core/run/run.js';
import { validated } from './load-analysis.js';
import { checkOutputs } from './outputs.js';
import { complete } from './run.js';

/** The config is frozen, so a run that a warning has stopped could otherwise never end. */
const LENIENT = 'strict=false';

async function restoreRun(folder: RunFolder, host: Host, logger: RunLogger): Promise<Run> {
  const job = folder.frozenJob();
  for (const warning of folder.plan.warnings) logger.warn(warning);
  const analysis = validated(await Analysis.fromSpec(job.analysis, host), logger);
  return Run.restore(analysis, logger, job, folder.plan);
}

/** Does what is left of a run, from its folder alone. Gives what to print. */
export async function resumeRun(
  path: string,
  { host, overrides, detach }: { host: Host; overrides: string[]; detach: boolean },
  logger: RunLogger,
): Promise<string> {
  const folder = RunFolder.open(path);
  const { executor } = folder.plan;
  if (folder.is('finished')) return 'The run has finished, and its outputs have been written.';
  if (detach && executor === 'local') throw new ConfigError('--detach needs a batch system, and this run is local.');
  const changes = siteChanges(
    overrides.filter((one) => one !== LENIENT),
    executor,
  );
  await folder.checkUnchanged(logger);
  const here = process.cwd();
  enterWorkingDirectory(folder);
  if (process.cwd() !== here) logger.info(`Working in ${process.cwd()}, where the run began.`);
  const inBatch = (): QueuedRun => new QueuedRun(new Custody(folder, logger), Queue.open(folder, changes), logger);
  if (detach) return inBatch().detach();
  const run = await restoreRun(folder, host, logger);
  if (overrides.includes(LENIENT)) logger.isStrict = () => false;
  try {
    await checkOutputs(run, 'resume');
    const source = executor === 'local' ? new Checkpoints(new Custody(folder, logger), run).resumed() : inBatch();
    return (await complete(run, source)).summary;
  } finally {
    await run.close();
  }
}
