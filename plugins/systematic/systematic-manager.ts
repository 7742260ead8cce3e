import {
  col,
  columnName,
  Config,
  ConfigError,
  Frame,
  inject,
  injectable,
  rows,
  Sample,
  text,
  type Expression,
  type Manager,
  type Row,
} from '../../core/index.js';
import { namesSamples, replacementFields, replacementsOf, variationsOf } from './variation-rows.js';

const fields = {
  name: columnName().describe('Rows of one name vary together.'),
  column: text().describe('The column, collection or field (jets.pt) to replace.'),
  ...replacementFields,
};

/** Variations that replace a column. */
@injectable()
export class SystematicManager implements Manager {
  static readonly role = 'systematic';
  static readonly settings = {
    systematicConfig: rows(fields, { repeatNames: true }).describe(
      'Variations of columns. A row without replacements takes the stored branches <column>_<name>Up and Down.',
    ),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
  ) {}

  initialize(): void {
    for (const row of this.config.read(SystematicManager.settings).systematicConfig) {
      const given = replacementsOf(row);
      for (const [column, replacements] of given.size > 0
        ? [[row.column, given] as const]
        : this.storedReplacements(row)) {
        const options = { place: row.placeOf('column'), inData: namesSamples(row) };
        this.frame.vary(column, variationsOf(row, replacements, this.reference(column)), options);
      }
    }
  }

  private reference(column: string): Expression | string {
    return /^[A-Za-z_]\w*(\.\w+)+$/.test(column) ? column : col(column);
  }

  /** By column: the row's own, or each field and the counter of its collection that the input has varied. */
  private storedReplacements(row: Row<typeof fields>): Map<string, Map<string, Expression>> {
    const { name, column, place } = row;
    const stem = column.replace('.', '_');
    const found = new Map<string, Map<string, Expression>>();
    for (const branch of this.frame.columnNames()) {
      const [, varied, side] = new RegExp(`^(.*)_${name}(Up|Down|_up|_down)$`).exec(branch) ?? [];
      const isOfCollection = varied === `n${stem}` || varied?.startsWith(`${stem}_`);
      if (varied !== stem && !(isOfCollection && !this.frame.columnNames().includes(stem))) continue;
      if (!found.has(varied)) found.set(varied, new Map());
      found.get(varied)!.set(/up/i.test(side) ? 'Up' : 'Down', col(branch).at(place));
    }
    if (found.size > 0 || (this.sample.isData && !namesSamples(row))) return found;
    throw new ConfigError(`The variation ${name} has no up or down, and the input has no ${stem}_${name}Up or Down.`, {
      place,
      hint: `Add up and down, as in up=${column} * 1.03.`,
    });
  }
}
