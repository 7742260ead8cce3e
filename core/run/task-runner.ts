// Runs a job's tasks on this thread, one at a time. With a cache, it fills only the results that are not there.
import type { LifeCycle } from '../analysis/life-cycle.js';
import { CacheFolder } from '../cache/folder.js';
import { SampleKeys, TaskCache, type Extent } from '../cache/task-cache.js';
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

interface Filled {
  readonly extent: Extent;
  readonly states: unknown[];
  /** Unless it went without. */
  readonly kept?: TaskCache;
}

/** The cluster edge nearest to where a part would begin if all parts were equal. */
function edgeOf({ entries, clusterEdges }: EventTable, part: number, parts: number): number {
  const ideal = (entries * part) / parts;
  const below = lastAtOrBelow(ideal, clusterEdges.length, (position) => clusterEdges[position]);
  const [before, after = before] = [clusterEdges[below], clusterEdges[below + 1]];
  return part === parts ? entries : ideal - before <= after - ideal ? before : after;
}

function rangeInFile({ firstInChain = 0 }: Task, range?: EntryRange): [number, number] {
  return [Math.max((range?.first ?? 0) - firstInChain, 0), (range?.last ?? Infinity) - firstInChain];
}

function entriesOf(table: EventTable, task: Task, range?: EntryRange): [number, number] {
  const [{ part, parts }, [first, last]] = [task, rangeInFile(task, range)];
  const start = Math.max(edgeOf(table, part, parts), first);
  return [start, Math.max(start, Math.min(edgeOf(table, part + 1, parts), last))];
}

export class TaskRunner {
  /** With the positions of the tallies that it fills. */
  private latest?: { readonly frame: SampleFrame; readonly positions?: string; readonly loop: EventLoop };
  private readonly keys = new WeakMap<SampleFrame, SampleKeys>();
  private turn: Promise<unknown> = Promise.resolve();
  private readonly seconds?: Map<string, number>;
  private readonly range?: EntryRange;
  private readonly cache?: CacheFolder;

  constructor(
    private readonly job: Job,
    config: Config,
    private readonly inputs: SampleInputs,
    private readonly logger: RunLogger,
    private readonly analysisOf: (sample: number) => LifeCycle | Promise<LifeCycle>,
  ) {
    this.seconds = job.profile ? new Map() : undefined;
    this.range = entryRangeOf(config);
    const cache = job.cache && new CacheFolder(job.cache);
    // A batch job's machine may not share the folder.
    this.cache = cache?.exists ? cache : undefined;
  }

  /** Does what it can before a task of the sample is at hand. */
  async prepare(sample: number): Promise<void> {
    const { frame } = await this.analysisOf(sample);
    if (!this.cache) this.loopFor(frame);
  }

  /** Whether the cache seems to have all of the task's results. */
  async isKept(task: Task): Promise<boolean> {
    const found = this.lookUp(task, (await this.analysisOf(task.sample)).frame);
    try {
      return found?.hasAll() ?? false;
    } finally {
      found?.close();
    }
  }

  /** It waits for the task before. */
  run(task: Task, stop: Stop): Promise<TaskOutcome> {
    const outcome = this.turn.then(() => this.runNow(task, stop));
    this.turn = outcome.catch(() => undefined);
    return outcome;
  }

  private async runNow(task: Task, stop: Stop): Promise<TaskOutcome> {
    const { frame } = await this.analysisOf(task.sample);
    const knownWarnings = this.logger.warnings.length;
    const found = this.lookUp(task, frame);
    try {
      if (found) this.timed('the cache', () => found.load());
      const { extent, states, kept } =
        found?.extent && found.missing.length === 0
          ? { extent: found.extent, states: found.states, kept: found }
          : await this.fill(task, frame, stop, found);
      const { entries, entriesRead, columnNames } = extent;
      for (const warning of entriesRead > 0 ? frame.warningsAbout(columnNames) : []) this.logger.warn(warning);
      const seconds = this.seconds && new Map(this.seconds);
      this.seconds?.clear();
      const warnings = this.logger.warnings.slice(knownWarnings);
      return { states, entries, entriesRead, warnings, seconds, ...(kept && { cacheUse: kept.use() }) };
    } catch (error) {
      if (!this.inputs.maySkip(error, task.location)) throw error;
      return { badFile: error.reason };
    } finally {
      found?.close();
    }
  }

  private lookUp(task: Task, frame: SampleFrame): TaskCache | undefined {
    const [{ cache, job, inputs }, { location, part, parts, firstInChain }] = [this, task];
    if (!cache || !Object.hasOwn(job.cache!.stamps, location)) return undefined;
    const { sample } = job.samples[task.sample];
    if (!this.keys.has(frame)) this.keys.set(frame, new SampleKeys(job.cache!, sample, frame.tallies));
    const portion = { location, part: [inputs.treesOf(sample), part, parts], range: rangeInFile(task, this.range) };
    return new TaskCache(cache, this.keys.get(frame)!, { ...portion, firstInChain });
  }

  private async fill(task: Task, frame: SampleFrame, stop: Stop, found?: TaskCache): Promise<Filled> {
    const { inputs, job } = this;
    const began = performance.now();
    const table = await inputs.openWithFriends(job.samples[task.sample].sample, task.location, task.firstInChain);
    this.charge('opening files', (performance.now() - began) / 1000);
    const kept = found?.fits(...inputs.stamps()) ? found : undefined;
    const [start, end] = entriesOf(table, task, this.range);
    const extent = { entries: table.entries, entriesRead: end - start, columnNames: table.columnNames };
    const before = this.seconds && structuredClone(ioTimes);
    const states = await this.loopFor(frame, kept).run(kept?.over(table) ?? table, start, end, stop, kept);
    for (const [stage, { seconds }] of Object.entries(before ?? {})) {
      this.charge(stage, ioTimes[stage as keyof typeof ioTimes].seconds - seconds);
    }
    if (!kept) return { extent, states };
    kept.complete(states);
    // A friend's file may have been opened again meanwhile.
    if (kept.fits(...inputs.stamps())) this.timed('the cache', () => kept.store(extent));
    return { extent, states: kept.states, kept };
  }

  /** For the tallies that are not kept. */
  private loopFor(frame: SampleFrame, kept?: TaskCache): EventLoop {
    const positions = kept?.missing.join();
    if (this.latest?.frame !== frame || this.latest.positions !== positions || !this.latest.loop.suits(kept)) {
      const loop = this.timed('compiling', () => frame.newLoop(this.seconds, kept?.missing, kept));
      this.latest = { frame, positions, loop };
    }
    return this.latest.loop;
  }

  private timed<T>(label: string, work: () => T): T {
    const began = performance.now();
    const result = work();
    this.charge(label, (performance.now() - began) / 1000);
    return result;
  }

  private charge(label: string, seconds: number): void {
    this.seconds?.set(label, (this.seconds.get(label) ?? 0) + seconds);
  }
}
