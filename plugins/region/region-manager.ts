import {
  Config,
  ConfigError,
  expr,
  expression,
  Frame,
  inject,
  injectable,
  OutputSink,
  rows,
  suggestName,
  text,
  toExpression,
  variationFields,
  type Expression,
  type ExpressionLike,
  type Manager,
  type Place,
  type VariationChoice,
} from '../../core/index.js';
import { resultName } from './result-name.js';

interface RegionOptions extends VariationChoice {
  /** A further factor of the event weight, in this region and those within it. */
  readonly weight?: ExpressionLike;
  readonly place?: Place;
}

interface Region extends RegionOptions {
  readonly name: string;
  readonly cut: Expression;
  readonly parent?: string;
}

/** What the tables call the events that pass all cuts. */
export const GLOBAL = 'global';

/** Named subsets of the selected events. They may overlap, and leave the selection as it is. */
@injectable()
export class RegionManager implements Manager {
  static readonly role = 'regions';
  static readonly settings = {
    regionConfig: rows({
      name: text().describe('The name of its folder.'),
      cut: expression().describe('What its events pass, besides the cutflow.'),
      parent: text().optional().describe('The region that it lies within.'),
      weight: expression().optional().describe('A further factor of the event weight, here and in the regions within.'),
      ...variationFields,
    }).describe('Subsets of the selected events. They may be nested, and may overlap.'),
  };

  private readonly regions = new Map<string, Region>();

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(OutputSink) private readonly sink: OutputSink,
  ) {}

  initialize(): void {
    for (const row of this.config.read(RegionManager.settings).regionConfig)
      this.declareRegion(row.name, row.cut, row.parent, row);
  }

  book(): void {
    for (const name of this.regions.keys()) this.lineOf(name);
  }

  finalize(): void {
    const regions = [...this.regions.values()];
    for (const { name, cut, parent } of regions) {
      this.sink.put(`regions/${name}`, { kind: 'text', text: String(cut).trim() + (parent ? `:${parent}` : '') });
    }
    const parents = Object.fromEntries(regions.map(({ name, parent }) => [name, parent ?? null]));
    if (regions.length > 0)
      this.sink.put('region_parents', { kind: 'text', text: JSON.stringify(parents) }, { role: 'regionParents' });
  }

  declareRegion(name: string, cut: ExpressionLike, parent?: string, options: RegionOptions = {}): void {
    const { weight, variations, skipVariations, place } = options;
    if (this.regions.has(resultName(name, place)) || [GLOBAL, 'regions', 'provenance'].includes(name)) {
      throw new ConfigError(`The region name "${name}" is taken.`, { place, hint: 'Choose another.' });
    }
    this.regions.set(name, {
      name,
      cut: toExpression(cut),
      parent: parent || undefined,
      weight,
      variations,
      skipVariations,
      place,
    });
  }

  /** Whether it, or a region that it lies within, has a factor of its own. */
  isWeighted(name: string): boolean {
    return this.lineOf(name).some(({ weight }) => weight !== undefined);
  }

  getRegionNames(): string[] {
    return [...this.regions.keys()];
  }

  /** The cuts of the region's ancestors, and then its own. */
  getFilterChain(name: string): Expression[] {
    return this.lineOf(name).map(({ cut }) => cut);
  }

  /** What is wrong with the hierarchy; nothing if it is sound. */
  validate(): string[] {
    return this.getRegionNames().flatMap((name) => {
      try {
        this.lineOf(name);
        return [];
      } catch (error) {
        return (error as ConfigError).reason;
      }
    });
  }

  /** For a booking in the region; without one, in the whole selection. Ask from `book`. */
  selectionOf(name?: string): Expression[] {
    return [
      ...this.frame.cuts.map(({ condition }) => condition),
      ...(name === undefined ? [] : this.getFilterChain(name)),
    ];
  }

  /** `weight` times the factors of the region and its ancestors. */
  weightIn(name: string | undefined, weight: Expression): Expression {
    return this.lineOf(name).reduce((product, { name: owner, weight: given }) => {
      if (given === undefined) return product;
      const factor = toExpression(given);
      const type = this.frame.typeOf(factor);
      if (type.kind !== 'column' || type.depth > 0) {
        throw new ConfigError(`The weight of the region ${owner} must be one number per event.`, {
          place: factor.place,
        });
      }
      return expr`${product} * ${expr`required(${factor}, ${`The weight of the region ${owner}`})`.at(factor.place)}`;
    }, weight);
  }

  /** Whether the region and its ancestors let a variation through. */
  variationFilterOf(name?: string): (variation: string) => boolean {
    const filters = this.lineOf(name).map((region) => this.frame.variationFilter(region));
    return (variation) => filters.every((allows) => allows(variation));
  }

  /** From the outermost ancestor down to the region itself. */
  private lineOf(name: string | undefined): Region[] {
    const line: Region[] = [];
    for (let next = name; next !== undefined; next = line[0].parent) {
      const region = this.regions.get(next);
      const place = line[0]?.place;
      if (!region)
        throw new ConfigError(`There is no region "${next}".`, { place, hint: suggestName(next, this.regions.keys()) });
      if (line.includes(region)) {
        const circle = [region, ...line.slice(0, line.indexOf(region) + 1)].map((each) => each.name).reverse();
        throw new ConfigError(`The regions' parents form a cycle: ${circle.join(' -> ')}`, { place });
      }
      line.unshift(region);
    }
    return line;
  }
}
