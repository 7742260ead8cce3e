import {
  col,
  Config,
  ConfigError,
  Frame,
  inject,
  injectable,
  OutputSink,
  rows,
  suggestName,
  textTable,
  toExpression,
  type Booked,
  type Expression,
  type Histogram,
  type Manager,
} from '../../core/index.js';
import { RegionManager } from '../region/region-manager.js';
import { resultName } from '../region/result-name.js';
import { NOMINAL_WEIGHT, WeightManager } from '../weight/weight-manager.js';
import { categoryAxisOf, splitByCategory } from './categories.js';
import { axisOf, type CategoryOptions, type HistogramOptions } from './histogram-options.js';
import { histogramFields, optionsOf } from './histogram-rows.js';

interface Filling {
  readonly name: string;
  readonly region?: string;
  readonly variables: readonly string[];
  readonly categoryAxes: readonly string[];
  readonly booked: Booked<Histogram & { readonly skipped: number }>;
}

/** Histograms of any number of axes, in each region and for each variation that can change them. */
@injectable()
export class NDHistogramManager implements Manager {
  static readonly role = 'histogram';
  static readonly settings = { histogramConfig: rows(histogramFields).describe('The histograms to fill.') };

  private readonly requests = new Map<string, HistogramOptions>();
  private readonly fillings: Filling[] = [];
  private readonly filled = new Map<string, Histogram>();

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(RegionManager) private regions: RegionManager,
    @inject(WeightManager) private readonly weights: WeightManager,
  ) {}

  initialize(): void {
    for (const row of this.config.read(NDHistogramManager.settings).histogramConfig) this.bookHistogram(optionsOf(row));
  }

  book(): void {
    for (const request of this.requests.values()) this.bookInRegions(request);
  }

  finalize(): void {
    const skips: string[][] = [];
    for (const { booked, ...about } of this.fillings) {
      const { name, region, categoryAxes } = about;
      const folders = region === undefined ? [] : [region];
      for (const variation of [undefined, ...booked.variations]) {
        const { skipped, ...whole } = booked.get(variation);
        if (skipped > 0 && variation === undefined) skips.push([[...folders, name].join('/'), String(skipped)]);
        for (const { names, histogram } of splitByCategory(whole, categoryAxes.length)) {
          const path = [...folders, ...names, name].join('/');
          this.sink.put(path, histogram, { weighted: true, variation, booked: { ...about, categories: names } });
          this.filled.set(variation === undefined ? path : `${path}_${variation}`, histogram);
        }
      }
    }
    if (skips.length > 0)
      this.sink.summarize(textTable([['Skipped as missing, NaN or in no category', 'Values'], ...skips]));
  }

  bookHistogram(options: HistogramOptions): void {
    const { name, place } = options;
    if (this.requests.has(resultName(name, place)))
      throw new ConfigError(`There is already a histogram "${name}".`, { place });
    this.requests.set(name, options);
  }

  /** Several histograms with the same category axes. `names` gives each of those axes the names of its bins. */
  bookND(
    histograms: readonly HistogramOptions[],
    selections: readonly CategoryOptions[] = [],
    suffix = '',
    names: readonly (readonly string[])[] = [],
  ): void {
    const categories = selections.map((selection, i) => ({ ...selection, names: names[i] ?? selection.names }));
    for (const options of histograms) {
      this.bookHistogram({
        ...options,
        name: options.name + suffix,
        categories: [...categories, ...(options.categories ?? [])],
      });
    }
  }

  /** The analysis's own regions are bound from the start. */
  bindToRegionManager(regions: RegionManager): void {
    this.regions = regions;
  }

  /** By their paths in the meta file, before any scaling to a cross-section. Ask after the run. */
  getHistos(): ReadonlyMap<string, Histogram> {
    return this.filled;
  }

  private bookInRegions(request: HistogramOptions): void {
    const { frame, regions } = this;
    const { name, place, axes: further = [], categories = [] } = request;
    const axes = [request, ...further].map((options) => axisOf(options, place));
    const categoryAxes = categories.map((options) => categoryAxisOf(options, frame, place));
    const isWanted = frame.variationFilter(request);
    for (const region of this.regionsOf(request)) {
      const isWantedThere = regions.variationFilterOf(region);
      const booked = frame.histogram({
        title: name,
        axes: [...axes, ...categoryAxes],
        weight: this.weightOf(request, region),
        selection: regions.selectionOf(region),
        variations: (variation) => isWanted(variation) && isWantedThere(variation),
        place,
      });
      const variables = axes.map(({ variable }) => String(variable).trim());
      this.fillings.push({ name, region, variables, categoryAxes: categoryAxes.map(({ label }) => label), booked });
    }
  }

  private regionsOf({ name, regions: listed, place }: HistogramOptions): (string | undefined)[] {
    const known = this.regions.getRegionNames();
    if (listed?.length === 0) {
      const hint = 'List at least one, or leave regions out to fill it everywhere.';
      throw new ConfigError(`The histogram ${name} lists no region, and so would not be filled.`, { place, hint });
    }
    for (const region of listed ?? []) {
      if (known.includes(region)) continue;
      throw new ConfigError(`There is no region "${region}" for the histogram ${name}.`, {
        place,
        hint: suggestName(region, known),
      });
    }
    return listed ? [...new Set(listed)] : [undefined, ...known];
  }

  /** A weight of the histogram's own replaces the region's factors too, unless it builds on the event weight. */
  private weightOf({ weight }: HistogramOptions, region: string | undefined): Expression {
    if (weight === undefined) return this.regions.weightIn(region, col(this.weights.getNominalWeightColumn()));
    const given = toExpression(weight);
    const inRegion = this.regions.weightIn(region, given);
    return inRegion !== given && this.frame.uses(given, NOMINAL_WEIGHT) ? inRegion : given;
  }
}
