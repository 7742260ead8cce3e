// RDFAnalyzerCore's tagger files: working points on one score or several, and the scale factors that go with them.
import { col, Config, ConfigError, expr, Frame, inject, injectable, Logger, Sample } from '../../core/index.js';
import type { Expression, Manager, Place, Row } from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { atPlace } from '../support/at-place.js';
import { taggerField, type TAGGER_ROWS, type TaggerRows } from './fields.js';
import { workingPointMasks } from './working-points.js';

type CorrectionRow = Row<typeof TAGGER_ROWS.correction>;

@injectable()
export class TaggerManager implements Manager {
  static readonly settings = {
    taggerConfig: taggerField()
      .alias('taggerWorkingPointsConfig')
      .describe('Working points and their scale factors, as in RDFAnalyzerCore.'),
    btagConfig: taggerField().yielding().describe('The same, for a b tagger beside others. bTagConfig does more.'),
    ctagConfig: taggerField().yielding().describe('The same, for a charm tagger.'),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(Logger) private readonly logger: Logger,
    @inject(CorrectionManager) private readonly corrections: CorrectionManager,
  ) {}

  initialize(): void {
    const categoriesOf = new Map<string, string[]>();
    for (const [key, rows] of Object.entries(this.config.read(TaggerManager.settings))) {
      if (!rows) continue;
      const role = key.replace(/Config$/, '');
      const objects = this.defineWorkingPoints(role, rows);
      if (objects) categoriesOf.set(objects, [...(categoriesOf.get(objects) ?? []), `${role}_wp_category`]);
      if (!this.sample.isData) this.defineFactors(rows);
    }
    for (const [objects, categories] of categoriesOf) {
      const column = `${objects}_pt_wp_category`;
      if (categories.length === 1) this.frame.define(column, col(categories[0]));
      else this.frame.defineOptional(column, () => refuseAmbiguous(column, categories));
    }
  }

  /** Gives the name of the collection that the scores are fields of, if their names tell it. */
  private defineWorkingPoints(role: string, { working_points: rows }: TaggerRows): string | undefined {
    if (rows.length === 0) return undefined;
    const { frame } = this;
    const { scores, masks } = workingPointMasks(rows);
    const category = [...masks.values()].reduce((sum, mask) => expr`${sum} + ${mask}`, expr`0`);
    frame.define(`${role}_wp_category`, category.at(rows[0].place));
    [...masks.keys()].forEach((point, index, points) => {
      const select = (name: string, mask: Expression): void => frame.defineOptional(`${role}_${name}`, mask);
      select(`pass_${point}`, masks.get(point)!);
      select(`fail_${point}`, expr`!${masks.get(point)!}`);
      for (const tighter of points.slice(index + 1))
        select(`pass_${point}_fail_${tighter}`, expr`${masks.get(point)!} && !${masks.get(tighter)!}`);
    });
    return /^([A-Za-z]\w*?)[_.]\w+$/.exec(String(scores[0]).trim())?.[1];
  }

  private defineFactors({ correction: rows, systematics }: TaggerRows): void {
    const unused = new Map(systematics.flatMap(({ sources }) => sources.map(({ value, place }) => [value, place])));
    const sources = [...unused.keys()];
    for (const row of rows) {
      const weight = this.defineWeight(row, row.stringArgs);
      for (const source of sources) {
        const [up, down] = ['up', 'down'].map((side) => this.stringsOfSource(row, source, side));
        if (!up || !down) continue;
        unused.delete(source);
        const variations = {
          [`${source}Up`]: col(this.defineWeight(row, up, `${source}_up`)),
          [`${source}Down`]: col(this.defineWeight(row, down, `${source}_down`)),
        };
        this.frame.vary(weight, variations, { seesVariation: true, place: row.place });
      }
      const objects = row.inputCollection ?? 'all stored objects, as the row has no inputCollection';
      this.logger.info(
        `${weight} is the product over ${objects}. It weighs events once a row of weightConfig names it.`,
      );
    }
    if (rows.length > 0) for (const [source, place] of unused) refuseSource(source, place);
  }

  /** Defines the factor of each object, and gives the name of their product. */
  private defineWeight(row: CorrectionRow, strings: readonly string[], ending = strings.join('_')): string {
    const { correctionName: name, inputColumns, inputCollection, place } = row;
    const factors = [name, ending].filter(Boolean).join('_');
    atPlace(place, () => this.corrections.applyCorrectionVec(name, strings, inputColumns, factors));
    const product = inputCollection
      ? expr`${col(inputCollection)}.product(o => ${col(factors)}[o.idx])`
      : expr`Product(${col(factors)})`;
    this.frame.define(`${factors}_weight`, product.at(place));
    return `${factors}_weight`;
  }

  /** RDFAnalyzerCore passes the source and the side. CMS's files have one text, such as `up_hf`, in place of the nominal one. */
  private stringsOfSource(row: CorrectionRow, source: string, side: string): string[] | undefined {
    const { correction } = this.corrections.getCorrection(row.correctionName);
    const keys = correction.inputs.flatMap(({ type }, input) => (type === 'string' ? [correction.keysOf(input)] : []));
    if (keys.length === 2 && keys[0].has(source) && keys[1].has(side)) return [source, side];
    const slot = keys.findIndex((listed) => listed.has(`${side}_${source}`));
    return slot < 0 ? undefined : row.stringArgs.with(slot, `${side}_${source}`);
  }
}

function refuseAmbiguous(column: string, categories: readonly string[]): never {
  throw new ConfigError(`${column} could be that of ${categories.length} taggers.`, {
    hint: `Write ${categories.join(' or ')}.`,
  });
}

function refuseSource(source: string, place: Place): never {
  throw new ConfigError(`No correction of this tagger has the source "${source}".`, {
    place,
    hint: `One of its texts must know up_${source} and down_${source}, or its two texts ${source} and up or down.`,
  });
}
