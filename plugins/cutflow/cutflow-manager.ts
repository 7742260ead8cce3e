import {
  col,
  Config,
  ConfigError,
  Expression,
  expression,
  flag,
  Frame,
  inject,
  injectable,
  OutputSink,
  rows,
  Sample,
  suggestName,
  text,
  type Axis,
  type ExpressionLike,
  type Manager,
} from '../../core/index.js';
import { CounterManager } from '../counter/counter-manager.js';
import { GLOBAL, RegionManager } from '../region/region-manager.js';
import { NOMINAL_WEIGHT, WeightManager } from '../weight/weight-manager.js';
import { histogramOf, labelledAxis, variationsOf, type Count } from './counts.js';
import { cutflowTable, yieldTable } from './tables.js';

type NamedCounts = [cut: string, events: number][];

const ROLES = {
  cutflow: 'cutflow',
  cutflow_weighted: 'weightedCutflow',
  cutflow_nminus1: 'nMinusOne',
  cutflow_regions: 'regionCutflow',
  cutflow_regions_weighted: 'weightedRegionCutflow',
  yields: 'yields',
} as const;

/** The event selection, and the counts of events along it. */
@injectable()
export class CutflowManager implements Manager {
  static readonly role = 'cutflow';
  static readonly settings = {
    cutflowConfig: rows({
      name: text().describe('Its label in the cutflow.'),
      cut: expression().describe('What an event must pass.'),
    }).describe('The event selection, in order.'),
    nMinusOne: flag().default(true).describe('false saves the time that cutflow_nminus1 takes.'),
    regionCutflows: flag()
      .default(true)
      .describe("false saves the time of cutflow_regions, which applies each region's cut to every event."),
  };

