import { Config } from '../core/config/config.js';
import { ConfigError, suggestName } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { Logger } from '../core/logger.js';
import type { Job, TaskOutcome } from '../core/run/job.js';
import { counted } from '../core/wording.js';
import { Custody } from './custody.js';
import { Driver, storedOutcomes } from './driver.js';
import type { OutcomeSource, PlannedRun } from './outcome-source.js';
import { createRunFolder } from './folder/create.js';
import { Queue } from './queue.js';
import { batchSettings, siteFields, type Executor, type Site } from './settings.js';
import { splitIntoJobs } from './split-jobs.js';

function checkSite(site: Partial<Site>, executor: Executor, config: Config): void {
  const place = config.placeOf('siteConfig');
  if (executor === 'slurm' && site.sharedFileSystem === false) {
    throw new ConfigError('Slurm needs a shared file system.', { place, hint: 'Remove sharedFileSystem.' });
  }
  if (executor === 'htcondor' && site.partition !== undefined) {
    throw new ConfigError('HTCondor has no partitions.', {
      place,
      hint: 'Choose machines with requirements, in options.',
    });
  }
}

/** With every field, so that it can take the place of another site. */
function siteOf(config: Config): Site {
  const given = config.get('siteConfig', batchSettings.siteConfig) ?? Config.fromObject({}).read(siteFields);
  return Object.fromEntries(Object.keys(siteFields).map((key) => [key, given[key as keyof Site]])) as Site;
}

/** What `key=value` arguments change of a site: single fields, or all of them with `siteConfig`. */
export function siteChanges(overrides: readonly string[], executor: Executor): Partial<Site> {
  const config = Config.fromObject({}, '.', overrides);
  const keys = overrides.map((override) => override.split('=')[0]).filter((key) => key !== 'siteConfig');
  const unknown = keys.find((key) => !Object.hasOwn(siteFields, key));
  if (unknown !== undefined || (executor === 'local' && overrides.length > 0)) {
    throw new ConfigError(`"${unknown ?? keys[0] ?? 'siteConfig'}" can't be changed in this run.`, {
      hint: `Only the site settings of a batch run can. ${(unknown && suggestName(unknown, Object.keys(siteFields))) ?? ''}`.trim(),
    });
  }
  const fields = config.read(siteFields);
  const changes = {
    ...(config.has('siteConfig') && siteOf(config)),
    ...Object.fromEntries(keys.map((key) => [key, fields[key as keyof Site]])),
  };
  checkSite(changes, executor, config);
  return changes;
}

/** A run on a batch system. */
export class QueuedRun implements OutcomeSource {
  readonly job: Job;
  readonly outcomes: AsyncIterable<TaskOutcome>;
  private readonly driver: Driver;

  constructor(
    private readonly custody: Custody,
    private readonly queue: Queue,
    private readonly logger: Logger,
    private readonly isNew = false,
  ) {
    this.job = custody.folder.frozenJob();
    this.outcomes = storedOutcomes(custody.folder);
    this.driver = new Driver(custody.folder, queue, logger);
  }

  static async begin(planned: PlannedRun): Promise<QueuedRun> {
    const { analysis, logger } = planned.run;
    const site = siteOf(analysis.config);
    checkSite(site, analysis.config.get('executor', batchSettings.executor), analysis.config);
    if (!site.sharedFileSystem && !planned.job.tasks.every(({ location }) => isRemote(location))) {
      logger.info('Event files are not carried to the jobs, which must find them under the same paths.');
    }
    const { tasks, jobs } = await splitIntoJobs(planned.job, analysis.config);
    const folder = await createRunFolder({ ...planned, job: { ...planned.job, tasks } }, jobs);
    logger.info(`This run has ${counted(jobs.length, 'job')}, and is kept in ${folder.name}.`);
    return new QueuedRun(new Custody(folder, logger), Queue.create(folder, site), logger, true);
  }

  /** Submits the jobs, and leaves them. Gives what to tell the user. */
  async detach(): Promise<string> {
    const { folder } = this.custody;
    const left = await this.driver.submit().catch((error: unknown) => {
      this.fail(error);
      throw error;
    });
    this.custody.leave();
    return [
      ...(left > 0 ? [`The queue has no room yet for ${left} of the jobs, which "resume" will submit.`] : []),
      `Follow the jobs with:  ${folder.command('status')}`,
      `Retry and merge with:  ${folder.command('resume')}`,
    ].join('\n');
  }

  async wait(showProgress: (line: string) => void): Promise<void> {
    await this.driver.wait(showProgress);
    await this.custody.folder.checkUnchanged(this.logger);
  }

  succeed(): void {
    this.custody.succeed();
  }

  fail(error: unknown): void {
    if (this.isNew && !this.queue.mayHaveJobs) this.custody.abandon();
    else this.custody.fail(error);
  }
}
