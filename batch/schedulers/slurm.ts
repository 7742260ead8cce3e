import { ConfigError } from '../../core/errors.js';
import type { RunFolder } from '../folder/run-folder.js';
import type { Site } from '../settings.js';
import { CommandError, portions, QueueFullError, runCommand } from './command.js';
import { sharedJobScript } from './job-script.js';
import {
  logName,
  submissionName,
  type Scheduler,
  type Sighting,
  type Sightings,
  type Submission,
} from './scheduler.js';

const USUAL_ARRAY_LIMIT = 1000;
const FAILED = /^(BOOT_FAIL|CANCELLED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;
const QUEUE_FULL = /MaxSubmit|job submit limit|temporarily unable/i;
const REFUSED =
  /invalid (partition|account|qos|generic|feature|job array|numeric|--)|sbatch --help|establish a configuration source|configuration is not available|can ?not be satisfied|time limit is invalid|not permitted|no partition specified|QOSMax(?!Submit)/i;
/** A user's defaults for squeue could hide jobs, and the memory of a job that submits could clash with ours. */
const MISLEADING_VARIABLE = /^(SQUEUE_|SCANCEL_|SLURM_MEM_PER_|SBATCH_WAIT$)/;

function sightingOf(id: string, state: string, reason: string): Sighting {
  if (state === 'COMPLETED') return { id, state: 'succeeded' };
  if (FAILED.test(state)) return { id, state: 'failed', reason: `ended as ${state}` };
  if (state === 'SPECIAL_EXIT' || /requeued.held|JobHoldMaxRequeue/i.test(reason)) {
    return { id, state: 'stuck', reason: `was held: ${reason}` };
  }
  if (!/^(PENDING|REQUEUE)/.test(state)) return { id, state: 'running' };
  return { id, state: 'waiting', reason: reason === 'None' ? undefined : reason };
}

/** Needs no accounting database: jobs are found in the queue by name, and judged by the results that they leave. */
export class Slurm implements Scheduler {
  constructor(
    private readonly folder: RunFolder,
    private readonly site: Site,
  ) {}

  async arrayLimit(): Promise<number> {
    const settings = await this.run('scontrol', ['show', 'config']).catch(() => '');
    const limits = [...settings.matchAll(/(?:^MaxArraySize|max_array_tasks)\s*=\s*(\d+)/gm)].map(([, n]) => Number(n));
    return limits.length > 0 ? Math.max(Math.min(...limits), 1) : USUAL_ARRAY_LIMIT;
  }

  async submit(submission: Submission): Promise<string> {
    const { folder, site } = this;
    const script = submissionName(submission.number, 'sh');
    const list = `eventloom_jobs=(${submission.jobs.join(' ')})`;
    folder.write(script, sharedJobScript(folder, site, '${eventloom_jobs[$SLURM_ARRAY_TASK_ID]}', [list]), 0o755);
    const args = Object.entries(this.optionsOf(submission)).flatMap(([name, value]) =>
      value === undefined ? [] : value === 'true' ? `--${name}` : `--${name}=${value}`,
    );
    try {
      return (await this.run('sbatch', [...args, '--parsable', script])).trim().split(';')[0];
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      if (REFUSED.test(error.reason)) throw new ConfigError(error.reason, { hint: 'Correct the site settings.' });
      throw QUEUE_FULL.test(error.reason) ? new QueueFullError(error.reason) : error;
    }
  }

  async query(submissions: readonly Submission[]): Promise<Sightings> {
    const numbers = new Map(submissions.map((submission) => [this.nameOf(submission), submission.number]));
    const sightings: Sightings = new Map();
    for (const names of portions([...numbers.keys()])) {
      const args = ['--noheader', '--all', '--array', '--states=all', `--name=${names.join()}`];
      for (const line of (await this.run('squeue', [...args, '--format=%j|%F|%K|%T|%r'])).split('\n')) {
        const [name, array, index, state, reason] = line.trim().split('|');
        const number = numbers.get(name);
        if (number === undefined) continue;
        if (!sightings.has(number)) sightings.set(number, new Map());
        sightings.get(number)!.set(Number(index), sightingOf(`${array}_${index}`, state, reason));
      }
    }
    return sightings;
  }

  async cancel(ids: readonly string[]): Promise<void> {
    for (const some of portions(ids)) await this.run('scancel', ['--quiet', ...some]);
  }

  private nameOf({ number }: Submission): string {
    return `eventloom-${this.folder.plan.id}-${number}`;
  }

  /** Those that the driver relies on come last, and so can't be overridden. */
  private optionsOf(submission: Submission): Record<string, string | number | undefined> {
    const { partition, account, cpus, memory, time, options } = this.site;
    const { path } = this.folder;
    if (path.includes('\\')) {
      const hint = 'Choose another with runDirectory.';
      throw new ConfigError(`Slurm can't write logs into ${path}, which has a backslash in it.`, { hint });
    }
    const log = `${path.replaceAll('%', '%%')}/${logName(submission.number, '%a')}`;
    return {
      partition,
      account,
      'cpus-per-task': cpus,
      mem: memory && `${memory}M`,
      time: time && Math.ceil(time / 60),
      ...options,
      'job-name': this.nameOf(submission),
      array: `0-${submission.jobs.length - 1}`,
      output: log,
      'open-mode': 'append',
    };
  }

  private run(program: string, args: readonly string[]): Promise<string> {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING_VARIABLE.test(name)));
    return runCommand(program, args, this.folder.path, env);
  }
}
