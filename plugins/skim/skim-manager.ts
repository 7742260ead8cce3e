import {
  col,
  Config,
  expression,
  formatPlace,
  Frame,
  inject,
  injectable,
  Logger,
  OutputSink,
  Sample,
  type Booked,
  type Expression,
  type Manager,
} from '../../core/index.js';
import { RegionManager } from '../region/region-manager.js';
import { NOMINAL_WEIGHT } from '../weight/weight-manager.js';
import { ColumnChooser } from './choose-columns.js';
import { SkimPlanner } from './plan-skim.js';
import { readRunTrees, type WeightSums } from './run-trees.js';
import { skimRecords } from './skim-records.js';
import { skimRequests, type SkimRequest } from './skim-requests.js';
import { skimSettings } from './skim-settings.js';
import { Skim } from './skim.js';

const GENERATOR_WEIGHT = 'genWeight';

/** Saves selected events to ROOT or Parquet files. */
@injectable()
export class SkimManager implements Manager {
  static readonly role = 'skim';
  static readonly onlyWritesFiles = true;
  static readonly settings = skimSettings;

  private skims: Skim[] = [];
  private counted?: Booked<WeightSums>;

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(Logger) private readonly logger: Logger,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(RegionManager) private readonly regions: RegionManager,
  ) {}

  book(): void {
    const settings = this.config.read(skimSettings);
    if (settings.enableSkim === false) return;
    const hasManifest = this.config.has('datasetManifest');
    const context = { sample: this.sample.name, hasManifest, regions: this.regions.getRegionNames() };
    this.skims = skimRequests(settings, context).map((request) => this.bookSkim(request, hasManifest));
    if (this.skims.length > 0 && !this.sample.isData) this.counted = this.countWeights();
  }

  async finalize(): Promise<void> {
    if (this.skims.length === 0) return;
    const runTrees = await readRunTrees(this.frame.inputs(), this.logger);
    for (const skim of this.skims) {
      const notes = this.sink.skimNotes(skim.selectionText);
      const { texts, trees } = skimRecords(skim, runTrees, this.counted?.get(), notes, this.logger);
      await skim.close(texts, trees);
      this.sink.summarize(skim.summary());
    }
  }

  dispose(): void {
    for (const skim of this.skims) skim.discard();
  }

  private bookSkim(request: SkimRequest, hasManifest: boolean): Skim {
    const { frame, logger, sink } = this;
    const { path, place, region, cut } = request;
    sink.declareFile(path, place);
    const conditions = [...this.regions.selectionOf(region), ...(cut ? [cut] : [])];
    const columns = new ColumnChooser(frame, logger, request, hasManifest ? this.sample.name : undefined).choose();
    if (
      region !== undefined &&
      this.regions.isWeighted(region) &&
      columns.some(({ name }) => name === NOMINAL_WEIGHT)
    ) {
      logger.warn(
        `${formatPlace(place)}: The ${NOMINAL_WEIGHT} in the skim of ${region} lacks that region's own weight, which its histograms have. ` +
          `Define the weight that you want under another name, and save that in place of ${NOMINAL_WEIGHT}.`,
      );
    }
    const plan = new SkimPlanner(frame, logger, request, !this.sample.isData).plan(conditions, columns);
    return new Skim(frame, sink, request, plan, conditions.join('\n'));
  }

  private generatorWeight(): Expression | undefined {
    const stated = this.config.get('counterWeightBranch', expression().optional());
    return stated ?? (this.frame.has(GENERATOR_WEIGHT) ? col(GENERATOR_WEIGHT) : undefined);
  }

  /** For when the inputs' Runs trees are absent, or speak of more events than are read. */
  private countWeights(): Booked<WeightSums> {
    return this.frame.accumulate<WeightSums>({
      inputs: [this.generatorWeight() ?? '1'],
      selection: [],
      variations: false,
      fingerprint: () => 'sums of weights',
      create: () => ({ genEventCount: 0, genEventSumw: 0, genEventSumw2: 0 }),
      fill(sums, { size, columns }) {
        sums.genEventCount += size;
        for (let i = 0; i < size; i++) {
          const weight = Number(columns[0].values[i]);
          sums.genEventSumw += weight;
          sums.genEventSumw2 += weight * weight;
        }
      },
      merge(total, part) {
        total.genEventCount += part.genEventCount;
        total.genEventSumw += part.genEventSumw;
        total.genEventSumw2 += part.genEventSumw2;
      },
    });
  }
}
