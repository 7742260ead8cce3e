import {
  col,
  columnName,
  Config,
  ConfigError,
  expr,
  Expression,
  expression,
  flag,
  formatPlace,
  Frame,
  inject,
  injectable,
  Logger,
  OutputSink,
  rows,
  Sample,
  suggestName,
  toExpression,
  type Booked,
  type ExpressionLike,
  type Histogram,
  type Manager,
} from '../../core/index.js';
import { namesSamples, replacementFields, replacementsOf, variationsOf } from '../systematic/variation-rows.js';
import { auditEntry, auditOf, putAudit, type AuditEntry, type Statistics } from './audit.js';
import { addedToDataWarning, limitsSamples, onDataWarning } from './on-data.js';
import { checkScaleLayout } from './scale-layout.js';
import { WeightChecks, type CheckedFactor } from './weight-checks.js';

const TRANSFER_FACTOR = 'transferFactor';
export const NOMINAL_WEIGHT = 'weight_nominal';

type Direction = 'up' | 'down';

const variationName = (name: string, direction: Direction): string => name + (direction === 'up' ? 'Up' : 'Down');
const columnOf = (factor: string): string => `_weight_${factor}`;

function checked(value: ExpressionLike, name: string): Expression {
  const source = toExpression(value);
  return expr`required(${source}, ${`The weight ${name}`})`.at(source.place);
}

/** The event weight, as a product of named factors that variations can replace. */
@injectable()
export class WeightManager implements Manager {
  static readonly role = 'weights';
  static readonly settings = {
    weightConfig: rows({
      name: columnName().describe('The name of the factor, and of its variations.'),
      value: expression().describe('The factor. It is evaluated on selected events only.'),
      ...replacementFields,
      keepRate: flag()
        .default(false)
        .describe(
          'Scales each variation to the nominal total before any cut, so that it leaves the cross-section alone.',
        ),
      isGeneratorWeight: flag()
        .optional()
        .describe('Whether the factor holds what counterWeightBranch sums, where a warning has got that wrong.'),
    }).describe(`The factors of the event weight, whose column is ${NOMINAL_WEIGHT}.`),
  };

