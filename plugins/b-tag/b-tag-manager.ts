import {
  col,
  Config,
  ConfigError,
  expr,
  Frame,
  inject,
  injectable,
  Logger,
  outputPath,
  OutputSink,
  rows,
  Sample,
  suggestName,
  type Accumulator,
  type Expression,
  type Manager,
} from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import type { Correction } from '../correction/correction.js';
import { ofYear, withSampleFields, yearOf } from '../support/sample-fields.js';
import { WeightManager } from '../weight/weight-manager.js';
import { B_TAG_FIELDS, checkRow, type BTagRow } from './fields.js';
import { fixedPointParts } from './fixed-points.js';
import { JetLoops } from './jet-loops.js';
import { jetCounts, layoutOf, renderMaps, shapeSums, thresholdsName, type MapPart } from './maps.js';
import { shapeParts } from './shape.js';
import { Tagger, thresholdIn } from './tagger.js';
import type { Sources, WeightPart } from './weight-part.js';

const MEASURE_HINT = 'Make it with "eventloom run CONFIG measureBTagMaps=FILE", and give that file as mapFile.';

interface Measurement {
  readonly row: BTagRow;
  readonly layout?: MapPart['layout'];
  readonly accumulator: Accumulator<Float64Array>;
}

/** b-tagging: working points, the event weight of simulation, and the maps that the weight needs. */
@injectable()
export class BTagManager implements Manager {
  static readonly role = 'bTag';
  static readonly settings = {
    bTagConfig: rows(B_TAG_FIELDS, { repeatNames: true, pairFiles: true }).describe(
      'Working points and event weights of b-tagging.',
    ),
    measureBTagMaps: outputPath()
      .optional()
      .describe('Measures the maps that bTagConfig needs and writes them to this file, in place of weighting.'),
  };

