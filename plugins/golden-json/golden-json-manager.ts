import {
  col,
  Config,
  ConfigError,
  expr,
  Frame,
  inject,
  injectable,
  inputPath,
  list,
  listFile,
  Logger,
  outputPath,
  OutputSink,
  placed,
  Sample,
  text,
  withoutCredentials,
  type Booked,
  type Histogram,
  type Manager,
  type Place,
} from '../../core/index.js';
import { isDeclaredSimulation, withSampleFields } from '../support/sample-fields.js';
import { BlockSet, type Range, type RunBlocks } from './block-set.js';
import { addListedBlocks, blocksOfEvents, IDENTITY, renderUnion, type BlocksByRun } from './processed-blocks.js';
import { readCertification } from './read-certification.js';

const runRanges = list(text()).map((items, place): Range[] => {
  const isPair = items.length === 2 && items.every((item) => /^\d+$/.test(item));
  return (isPair ? [items.join('-')] : items).map((item) => {
    const [, first, last] = (/^(\d+)\s*(?:[-–:]|\.\.)\s*(\d+)$/.exec(item) ?? []).map(Number);
    if (first <= last) return [first, last];
    const hint = 'Write the first and the last run, as in 297050-299329. Commas separate several ranges.';
    throw new ConfigError(`"${item}" is not a range of runs.`, { place, hint });
  });
});

type BlockTest = (run: number, block: number) => boolean;

/** Keeps the data of certified luminosity blocks and chosen runs, and lists the blocks that were processed. */
@injectable()
export class GoldenJsonManager implements Manager {
  static readonly role = 'goldenJson';
  static readonly settings = {
    goldenJsonConfig: listFile(placed(inputPath())).describe(
      'Certification files. Data keeps the luminosity blocks that any of them lists.',
    ),
    runRange: runRanges.optional().describe('The runs of data to keep, as in 297050-299329, 302030-302663.'),
    processedLumiFile: outputPath()
      .optional()
      .describe('Lists the blocks of data that were read and kept, as a certification file. May hold {sample}.'),
  };

  /** What a block must pass, by the name of the cut. */
  private readonly tests = new Map<string, BlockTest>();
  private counts: Booked<Histogram>[] = [];
  private processed?: { readonly seen: Booked<BlocksByRun>; readonly write: (ranges: RunBlocks[]) => void };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(Logger) private readonly logger: Logger,
  ) {}

  initialize(): void {
    const { config, sample } = this;
    const { goldenJsonConfig, runRange } = config.read(GoldenJsonManager.settings);
    const ranges = [runRange, sample.runRange && [sample.runRange]].filter((each) => each !== undefined);
    const masks = [goldenJsonConfig, this.fileOfManifest()]
      .filter((files) => files.length > 0)
      .map((files) => new BlockSet(files.flatMap(({ value, place }) => readCertification(value, place))));
    if (ranges.length > 0) {
      const isIn: BlockTest = (run) => ranges.every((any) => any.some(([first, last]) => first <= run && run <= last));
      this.addCut('run_range', isIn, () => ranges, ['run'], config.placeOf(runRange ? 'runRange' : 'datasetManifest'));
    }
    if (masks.length > 0) {
      const [one, other] = masks;
      const isIn: BlockTest = (run, block) => one.has(run, block) && (other?.has(run, block) ?? true);
      const key = goldenJsonConfig.length > 0 ? 'goldenJsonConfig' : 'datasetManifest';
      this.addCut('golden_json', isIn, () => masks.map(String), IDENTITY, config.placeOf(key));
    }
    if (!sample.isData && config.hasAny(GoldenJsonManager.settings)) this.checkIsSimulation();
  }

  book(): void {
    const { frame, sample, sink, config } = this;
    if (!sample.isData) return;
    const own = frame.cuts.filter(({ name }) => this.tests.has(name)).map(({ condition }) => condition);
    if (own.length > 0)
      this.counts = [[], own].map((selection) => frame.histogram({ axes: [], selection, variations: false }));
    const { processedLumiFile } = config.read(GoldenJsonManager.settings);
    if (processedLumiFile === undefined) return;
    const place = config.placeOf('processedLumiFile');
    this.processed = {
      seen: frame.accumulate({ ...blocksOfEvents, place }),
      write: sink.shareFile(withSampleFields(processedLumiFile, sample, place), renderUnion, place),
    };
  }

  async finalize(): Promise<void> {
    const { sample, logger, processed } = this;
    const [read, kept] = this.counts.map((count) => count.get().entries);
    if (read > 0 && kept === 0) {
      logger.warn(`No event of ${sample.name} passes ${[...this.tests.keys()].join(' and ')}. Is the year right?`);
    }
    if (!processed) return;
    const seen = processed.seen.get();
    const whole = this.frame.inputs().filter(({ entries, entriesRead }) => entriesRead === entries);
    if (whole.length < this.frame.inputs().length) {
      logger.warn(`Only a range of ${sample.name} was read, so blocks in processedLumiFile may be incomplete.`);
    }
    await addListedBlocks(seen, whole, logger);
    const blocks = [...seen].flatMap(([run, numbers]) =>
      [...numbers].filter((block) => this.isValid(run, block)).map((block): RunBlocks => [run, block, block]),
    );
    processed.write(new BlockSet(blocks).ranges());
    this.sink.summarize(`Processed ${blocks.length} luminosity blocks.`);
  }

  /** The mask applies as soon as it is configured. This only makes sure that it is. */
  applyGoldenJson(): void {
    if (this.sample.isData && !this.tests.has('golden_json')) {
      throw new ConfigError('applyGoldenJson has no certification file.', { hint: 'Set goldenJsonConfig.' });
    }
  }

  /** Whether data of this block would be kept. */
  isValid(run: number, luminosityBlock: number): boolean {
    return [...this.tests.values()].every((test) => test(run, luminosityBlock));
  }

  private addCut(name: string, test: BlockTest, allowed: () => unknown, inputs: readonly string[], place: Place): void {
    this.tests.set(name, test);
    if (!this.sample.isData) return;
    const parameters = inputs.map((input) => ({ name: input, type: 'number' as const }));
    const fingerprint = (): unknown => [name, allowed()];
    this.frame.defineFunction(`_${name}`, { parameters, returns: 'boolean', bind: () => test, fingerprint });
    this.frame.filter(name, expr`${col(`_${name}`)}(${inputs.map(col)})`.at(place));
  }

  private fileOfManifest(): { value: string; place: Place }[] {
    const { isData, name, fields } = this.sample;
    if (!isData || fields.certified_lumi_file === undefined) return [];
    const [value, place] = [String(fields.certified_lumi_file), this.config.placeOf('datasetManifest')];
    if (!value.includes('://')) return [{ value, place }];
    throw new ConfigError(`The certified_lumi_file of ${name} is not at hand.`, {
      place,
      hint: `Download ${withoutCredentials(value)} into the folder of the manifest.`,
    });
  }

  private checkIsSimulation(): void {
    if (isDeclaredSimulation(this.sample, this.config) || this.frame.has('genWeight')) return;
    this.logger.warn(
      'The input is taken for simulation, so its runs and luminosity blocks are not checked. Set dtype to data or mc.',
    );
  }
}