  private readonly factors = new Map<string, Expression>();
  private readonly normalizations = new Map<string, number>();
  private readonly variationNames = new Set<string>();
  private readonly variedColumns = new Map<string, string>();
  /** The factors, and whatever has only been varied, which is nominally 1. */
  private readonly defined = new Set<string>();
  /** What the checks are told of each factor. */
  private readonly notes = new Map<string, Omit<CheckedFactor, 'name' | 'value'>>();
  /** The variations of each row with `keepRate`. */
  private readonly rateKeepers = new Map<string, readonly string[]>();
  private readonly rateSums = new Map<string, Booked<Histogram>>();
  private readonly scaleChecks: (() => string | undefined)[] = [];
  private readonly checks: WeightChecks;
  private isStored = false;
  private nominalColumn = NOMINAL_WEIGHT;
  private audit?: { readonly names: readonly string[]; readonly booked: Booked<Statistics[]> };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(Logger) private readonly logger: Logger,
  ) {
    this.checks = new WeightChecks(frame, config, sample, logger);
  }

  initialize(): void {
    const { frame, sample } = this;
    for (const row of this.config.read(WeightManager.settings).weightConfig) {
      this.addScaleFactor(row.name, row.value);
      const variations = variationsOf(row, replacementsOf(row), row.value);
      this.varyFactor(row.name, variations, { inData: namesSamples(row) });
      this.notes.set(row.name, {
        isGeneratorWeight: row.isGeneratorWeight,
        ifOnData: limitsSamples(row) ? undefined : onDataWarning(`The factor ${row.name}`, row.place, 'Add sample: mc'),
      });
      const scaleCheck = checkScaleLayout(frame, row, columnOf(row.name));
      if (scaleCheck) this.scaleChecks.push(scaleCheck);
      if (row.keepRate && !sample.isData) this.rateKeepers.set(row.name, Object.keys(variations));
      if (row.keepRate && Object.keys(variations).length === 0) {
        this.logger.warn(
          `${formatPlace(row.place)}: keepRate has no effect on ${row.name}, which has no up, down or family.`,
        );
      }
    }
    if (sample.weight) {
      this.addScaleFactor(TRANSFER_FACTOR, new Expression(sample.weight.text, sample.weight.place));
      // Not by `inData`, which a subclass need not pass on.
      this.notes.delete(TRANSFER_FACTOR);
    }
    if (!frame.has(NOMINAL_WEIGHT)) return frame.define(NOMINAL_WEIGHT, () => this.product());
    this.isStored = true;
    frame.redefine(NOMINAL_WEIGHT, () => this.existingWeight());
  }

  book(): void {
    const names = [...this.factors.keys()];
    const hasFactors = this.defined.size + this.normalizations.size > 0;
    // An error in a factor is reported as such here, and not by a check of it.
    this.frame.typeOf(col(NOMINAL_WEIGHT));
    const checked = [...this.factors].map(([name, { place }]) => ({
      name,
      value: col(columnOf(name)).at(place),
      ...this.notes.get(name),
    }));
    this.checks.beforeEvents(checked, this.isStored && !hasFactors ? undefined : NOMINAL_WEIGHT);
    if (!hasFactors) return;
    const factors = [...this.factors].map(([name, { text }]) =>
      /^\d+(\.\d+)?$/.test(text) ? Number(text) : col(columnOf(name)),
    );
    const booked = this.frame.accumulate(auditOf([...factors, col(NOMINAL_WEIGHT)]));
    this.audit = { names: [...names, NOMINAL_WEIGHT], booked };
    for (const [name, variations] of this.rateKeepers) this.bookRateSums(name, variations);
  }

  finalize(): void {
    const audits = this.getAuditEntries();
    const count = this.audit?.booked.get()[0].count ?? 0;
    for (const [i, entry] of audits.entries()) putAudit(this.sink, entry, count, i === audits.length - 1);
    this.checks.afterEvents(audits);
    for (const warning of this.scaleChecks.map((check) => check())) if (warning) this.logger.warn(warning);
    for (const [name, sums] of this.rateSums) {
      for (const variation of [undefined, ...sums.variations]) {
        this.sink.put(`keepRate_${name}`, sums.get(variation), {
          weighted: false,
          perSample: true,
          role: 'rate',
          variation,
        });
      }
    }
    if (this.normalizations.size === 0) return;
    for (const [name, value] of [...this.normalizations, ['total', this.getTotalNormalization()] as const]) {
      this.sink.put(`weight_norm_${name}`, { kind: 'text', text: String(value) }, { perSample: true });
    }
  }

  /** A factor that weighs data gets a warning, unless `inData` says that this is meant. */
  addScaleFactor(name: string, value: ExpressionLike, { inData = false } = {}): void {
    const source = toExpression(value);
    if (this.factors.has(name)) throw new ConfigError(`There is already a weight "${name}".`, { place: source.place });
    this.factors.set(name, source);
    if (!inData) this.notes.set(name, { ifOnData: addedToDataWarning(`The factor ${name}`) });
    this.defineFactor(name);
  }

  addNormalization(name: string, value: number): void {
    if (!Number.isFinite(value)) throw new ConfigError(`The normalization ${name} is ${value}.`);
    if (this.normalizations.has(name) || name === 'total')
      throw new ConfigError(`There is already a normalization "${name}".`);
    this.normalizations.set(name, value);
    if (this.sample.isData && value !== 1) this.logger.warn(addedToDataWarning(`The normalization ${name}`));
  }

  /** `up` and `down` replace the factor `component`, by default `name`. If there is no such factor, they multiply on top. */
  addWeightVariation(name: string, up: ExpressionLike, down: ExpressionLike): void;
  addWeightVariation(name: string, component: string, up: ExpressionLike, down: ExpressionLike): void;
  addWeightVariation(name: string, ...rest: ExpressionLike[]): void {
    const [up, down] = rest.slice(-2);
    const replacements = { [variationName(name, 'up')]: up, [variationName(name, 'down')]: down };
    this.varyFactor(rest.length > 2 ? String(rest[0]) : name, replacements);
  }

  /** Replaces one factor in variations of any names. A replacement sees the other columns as its variation has them. */
  varyFactor(factor: string, replacements: Readonly<Record<string, ExpressionLike>>, { inData = false } = {}): void {
    this.defineFactor(factor);
    for (const [variation, value] of Object.entries(replacements)) {
      this.variationNames.add(variation);
      this.frame.vary(columnOf(factor), { [variation]: checked(value, variation) }, { seesVariation: true, inData });
    }
  }

  /** `weight_nominal` always exists. This gives it a further name. */
  defineNominalWeight(column = NOMINAL_WEIGHT): void {
    if (column !== NOMINAL_WEIGHT) this.frame.define(column, col(NOMINAL_WEIGHT));
    this.nominalColumn = column;
  }

  /** For a skim or a function. Histograms get every variation without it. */
  defineVariedWeight(name: string, direction: Direction, column: string): void {
    const variation = variationName(name, direction);
    this.variedColumns.set(variation, column);
    this.frame.define(column, () => {
      if (this.variationNames.has(variation)) return this.frame.under(variation, NOMINAL_WEIGHT);
      throw new ConfigError(`There is no weight variation ${variation}.`, {
        hint: suggestName(variation, this.variationNames),
      });
    });
  }

  /**
   * For a weight in the place of the event weight. Like the cross-section, the transfer factor of an estimate from data
   * belongs to the sample, so this multiplies by it, unless the weight has it already. Call it from `book`.
   */
  withTransferFactor(weight: ExpressionLike): Expression {
    const given = toExpression(weight);
    if (!this.sample.weight || this.frame.uses(given, columnOf(TRANSFER_FACTOR))) return given;
    return expr`${given} * ${col(columnOf(TRANSFER_FACTOR))}`.at(given.place);
  }

  getNominalWeightColumn(): string {
    return this.nominalColumn;
  }

  getWeightColumn(name: string, direction: Direction): string {
    const column = this.variedColumns.get(variationName(name, direction));
    if (column !== undefined) return column;
    throw new ConfigError(`No column holds the weight ${name} ${direction}.`, {
      hint: 'Call defineVariedWeight first.',
    });
  }

  getTotalNormalization(): number {
    return [...this.normalizations.values()].reduce((product, value) => product * value, 1);
  }

  /** Each factor and then the whole weight, over the selected events. Ask after the run. */
  getAuditEntries(): AuditEntry[] {
    const { audit } = this;
    return audit ? audit.booked.get().map((statistics, i) => auditEntry(audit.names[i], statistics)) : [];
  }

  private bookRateSums(name: string, variations: readonly string[]): void {
    const sums = this.frame.histogram({
      title: 'keepRate',
      axes: [{ label: '', bins: 1, lower: 0, upper: 1, variable: '0.5' }],
      weight: expr`${this.frame.under(undefined, this.checks.generatorWeight ?? '1')} * ${col(columnOf(name))}`,
      selection: [],
      variations: (variation) => variations.includes(variation),
    });
    this.rateSums.set(name, sums);
  }

  private defineFactor(name: string): void {
    if (this.defined.has(name)) return;
    this.defined.add(name);
    this.frame.define(columnOf(name), () => {
      const value = this.factors.get(name) ?? expr`${1}`;
      const type = this.frame.typeOf(value);
      if (type.kind === 'column' && type.depth === 0) return checked(value, name);
      throw new ConfigError(`The weight ${name} must be one number per event.`, {
        place: value.place,
        hint: 'Multiply the factors of objects with Product(...) or jets.product(j => ...).',
      });
    });
  }

  /** A skim may hold the weight of the run that made it. Factors on top of that could well be applied twice. */
  private existingWeight(): Expression {
    if (this.defined.size + this.normalizations.size === 0) {
      this.logger.info(`The event weight is the existing column ${NOMINAL_WEIGHT}.`);
      return col(NOMINAL_WEIGHT);
    }
    this.logger.warn(
      `The existing column ${NOMINAL_WEIGHT} is not used: the event weight is the product of this run's factors. ` +
        'To build on it, save it under another name and make that a factor.',
    );
    return this.product();
  }

  private product(): Expression {
    const parts = [...[...this.defined].map((name) => col(columnOf(name))), expr`${this.getTotalNormalization()} / 1`];
    return new Expression(parts.map((_, i) => `$${i}`).join(' * '), undefined, parts);
  }
}
