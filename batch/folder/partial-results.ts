import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addSums, emptyLike, type Sums } from '../../core/hist/sums.js';
import type { FilledTask, TaskOutcome } from '../../core/run/job.js';
import { deserialize } from '../../core/serialization.js';
import type { TaskRange } from '../split-jobs.js';
import { FOLDER_FORMAT, type Plan } from './plan.js';
import { damaged, DamagedFileError, readRecords, RecordWriter } from './record-file.js';

/**
 * Histograms are stored task by task up to this size, which makes the merge the very sum of a local run. Beyond it
 * they are added up first, or a run with many variations would store more than it reads.
 */
const MOST_UNSUMMED_BYTES = 4e6;

/** The first record of a partial result. */
interface Heading {
  readonly format?: number;
  readonly run: string;
  readonly first: number;
}

/** The histograms of the outcomes before it, by their position among the states. */
interface Summed {
  readonly summed: Map<number, Sums[]>;
}

/** Stores the outcomes of consecutive tasks. */
export class ResultWriter {
  private readonly records: RecordWriter;
  private readonly summed = new Map<number, Sums[]>();
  private histogramBytes = 0;
  private end: number;

  constructor(
    private readonly results: PartialResults,
    private readonly first: number,
  ) {
    this.end = first;
    this.records = new RecordWriter(join(results.path, String(first)));
    this.records.append({ format: FOLDER_FORMAT, run: results.plan.id, first } satisfies Heading);
  }

  /** The outcome is left as it was. */
  add(outcome: TaskOutcome): void {
    const { job, histograms, skipsBadFiles } = this.results.plan;
    const { sample, part } = job.tasks[this.end];
    // A file that may yet be skipped must not share a sum with another.
    if (part === 0 && (skipsBadFiles || sample !== job.tasks[this.end - 1]?.sample)) this.storeSums();
    this.records.append('states' in outcome ? this.reduce(outcome, histograms[sample]) : outcome);
    this.end++;
  }

  /** Gives way to a duplicate of the job that was here first. */
  publish(): void {
    const range = { first: this.first, end: this.end };
    this.storeSums();
    if (this.results.has(range)) this.discard();
    else this.records.publish(this.results.pathOf(range));
  }

  discard(): void {
    this.records.discard();
  }

  private reduce(outcome: FilledTask, positions: readonly number[]): FilledTask {
    const parts = positions.map((position) => outcome.states[position] as Sums[]);
    for (const part of parts) for (const { values } of part) this.histogramBytes += values.byteLength;
    if (this.histogramBytes <= MOST_UNSUMMED_BYTES) return outcome;
    const states = [...outcome.states];
    for (const [index, position] of positions.entries()) {
      const totals = this.summed.get(position) ?? parts[index].map(emptyLike);
      parts[index].forEach((sums, group) => addSums(totals[group], sums));
      this.summed.set(position, totals);
      states[position] = [];
    }
    return { ...outcome, states };
  }

  private storeSums(): void {
    if (this.summed.size > 0) this.records.append({ summed: this.summed } satisfies Summed);
    this.summed.clear();
  }
}

/** A run's partial results. Each is named after its tasks, so a job that runs twice still leaves one. */
export class PartialResults {
  constructor(
    readonly path: string,
    readonly plan: Plan,
  ) {}

  pathOf({ first, end }: TaskRange): string {
    return join(this.path, `${first}-${end}.result`);
  }

  /** In order. They have not been checked. */
  list(): TaskRange[] {
    return readdirSync(this.path)
      .flatMap((name) => {
        const [, first, end] = /^(\d+)-(\d+)\.result$/.exec(name) ?? [];
        return first === undefined ? [] : { first: Number(first), end: Number(end) };
      })
      .sort((a, b) => a.first - b.first);
  }

  /** Why a result can't be merged, if so. A `quick` look finds all but damage in the middle. */
  faultOf(range: TaskRange, { quick = false } = {}): string | undefined {
    try {
      const records = this.records(range);
      while (!records.next().done && !quick);
      records.return(undefined);
      return undefined;
    } catch (error) {
      if (error instanceof DamagedFileError) return error.reason.replace(/^This file (.*)\.$/, '$1');
      throw error;
    }
  }

  has(range: TaskRange): boolean {
    return this.faultOf(range) === undefined;
  }

  remove(range: TaskRange): void {
    rmSync(this.pathOf(range), { force: true });
  }

  /** What writers that were killed have left. No other may be at work. */
  removeUnfinished(): void {
    for (const name of readdirSync(this.path)) if (name.endsWith('.tmp')) rmSync(join(this.path, name));
  }

  /** One outcome for each task, of which no more than two are in memory. */
  *read(range: TaskRange): Generator<TaskOutcome> {
    let held: TaskOutcome | undefined;
    let left = range.end - range.first;
    for (const bytes of this.records(range)) {
      const record = deserialize<TaskOutcome | Summed>(bytes);
      if (!('summed' in record)) {
        if (--left < 0) break;
        if (held) yield held;
        held = record;
      } else if (held && 'states' in held) {
        held = { ...held, states: held.states.map((state, position) => record.summed.get(position) ?? state) };
      }
    }
    if (left !== 0 || !held) throw damaged(this.pathOf(range), 'holds other tasks than its name says');
    yield held;
  }

  private holdsEstimate({ first, end }: TaskRange): boolean {
    const { tasks, samples } = this.plan.job;
    return tasks.slice(first, end).some(({ sample }) => samples[sample].sample.weight);
  }

  /** Those after the heading. */
  private *records(range: TaskRange): Generator<Buffer> {
    const path = this.pathOf(range);
    let heading: Heading | undefined;
    try {
      for (const bytes of readRecords(path)) {
        if (heading) {
          yield bytes;
          continue;
        }
        heading = deserialize<Heading>(bytes);
        if (heading.run !== this.plan.id) throw damaged(path, 'belongs to another run');
        if (heading.first !== range.first) throw damaged(path, 'belongs to another job');
        if (heading.format === undefined && this.holdsEstimate(range)) {
          throw damaged(
            path,
            'is of an estimate, whose transfer factor an earlier release left out of some histograms',
          );
        }
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? damaged(path, 'is missing') : error;
    }
  }
}