  /** By region, and under `undefined` for the whole selection: before any cut, and then after each. */
  private readonly sequential = new Map<string | undefined, Count[]>();
  private readonly nMinusOne = new Map<string | undefined, Count[]>();
  private yields: Count[] = [];
  private countsNMinusOneInRegions = false;

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(CounterManager) private readonly counters: CounterManager,
    @inject(RegionManager) private regions: RegionManager,
    @inject(WeightManager) private readonly weights: WeightManager,
  ) {}

  initialize(): void {
    const cuts = new Map(this.config.read(CutflowManager.settings).cutflowConfig.map(({ name, cut }) => [name, cut]));
    for (const { name, condition, inPlaceOf } of this.sample.cuts) {
      const cut = new Expression(condition.text, condition.place);
      if (inPlaceOf === undefined) this.addCut(name, cut);
      else if (cuts.has(inPlaceOf)) cuts.set(inPlaceOf, cut);
      else if (this.frame.has(inPlaceOf)) this.frame.redefine(inPlaceOf, cut);
      else {
        const hint = suggestName(inPlaceOf, [...cuts.keys(), ...this.frame.columnNames()]);
        throw new ConfigError(`There is no cut or column "${inPlaceOf}" for ${name} to stand in for.`, {
          place: cut.place,
          hint,
        });
      }
    }
    for (const [name, cut] of cuts) this.addCut(name, cut);
  }

  book(): void {
    const { frame, regions } = this;
    const { nMinusOne, regionCutflows } = this.config.read(CutflowManager.settings);
    const cuts = regions.selectionOf();
    const weight = this.counters.generatorWeight;
    for (const region of [undefined, ...(regionCutflows ? regions.getRegionNames() : [])]) {
      // Out of order, a cut lacks the protection of those before it, so an event that it can't judge just fails.
      const isAside = region !== undefined;
      const within = isAside ? regions.getFilterChain(region) : [];
      const after = (passed: number): Count =>
        frame.histogram({
          axes: [],
          weight,
          selection: [...within, ...cuts.slice(0, passed)],
          variations: !isAside,
          lenient: isAside,
        });
      this.sequential.set(region, [after(0), ...cuts.map((_, i) => after(i + 1))]);
      if (!nMinusOne || (isAside && !this.countsNMinusOneInRegions)) continue;
      const without = (omitted: number): Count =>
        frame.histogram({
          axes: [],
          selection: [...cuts.toSpliced(omitted, 1), ...within],
          variations: false,
          lenient: true,
        });
      this.nMinusOne.set(
        region,
        cuts.map((_, i) => without(i)),
      );
    }
    this.yields = [undefined, ...regions.getRegionNames()].map((region) =>
      frame.histogram({
        axes: [],
        weight: regions.weightIn(region, col(NOMINAL_WEIGHT)),
        selection: regions.selectionOf(region),
        variations: regions.variationFilterOf(region),
      }),
    );
  }

  finalize(): void {
    const cutNames = this.frame.cuts.map(({ name }) => name);
    const [steps, places] = [
      ['total', ...cutNames],
      [GLOBAL, ...this.regions.getRegionNames()],
    ];
    const main = this.sequential.get(undefined)!;
    this.put('cutflow', [labelledAxis(steps)], main, false);
    this.put('cutflow_weighted', [labelledAxis(steps)], main, true);
    this.put('yields', [labelledAxis(places)], this.yields, true);
    const omitting = this.nMinusOne.get(undefined) ?? [];
    if (omitting.length > 0) this.put('cutflow_nminus1', [labelledAxis(cutNames)], omitting, false);
    if (this.sequential.size > 1) {
      const grid = steps.flatMap((_, step) =>
        [...this.sequential.values()].map((counts) => ({ ...counts[step], variations: [] })),
      );
      this.put('cutflow_regions', [places, steps].map(labelledAxis), grid, false);
      this.put('cutflow_regions_weighted', [places, steps].map(labelledAxis), grid, true);
    }
    this.sink.summarize(
      cutflowTable(
        steps,
        main.map((count) => count.get()),
        this.counters.generatorWeight?.toString(),
      ),
    );
    if (places.length > 1 || this.weights.getAuditEntries().length > 0) {
      this.sink.summarize(
        yieldTable(
          places,
          this.yields.map((count) => count.get()),
        ),
      );
    }
  }

  addCut(name: string, condition: ExpressionLike): void {
    this.frame.filter(name, condition);
  }

  /** Regions get their cutflows without this. It adds their N-1 counts. */
  bindToRegionManager(regions: RegionManager = this.regions): void {
    this.regions = regions;
    this.countsNMinusOneInRegions = true;
  }

  getTotalCount(): number {
    return this.getRegionTotalCount(undefined);
  }

  getCutflowCounts(variation?: string): NamedCounts {
    return this.named(this.countsIn(this.sequential, undefined).slice(1), variation);
  }

  getNMinusOneCounts(): NamedCounts {
    return this.getRegionNMinusOneCounts(undefined);
  }

  getRegionTotalCount(region: string | undefined): number {
    return this.countsIn(this.sequential, region)[0].get().entries;
  }

  getRegionCutflowCounts(region: string): NamedCounts {
    return this.named(this.countsIn(this.sequential, region).slice(1));
  }

  getRegionNMinusOneCounts(region: string | undefined): NamedCounts {
    return this.named(this.countsIn(this.nMinusOne, region));
  }

  private countsIn(table: ReadonlyMap<string | undefined, Count[]>, region: string | undefined): Count[] {
    const counts = table.get(region);
    if (counts) return counts;
    if (region !== undefined) this.regions.getFilterChain(region);
    throw new ConfigError('These counts were not made.', {
      hint: 'Ask after the run, leave nMinusOne and regionCutflows on, and for N-1 counts of regions call bindToRegionManager.',
    });
  }

  private named(counts: readonly Count[], variation?: string): NamedCounts {
    return counts.map((count, i) => [this.frame.cuts[i].name, count.get(variation).entries]);
  }

  private put(path: keyof typeof ROLES, axes: readonly Axis[], counts: readonly Count[], weighted: boolean): void {
    for (const variation of [undefined, ...variationsOf(counts)]) {
      const contents = counts.map((count) => count.get(variation));
      this.sink.put(path, histogramOf(path, axes, contents, weighted), { weighted, variation, role: ROLES[path] });
    }
  }
}
