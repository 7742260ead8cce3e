// Merges one sample's outcomes, which come in order, and notes which events they are of.
import type { FileFacts } from '../datasets/file-facts.js';
import { EventloomError } from '../errors.js';
import type { InputRead } from '../frame/declarations.js';
import type { SampleFrame } from '../frame/sample-frame.js';
import { withoutCredentials } from '../io/sources/location.js';
import type { Logger } from '../logger.js';
import type { Coverage, CoveredFile } from '../results/coverage.js';
import type { FilledTask, Task, TaskOutcome } from './job.js';
import type { EntryRange } from './plan-tasks.js';

/** What became of one file; without `read`, it was skipped. */
interface Visit {
  readonly location: string;
  readonly read?: CoveredFile['read'];
  readonly entries?: number;
}

function coverageOf(
  facts: readonly FileFacts[],
  visits: readonly Visit[],
  events: number,
  range?: EntryRange,
): Coverage {
  let next = 0;
  const files = facts.map((file): CoveredFile => {
    if (visits[next]?.location !== file.location) return { ...file, read: [] };
    const { read, entries } = visits[next++];
    return read ? { ...file, entries: entries ?? file.entries, read } : { ...file, read: [], isSkipped: true };
  });
  const first = range?.first ?? 0;
  const entries = files.reduce((sum, file) => sum + (file.entries ?? NaN), 0);
  return {
    files,
    events,
    chain: { read: [[first, first + events]], entries: Number.isNaN(entries) ? undefined : entries },
  };
}

const startIn = ({ firstInChain = 0 }: Task, range?: EntryRange): number =>
  Math.max((range?.first ?? 0) - firstInChain, 0);

/** What these tasks will cover if no file is bad. None of its events is counted yet. */
export function plannedCoverage(facts: readonly FileFacts[], tasks: readonly Task[], range?: EntryRange): Coverage {
  const lengths = new Map(facts.map(({ location, entries }) => [location, entries]));
  const visits = tasks
    .filter(({ part }) => part === 0)
    .map((task): Visit => {
      const { location, firstInChain = 0 } = task;
      const entries = lengths.get(location);
      if (!range || !entries) return { location, read: 'all' };
      return { location, read: [[startIn(task, range), Math.min(entries, range.last - firstInChain)]] };
    });
  return coverageOf(facts, visits, 0, range);
}

export class SampleCollector {
  readonly read: InputRead[] = [];
  /** Those that are in the frame's totals. */
  events = 0;
  private readonly visits: Visit[] = [];
  private held: FilledTask[] = [];
  private entriesRead = 0;
  private fault?: string;

  /** With `holdsBack`, nothing of a file counts until all of it has proved sound. */
  constructor(
    private readonly frame: SampleFrame,
    private readonly logger: Logger,
    private readonly range: EntryRange | undefined,
    private readonly holdsBack: boolean,
  ) {}

  async add(task: Task, outcome: TaskOutcome): Promise<void> {
    const { location, part, parts } = task;
    if ('badFile' in outcome) this.fault ??= outcome.badFile;
    else this.held.push(outcome);
    const isLast = part === parts - 1;
    if (this.holdsBack && !isLast) return;

    const { held, fault } = this;
    this.held = [];
    for (const { states, entriesRead, warnings } of fault === undefined ? held : []) {
      await this.frame.merge(states);
      this.entriesRead += entriesRead;
      this.events += entriesRead;
      for (const warning of warnings) this.logger.warn(warning);
    }
    if (!isLast) return;
    if (fault === undefined) {
      const [{ entries }] = held;
      const start = Math.min(startIn(task, this.range), entries);
      this.read.push({ location, entries, entriesRead: this.entriesRead });
      this.visits.push({ location, entries, read: [[start, start + this.entriesRead]] });
    } else {
      this.visits.push({ location });
      this.logger.warn(`Skipped ${withoutCredentials(location)}: ${fault}`);
    }
    this.entriesRead = 0;
    this.fault = undefined;
  }

  coverage(sample: string, facts: readonly FileFacts[]): Coverage {
    const { read, visits } = this;
    if (read.length === 0 && visits.length > 0) throw new EventloomError(`Every file of the sample ${sample} is bad.`);
    return coverageOf(facts, visits, this.events, this.range);
  }
}
