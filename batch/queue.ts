import { readFileSync } from 'node:fs';
import { EventloomError, messageOf } from '../core/errors.js';
import { ENTRIES } from './folder/layout.js';
import type { RunFolder } from './folder/run-folder.js';
import { CommandError, QueueFullError } from './schedulers/command.js';
import { HTCondor } from './schedulers/htcondor.js';
import { logName, type Scheduler, type Sighting, type Submission } from './schedulers/scheduler.js';
import { Slurm } from './schedulers/slurm.js';
import type { Site } from './settings.js';

const LEDGER_VERSION = 1;

interface Entry extends Submission {
  /** Set once the batch system is known to have taken it. */
  isAccepted?: boolean;
}

interface Ledger {
  readonly version: number;
  readonly site: Site;
  readonly submissions: Entry[];
}

/** One submission of one job. */
export interface Attempt {
  readonly job: number;
  readonly submission: number;
  /** Within the run's folder. */
  readonly log: string;
  /** Absent if the batch system does not know it, or no longer does. */
  readonly sighting?: Sighting;
}

export const isQueued = ({ sighting }: Attempt): boolean =>
  sighting?.state === 'waiting' || sighting?.state === 'running';

/** A run's jobs in the batch system, and the record of what has been submitted. Only the driver writes that. */
export class Queue {
  readonly site: Site;
  private readonly scheduler: Scheduler;
  private limit?: number;

  private constructor(
    private readonly folder: RunFolder,
    private readonly ledger: Ledger,
  ) {
    this.site = ledger.site;
    this.scheduler = new (folder.plan.executor === 'slurm' ? Slurm : HTCondor)(folder, ledger.site);
  }

  static create(folder: RunFolder, site: Site): Queue {
    for (const name of [ENTRIES.logs, ENTRIES.submissions]) folder.makeFolder(name);
    const queue = new Queue(folder, { version: LEDGER_VERSION, site, submissions: [] });
    queue.save();
    return queue;
  }

  /** `changes` apply to the jobs that are submitted from now on. */
  static open(folder: RunFolder, changes: Partial<Site> = {}): Queue {
    const file = folder.pathOf(ENTRIES.ledger);
    try {
      const ledger = JSON.parse(readFileSync(file, 'utf8')) as Ledger;
      if (ledger.version !== LEDGER_VERSION) throw new Error('it is of another version');
      return new Queue(folder, { ...ledger, site: { ...ledger.site, ...changes } });
    } catch (cause) {
      throw new EventloomError(`The record of submissions can't be read: ${messageOf(cause)}`, {
        place: { file },
        cause,
      });
    }
  }

  /** The number of the latest submission. */
  get latest(): number {
    return this.ledger.submissions.length;
  }

  get mayHaveJobs(): boolean {
    return this.latest > 0;
  }

  async arrayLimit(): Promise<number> {
    this.limit ??= await this.scheduler.arrayLimit();
    return Math.min(this.limit, this.site.maxArraySize ?? Infinity);
  }

  /** If this fails without a plain refusal, or the driver dies, the jobs may have been taken all the same. `attempts` then finds them. */
  async submit(jobs: readonly number[]): Promise<string> {
    const entry: Entry = { number: this.latest + 1, jobs };
    this.ledger.submissions.push(entry);
    this.save();
    const id = await this.scheduler.submit(entry).catch((error: unknown) => {
      if (!(error instanceof CommandError) || error instanceof QueueFullError) this.ledger.submissions.pop();
      throw error;
    });
    entry.isAccepted = true;
    this.save();
    return id;
  }

  /** For each job in order, its attempts from the first to the latest. */
  async attempts(): Promise<Attempt[][]> {
    const sightings = await this.scheduler.query(this.ledger.submissions);
    const attempts = this.folder.plan.jobs.map((): Attempt[] => []);
    for (const entry of this.ledger.submissions) {
      const { number: submission, jobs } = entry;
      const seen = sightings.get(submission);
      if (seen) entry.isAccepted = true;
      if (!entry.isAccepted) continue;
      for (const [index, job] of jobs.entries()) {
        attempts[job - 1].push({ job, submission, log: logName(submission, index), sighting: seen?.get(index) });
      }
    }
    return attempts;
  }

  async cancel(attempts: readonly Attempt[]): Promise<void> {
    await this.scheduler.cancel(attempts.flatMap(({ sighting }) => sighting?.id ?? []));
  }

  /** Gives how many there were. */
  async cancelAll(): Promise<number> {
    const left = (await this.attempts()).flat().filter((one) => isQueued(one) || one.sighting?.state === 'stuck');
    await this.cancel(left);
    return left.length;
  }

  private save(): void {
    this.folder.write(ENTRIES.ledger, JSON.stringify(this.ledger));
  }
}
