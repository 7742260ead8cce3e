import type { LifeCycle } from '../analysis/life-cycle.js';
import type { Config } from '../config/config.js';
import type { EventLoop } from '../frame/event-loop.js';
import type { SampleFrame } from '../frame/sample-frame.js';
import type { EventTable } from '../io/event-table.js';
import { ioTimes } from '../io/io-times.js';
import { lastAtOrBelow } from '../io/last-at-or-below.js';
import type { RunLogger } from '../logger.js';
import type { Job, Task, TaskOutcome } from './job.js';
import { entryRangeOf, type EntryRange } from './plan-tasks.js';
import type { SampleInputs } from './sample-inputs.js';

type Stop = Pick<AbortSignal, 'throwIfAborted'>;

/** The cluster edge nearest to where a part would begin if all parts were equal. */
function edgeOf({ entries, clusterEdges }: EventTable, part: number, parts: number): number {
  const ideal = (entries * part) / parts;
  const below = lastAtOrBelow(ideal, clusterEdges.length, (position) => clusterEdges[position]);
  const [before, after = before] = [clusterEdges[below], clusterEdges[below + 1]];
  return part === parts ? entries : ideal - before <= after - ideal ? before : after;
}

function entriesOf(table: EventTable, { part, parts, firstInChain = 0 }: Task, range?: EntryRange): [number, number] {
  const start = Math.max(edgeOf(table, part, parts), (range?.first ?? 0) - firstInChain);
  const stop = Math.min(edgeOf(table, part + 1, parts), (range?.last ?? Infinity) - firstInChain);
  return [start, Math.max(start, stop)];
}

/** Runs a job's tasks on this thread, one at a time. */
export class TaskRunner {
  private current?: { readonly sample: number; readonly frame: SampleFrame; readonly loop: EventLoop };
  private readonly seconds?: Map<string, number>;
  private readonly range?: EntryRange;

  constructor(
    private readonly job: Job,
    config: Config,
    private readonly inputs: SampleInputs,
    private readonly logger: RunLogger,
    private readonly analysisOf: (sample: number) => LifeCycle | Promise<LifeCycle>,
  ) {
    this.seconds = job.profile ? new Map() : undefined;
    this.range = entryRangeOf(config);
  }

  async prepare(sample: number): Promise<EventLoop> {
    if (this.current?.sample !== sample) {
      const { frame } = await this.analysisOf(sample);
      const began = performance.now();
      this.current = { sample, frame, loop: frame.newLoop(this.seconds) };
      this.charge('compiling', (performance.now() - began) / 1000);
    }
    return this.current.loop;
  }

  async run(task: Task, stop: Stop): Promise<TaskOutcome> {
    const loop = await this.prepare(task.sample);
    const knownWarnings = this.logger.warnings.length;
    try {
      const began = performance.now();
      const table = await this.inputs.openWithFriends(
        this.job.samples[task.sample].sample,
        task.location,
        task.firstInChain,
      );
      this.charge('opening files', (performance.now() - began) / 1000);
      const [start, end] = entriesOf(table, task, this.range);
      for (const warning of start < end ? this.current!.frame.warningsAbout(table.columnNames) : [])
        this.logger.warn(warning);
      const before = this.seconds && structuredClone(ioTimes);
      const states = await loop.run(table, start, end, stop);
      for (const [stage, { seconds }] of Object.entries(before ?? {})) {
        this.charge(stage, ioTimes[stage as keyof typeof ioTimes].seconds - seconds);
      }
      const seconds = this.seconds && new Map(this.seconds);
      this.seconds?.clear();
      const warnings = this.logger.warnings.slice(knownWarnings);
      return { states, entries: table.entries, entriesRead: end - start, warnings, seconds };
    } catch (error) {
      if (!this.inputs.maySkip(error, task.location)) throw error;
      return { badFile: error.reason };
    }
  }

  private charge(label: string, seconds: number): void {
    this.seconds?.set(label, (this.seconds.get(label) ?? 0) + seconds);
  }
}
