import type { Case } from './cases.js';
import { Checks } from './checks.js';
import { Engines } from './engines.js';
import type { Size } from './inputs.js';
import { jsonOutput, tell } from './processes.js';
import { bestOfPeers, secondsOf, type CaseResult, type Engine, type Results, type Series } from './results.js';
import { benchPath, type Workspace } from './workspace.js';

const FLOOR_RUNS = 3;

export interface Plan {
  readonly size: Size;
  readonly engines: readonly Engine[];
  readonly threads: readonly number[];
  readonly repeats: number;
  /** Give every engine every run, however slow it is. */
  readonly thorough: boolean;
}

export class Measurer {
  private readonly engines: Engines;
  private readonly checks: Checks;
  private readonly taken = new Date().toISOString();
  private readonly floors = new Map<string, Record<string, number>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly plan: Plan,
    private readonly results: Results,
    private readonly save: () => void,
  ) {
    this.engines = new Engines(workspace, plan.size);
    this.checks = new Checks(plan.size);
  }

  /** The cases take turns, a round at a time. */
  async measure(cases: readonly Case[]): Promise<void> {
    const unfinished = new Set(cases.map((work) => this.rounds(work)));
    while (unfinished.size > 0)
      for (const rounds of unfinished) if ((await rounds.next()).done) unfinished.delete(rounds);
  }

  /** Runs the engines in turn, round after round. If their results differ, we keep no timing. */
  private async *rounds(work: Case): AsyncGenerator<void> {
    const events = work.inputs.reduce((total, input) => total + input.events, 0);
    if (this.results.cases[work.id]?.events !== events) this.results.cases[work.id] = { events, series: [] };
    const result = this.results.cases[work.id];
    try {
      yield* this.runRounds(work, result);
    } catch (error) {
      result.series = result.series.filter(({ engine }) => engine !== 'eventloom');
      throw error;
    } finally {
      this.save();
    }
    if (work.hasFloor && (result.floor === undefined || this.plan.engines.length > 1)) {
      result.floor = (await this.floorsOf(work.inputs[0].path))[work.task] * work.inputs.length;
      this.save();
    }
  }

  private async *runRounds(work: Case, result: CaseResult): AsyncGenerator<void> {
    const threadCounts = work.threads.filter((count) => this.plan.threads.includes(count));
    let engines = this.plan.engines.filter((engine) => engine === 'eventloom' || work.peers.includes(engine));
    result.series = result.series.filter(
      (old) => !(engines.includes(old.engine) && threadCounts.includes(old.threads)),
    );
    const { repeats, thorough } = this.plan;
    const rounds = thorough ? repeats : Math.min(repeats, work.mostRuns ?? repeats);
    for (let round = 0; round < rounds; round++) {
      for (const threads of threadCounts) {
        // No target rests on a peer's time on two threads.
        const withPeers = thorough || round === 0 || threads === 1;
        for (const engine of engines.filter((name) => withPeers || name === 'eventloom')) {
          const series = this.seriesFor(result, engine, threads);
          const run = await this.engines.run(work, engine, threads);
          series.runs.push(run);
          this.save();
          tell(`${work.id} ${engine} x${threads}: ${run.seconds} s, CPU ${run.cpuSeconds} s, ${run.megabytes} MB`);
          if (round === 0 && !work.onlyTimed) await this.keepResult(work, engine);
        }
        if (round > 0) continue;
        const agreeing = work.onlyTimed ? [] : this.checks.verify(work);
        if (agreeing.length > 0) tell(`${work.id} x${threads}: agrees with ${agreeing.join(', ')}`);
        if (!thorough) engines = this.contenders(work, engines);
      }
      yield;
    }
  }

  private async keepResult(work: Case, engine: Engine): Promise<void> {
    this.checks.keep(work.id, engine, await this.engines.histograms(work, engine));
  }

  /** Ours and the fastest peer, which is the one to beat. */
  private contenders(work: Case, engines: Engine[]): Engine[] {
    // Start-up is subtracted from every engine's times, so all need it.
    if (work.id === 'start/adl') return engines;
    const best = bestOfPeers((peer) => secondsOf(this.results, work.id, peer));
    return engines.filter((engine) => engine === 'eventloom' || !(secondsOf(this.results, work.id, engine) > best));
  }

  private seriesFor(result: CaseResult, engine: Engine, threads: number): Series {
    let series = result.series.find((known) => known.engine === engine && known.threads === threads);
    if (!series) result.series.push((series = { engine, threads, taken: this.taken, runs: [] }));
    return series;
  }

  private async floorsOf(path: string): Promise<Record<string, number>> {
    const command = [
      this.workspace.python,
      benchPath('peers', 'floor.py'),
      path,
      String(Math.min(this.plan.repeats, FLOOR_RUNS)),
    ];
    const floors = this.floors.get(path) ?? (await jsonOutput<Record<string, number>>(command));
    this.floors.set(path, floors);
    return floors;
  }
}