  private readonly measurements: Measurement[] = [];
  private writers: (() => void)[] = [];

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(Logger) private readonly logger: Logger,
    @inject(CorrectionManager) private readonly corrections: CorrectionManager,
    @inject(WeightManager) private readonly weights: WeightManager,
  ) {}

  initialize(): void {
    const { bTagConfig, measureBTagMaps } = this.config.read(BTagManager.settings);
    if (measureBTagMaps !== undefined && !this.config.hasAny({ bTagConfig: BTagManager.settings.bTagConfig })) {
      throw new ConfigError('measureBTagMaps needs bTagConfig.', { place: this.config.placeOf('measureBTagMaps') });
    }
    bTagConfig.forEach(checkRow);
    for (const name of new Set(bTagConfig.map((row) => row.name))) {
      const [row, twin] = ofYear(
        bTagConfig.filter((each) => each.name === name),
        this.sample,
      );
      if (twin) {
        const hint = 'Give them different names, years or samples.';
        throw new ConfigError(`Two rows called ${name} apply to ${this.sample.name}.`, { place: twin.place, hint });
      }
      const tagger = new Tagger(row);
      this.defineTags(tagger);
      if (this.sample.isData) continue;
      const loops = new JetLoops(this.frame, row);
      if (measureBTagMaps !== undefined) this.measure(tagger, loops);
      else if (row.method === '1a') this.weigh(tagger, fixedPointParts(tagger, this.mapOf(tagger), loops, this.sample));
      else if (row.method === 'shape') this.weighShape(tagger, loops);
    }
  }

  book(): void {
    const { frame, config, sink } = this;
    const path = config.read(BTagManager.settings).measureBTagMaps;
    this.writers = this.measurements.map(({ row, layout, accumulator }) => {
      const write = sink.shareFile(path!, renderMaps, config.placeOf('measureBTagMaps'));
      const [name, place, selection] = [this.mapNameOf(row), row.place, this.selectionOf(row)];
      const sums = frame.accumulate({ ...accumulator, title: 'b-tag maps', selection, variations: false, place });
      return () => {
        if (!sums.get().some(Boolean)) this.logger.warn(`${this.sample.name} has nothing to add to the map ${name}.`);
        write({ name, place, layout, sums: sums.get() });
      };
    });
  }

  finalize(): void {
    for (const write of this.writers) write();
  }

  private defineTags(tagger: Tagger): void {
    const { name, jets, place } = tagger.row;
    const define = (suffix: string, value: Expression): void => this.frame.define(`${name}_${suffix}`, value.at(place));
    for (const point of tagger.points) define(point.name, tagger.passing(jets, point));
    if (tagger.points.length > 0) define('category', tagger.categoriesOf(jets));
  }

  private measure(tagger: Tagger, loops: JetLoops): void {
    const { row } = tagger;
    this.logger.warn('This run measures the b-tag maps, so its results have no b-tag weights.');
    if (row.method !== 'shape') {
      this.measurements.push({ row, layout: layoutOf(tagger), accumulator: jetCounts(tagger) });
      return;
    }
    const [charm, others] = shapeParts(tagger, loops, this.sample).map(({ weight }) => weight('central'));
    this.measurements.push({ row, accumulator: shapeSums(tagger, expr`${charm} * ${others}`) });
  }

  private weighShape(tagger: Tagger, loops: JetLoops): void {
    const { name, jets, mapFile, placeOf } = tagger.row;
    const inputs = { jets: expr`${jets}.length` };
    const normalization = mapFile && this.corrections.calls.byName(this.mapOf(tagger), [], inputs, placeOf('mapFile'));
    if (!normalization)
      this.logger.info(`Without mapFile, the shape weight ${name} changes the yields before tagging.`);
    this.weigh(tagger, shapeParts(tagger, loops, this.sample), normalization);
  }

  private weigh(tagger: Tagger, parts: readonly WeightPart[], normalization = expr`1`): void {
    const { name, place } = tagger.row;
    const factors = parts.map((part) => {
      const [column, { weight }] = [`_${name}_${part.name}`, part];
      const replacementsOf = (sources: Sources = []): Record<string, Expression> =>
        Object.fromEntries(
          sources.flatMap(([variation, source]) => [
            [`${variation}Up`, weight(source ? `up_${source}` : 'up')],
            [`${variation}Down`, weight(source ? `down_${source}` : 'down')],
          ]),
        );
      this.frame.define(column, weight('central'));
      this.frame.vary(column, replacementsOf(part.sources), { seesVariation: true });
      this.frame.vary(column, replacementsOf(part.joining), { seesVariation: true, joinsOnly: true });
      return col(column);
    });
    const product = factors.reduce((all, factor) => expr`${all} * ${factor}`, normalization);
    this.weights.addScaleFactor(name, product.at(place));
  }

  private mapNameOf(row: BTagRow): string {
    const usual = `${row.name}_{group}${yearOf(this.sample) === undefined ? '' : '_{year}'}`;
    return withSampleFields(row.mapName ?? usual, this.sample, row.placeOf('mapName'));
  }

  private mapOf({ row, points }: Tagger): Correction {
    const place = row.placeOf('mapFile');
    if (!row.mapFile)
      throw new ConfigError('The method 1a needs a map of efficiencies.', { place, hint: MEASURE_HINT });
    let path: string;
    try {
      path = row.mapFile();
    } catch (cause) {
      if (!(cause instanceof ConfigError)) throw cause;
      throw new ConfigError(cause.reason, { place, hint: `${cause.hint ?? ''} ${MEASURE_HINT}`.trim(), cause });
    }
    const [maps, name] = [readCorrectionSet(path, place), this.mapNameOf(row)];
    const map = maps.get(name, row.mapName ? row.placeOf('mapName') : place);
    if (row.method !== '1a') return map;
    if (points.length > 1 && !map.inputs.some(({ type }) => type === 'string')) {
      throw new ConfigError(`${map.signature} has no input working_point, and there are several.`, { place });
    }
    for (const point of maps.names.includes(thresholdsName(name)) ? points : []) {
      const measured = thresholdIn(maps.get(thresholdsName(name)), point.name, place);
      if (measured === point.threshold) continue;
      throw new ConfigError(`${name} was measured with ${point.name} at ${measured}, not ${point.threshold}.`, {
        place,
        hint: MEASURE_HINT,
      });
    }
    return map;
  }

  private selectionOf(row: BTagRow): Expression[] {
    if (row.measureAfter === undefined) return [];
    const names = this.frame.cuts.map(({ name }) => name);
    const last = names.indexOf(row.measureAfter);
    if (last >= 0) return this.frame.cuts.slice(0, last + 1).map(({ condition }) => condition);
    throw new ConfigError(`There is no cut "${row.measureAfter}".`, {
      place: row.placeOf('measureAfter'),
      hint: suggestName(row.measureAfter, names),
    });
  }
}
