import {
  Config,
  count,
  expr,
  expression,
  flag,
  Frame,
  inject,
  injectable,
  Logger,
  number,
  OutputSink,
  Sample,
  type Booked,
  type Expression,
  type Histogram,
  type HistogramBooking,
  type Manager,
} from '../../core/index.js';

const ROLES = {
  weightSum: 'sumOfWeights',
  weightSignSum: 'sumOfSigns',
  intWeightSum: 'stitchingWeights',
  intWeightSignSum: 'stitchingSigns',
} as const;
type Kind = keyof typeof ROLES;

/** Sums of the generator weight before any cut, from which a sample is normalised and stitched. */
@injectable()
export class CounterManager implements Manager {
  static readonly role = 'counter';
  static readonly settings = {
    counterWeightBranch: expression()
      .optional()
      .describe('The generator weight, summed before any cut. Ignored for data.'),
    counterIntWeightBranch: expression().optional().describe('The stitching bin, by which those sums are split.'),
    counterIntWeightBranchNBins: count().default(10).describe('The number of stitching bins.'),
    counterIntWeightBranchMin: number().default(-0.5).describe('The lower edge of the first.'),
    counterIntWeightBranchMax: number().default(9.5).describe('The upper edge of the last.'),
    enableCounters: flag().default(true).describe('false leaves the counters out of the meta file.'),
  };

  /** Unset for data, and without `counterWeightBranch`. */
  readonly generatorWeight?: Expression;
  private readonly counters = new Map<string, [Kind, Booked<Histogram & { readonly skipped: number }>]>();

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(Logger) private readonly logger: Logger,
  ) {
    if (!sample.isData) this.generatorWeight = config.read(CounterManager.settings).counterWeightBranch;
  }

  book(): void {
    const settings = this.config.read(CounterManager.settings);
    const { generatorWeight: weight } = this;
    const { counterIntWeightBranch: variable } = settings;
    if (this.sample.isData || !settings.enableCounters) return;
    const sign = weight && expr`sign(${weight})`;
    const whole = { label: '', bins: 1, lower: 0, upper: 1, variable: '0.5' };
    if (weight) {
      this.add('weightSum', whole, weight);
      this.add('weightSignSum', whole, sign);
    }
    if (!variable) return;
    const {
      counterIntWeightBranchNBins: bins,
      counterIntWeightBranchMin: lower,
      counterIntWeightBranchMax: upper,
    } = settings;
    const stitching = { label: String(variable), bins, lower, upper, variable };
    this.add('intWeightSum', stitching, weight);
    if (weight) this.add('intWeightSignSum', stitching, sign);
  }

  finalize(): void {
    for (const [path, [kind, booked]] of this.counters) {
      const { skipped, ...histogram } = booked.get();
      if (skipped > 0) this.logger.warn(`${skipped} events of ${this.sample.name} have no stitching bin.`);
      this.sink.put(path, { ...histogram, title: path }, { weighted: false, role: ROLES[kind] });
    }
    if (this.counters.size > 0)
      this.sink.recordProvenance('service.counter.weight_branch', String(this.generatorWeight ?? ''));
  }

  private add(kind: Kind, axis: HistogramBooking['axes'][number], weight: Expression | undefined): void {
    const place = this.config.placeOf('counterIntWeightBranch');
    const booked = this.frame.histogram({
      title: 'counters',
      axes: [axis],
      weight,
      selection: [],
      variations: false,
      place,
    });
    this.counters.set(`counter_${kind}_${this.sample.name}`, [kind, booked]);
  }
}
