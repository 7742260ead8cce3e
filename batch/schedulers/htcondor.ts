import { existsSync, readFileSync, renameSync } from 'node:fs';
import { ConfigError } from '../../core/errors.js';
import { ENTRIES } from '../folder/layout.js';
import type { RunFolder } from '../folder/run-folder.js';
import type { Site } from '../settings.js';
import { bundledJobScript, bundleFiles, packBundle, RESULT_FILE } from './bundle.js';
import { CommandError, portions, QueueFullError, runCommand } from './command.js';
import { parseEventLog } from './condor-events.js';
import { sharedJobScript } from './job-script.js';
import { logName, submissionName, type Scheduler, type Sightings, type Submission } from './scheduler.js';

/** Well below the MAX_JOBS_PER_SUBMISSION of usual pools. */
const ARRAY_LIMIT = 5000;
const QUEUE_FULL = /MAX_JOBS_(PER_OWNER|PER_SUBMISSION|SUBMITTED)/;
const REFUSED = /parse error|on line \d+ of submit file|is not a valid|invalid (?!.*(credential|token))/i;
const ALREADY_GONE = /not found|couldn't find|already (marked|completed)/i;

/** HTCondor does not bring a file back in one step, so it arrives under a name of its own. */
const arrivalName = (submission: number, index: number | string): string =>
  `${ENTRIES.results}/${submission}-${index}.arriving`;

/**
 * No path of the user's stands in a submit file, whose syntax could not hold them all: the names in it are relative
 * to the run's folder, from which it is submitted.
 */
export function submitFile({ number, jobs }: Submission, site: Site, runId: string): string {
  const transfer = site.sharedFileSystem
    ? { should_transfer_files: 'NO' }
    : {
        should_transfer_files: 'YES',
        when_to_transfer_output: 'ON_EXIT',
        transfer_input_files: bundleFiles(site).join(', '),
        transfer_output_files: RESULT_FILE,
        transfer_output_remaps: `"${RESULT_FILE} = ${arrivalName(number, '$(Process)')}"`,
      };
  const commands = {
    universe: 'vanilla',
    batch_name: `eventloom-${runId}`,
    request_cpus: site.cpus,
    request_memory: site.memory,
    allowed_execute_duration: site.time,
    accounting_group: site.account?.replace(/\s+/g, ' ').replaceAll('$', '$(DOLLAR)'),
    ...site.options,
    ...transfer,
    executable: submissionName(number, 'sh'),
    arguments: '$(job)',
    output: logName(number, '$(Process)'),
    log: submissionName(number, 'events'),
    log_xml: 'false',
  };
  const lines = Object.entries(commands).flatMap(([name, value]) => (value === undefined ? [] : `${name} = ${value}`));
  return [...lines, 'queue job from (', ...jobs, ')', ''].join('\n');
}

/** Follows its jobs in their event logs, which puts no load on the scheduler. */
export class HTCondor implements Scheduler {
  constructor(
    private readonly folder: RunFolder,
    private readonly site: Site,
  ) {}

  async arrayLimit(): Promise<number> {
    return ARRAY_LIMIT;
  }

  async submit(submission: Submission): Promise<string> {
    const { folder, site } = this;
    if (!site.sharedFileSystem) await packBundle(folder, site);
    const [script, description] = ['sh', 'sub'].map((ending) => submissionName(submission.number, ending));
    folder.write(script, site.sharedFileSystem ? sharedJobScript(folder, site, '$1') : bundledJobScript(site), 0o755);
    folder.write(description, submitFile(submission, site, folder.plan.id));
    try {
      const printed = await runCommand('condor_submit', ['-terse', description], folder.path);
      return /^(\d+)\.\d+/m.exec(printed)?.[1] ?? printed.trim();
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      if (QUEUE_FULL.test(error.reason)) throw new QueueFullError(error.reason);
      throw REFUSED.test(error.reason) ? new ConfigError(error.reason, { hint: 'Correct the site settings.' }) : error;
    }
  }

  async query(submissions: readonly Submission[]): Promise<Sightings> {
    const sightings: Sightings = new Map();
    for (const { number, jobs } of submissions) {
      const log = this.folder.pathOf(submissionName(number, 'events'));
      const seen = parseEventLog(existsSync(log) ? readFileSync(log, 'utf8') : '');
      if (seen.size === 0) continue;
      const [cluster] = [...seen.values()][0].id.split('.');
      for (const [index, job] of jobs.entries()) {
        // A large cluster may come into being a few jobs at a time.
        if (!seen.has(index)) seen.set(index, { id: `${cluster}.${index}`, state: 'waiting' });
        if (seen.get(index)!.state === 'succeeded') this.takeIn(arrivalName(number, index), job);
      }
      sightings.set(number, seen);
    }
    return sightings;
  }

  async cancel(ids: readonly string[]): Promise<void> {
    for (const some of portions(ids)) {
      await runCommand('condor_rm', some, this.folder.path).catch((error: Error) => {
        if (!ALREADY_GONE.test(error.message)) throw error;
      });
    }
  }

  private takeIn(arrival: string, job: number): void {
    const { folder } = this;
    const range = folder.plan.jobs[job - 1];
    if (!existsSync(folder.pathOf(arrival))) return;
    if (folder.results.has(range)) return folder.remove(arrival);
    try {
      renameSync(folder.pathOf(arrival), folder.results.pathOf(range));
    } catch (error) {
      // "eventloom status" and the driver may both be at it.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
}
