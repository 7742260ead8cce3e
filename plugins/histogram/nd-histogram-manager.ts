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
  type Expression,
  type Histogram,
  type Manager,
  type MetaTraits,
} from '../../core/index.js';
import { RegionManager } from '../region/region-manager.js';
import { resultName } from '../region/result-name.js';
import { NOMINAL_WEIGHT, WeightManager } from '../weight/weight-manager.js';
import { categoryAxisOf } from './categories.js';
import { axisOf, type CategoryOptions, type HistogramOptions } from './histogram-options.js';
import { histogramFields, optionsOf } from './histogram-rows.js';
import { ownCutOf } from './own-cut.js';
import { bookQuantity, type Quantity } from './quantities.js';

interface Filling {
  readonly name: string;
  readonly region?: string;
  readonly variables: readonly string[];
  readonly categoryAxes: readonly string[];
  readonly booked: Quantity;
}

interface Result {
  readonly path: string;
  readonly variation: string | undefined;
  readonly histogram: Histogram;
  /** Of all its categories together. */
  readonly skipped: number;
  readonly booked: NonNullable<MetaTraits['booked']>;
}

/** Histograms of any number of axes, in each region and for each variation that can change them. */
@injectable()
export class NDHistogramManager implements Manager {
  static readonly role = 'histogram';
  static readonly settings = {
    histogramConfig: rows(histogramFields, { apartBy: 'regions' }).describe('The histograms to fill.'),
  };

  private readonly requests: HistogramOptions[] = [];
  private readonly fillings: Filling[] = [];
  private isFinalized = false;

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
    for (const request of this.requests) this.bookInRegions(request);
  }

  finalize(): void {
    const skips = new Map<string, string>();
    for (const { path, variation, histogram, skipped, booked } of this.results()) {
      if (skipped > 0 && variation === undefined)
        skips.set([booked.region ?? [], booked.name].flat().join('/'), String(skipped));
      this.sink.put(path, histogram, { weighted: true, variation, booked });
    }
    this.isFinalized = true;
    if (skips.size > 0)
      this.sink.summarize(textTable([['Skipped as missing, NaN or in no category', 'Values'], ...skips]));
  }

  bookHistogram(options: HistogramOptions): void {
    const { name, place } = options;
    const isApart = ({ regions }: HistogramOptions): boolean =>
      regions !== undefined && options.regions?.every((region) => !regions.includes(region)) === true;
    resultName(name, place);
    if (this.requests.some((other) => other.name === name && !isApart(other))) {
      throw new ConfigError(`There is already a histogram "${name}".`, { place });
    }
    this.requests.push(options);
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
    const all = this.isFinalized ? [...this.results()] : [];
    return new Map(
      all.map(({ path, variation, histogram }) => [variation === undefined ? path : `${path}_${variation}`, histogram]),
    );
  }

  /** One at a time, since a large histogram is made whole only for as long as it is looked at. */
  private *results(): Generator<Result> {
    for (const { booked, ...about } of this.fillings) {
      const folders = about.region === undefined ? [] : [about.region];
      const places: Pick<Result, 'path' | 'booked'>[] = [];
      for (const variation of [undefined, ...booked.variations]) {
        const { skipped, parts } = booked.get(variation);
        for (const [index, { names, part, histogram }] of parts.entries()) {
          const place = (places[index] ??= {
            path: [...folders, ...names, part ? `${about.name}_${part}` : about.name].join('/'),
            booked: { ...about, categories: names, ...(part && { part }) },
          });
          yield { path: place.path, booked: place.booked, variation, histogram, skipped };
        }
      }
    }
  }

  private bookInRegions(request: HistogramOptions): void {
    const { frame, regions } = this;
    const { name, place, axes: further = [], categories = [] } = request;
    const axes = [request, ...further].map((options) => axisOf(options, place));
    const categoryAxes = categories.map((options) => categoryAxisOf(options, frame, place));
    const isWanted = frame.variationFilter(request);
    const { conditions, masked } = ownCutOf(request, axes, frame);
    for (const region of this.regionsOf(request)) {
      const isWantedThere = regions.variationFilterOf(region);
      const booking = {
        title: name,
        axes: [...axes, ...categoryAxes].map((axis) => ({ ...axis, variable: masked(axis.variable) })),
        categories: categoryAxes.length,
        weight: masked(this.weightOf(request, region)),
        selection: [...this.selectionOf(request, region), ...conditions],
        variations: (variation: string) => isWanted(variation) && isWantedThere(variation),
        place,
      };
      const booked = bookQuantity(frame, booking, request, masked);
      const variables = axes.map(({ variable }) => String(variable).trim());
      this.fillings.push({ name, region, variables, categoryAxes: categoryAxes.map(({ label }) => label), booked });
    }
  }

  private selectionOf({ name, after, place }: HistogramOptions, region: string | undefined): Expression[] {
    const selection = this.regions.selectionOf(region);
    if (after === undefined) return selection;
    const names = ['total', ...this.frame.cuts.map((cut) => cut.name)];
    const count = names.indexOf(after);
    if (count >= 0) return selection.toSpliced(count, names.length - 1 - count);
    throw new ConfigError(`There is no cut "${after}" for the histogram ${name} to come after.`, {
      place,
      hint: suggestName(after, names) ?? `The cutflow has ${names.join(', ')}.`,
    });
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
    return inRegion !== given && this.frame.uses(given, NOMINAL_WEIGHT)
      ? inRegion
      : this.weights.withTransferFactor(given);
  }
}
