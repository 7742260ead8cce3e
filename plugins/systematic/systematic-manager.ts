import {
  col,
  columnName,
  Config,
  ConfigError,
  formatPlace,
  Frame,
  inject,
  injectable,
  Logger,
  rows,
  Sample,
  text,
  type Expression,
  type Manager,
  type Place,
} from '../../core/index.js';
import { storedColumns, variationIn } from './stored-variations.js';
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
    storedVariations: text()
      .optional()
      .yielding()
      .describe(
        'The ending of nominal branches, as NOSYS in ATLAS: jet_pt is jet_pt_NOSYS, and other endings vary it.',
      ),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(Logger) private readonly logger: Logger,
  ) {}

  initialize(): void {
    const { systematicConfig, storedVariations } = this.config.read(SystematicManager.settings);
    if (storedVariations !== undefined) this.takeStored(storedVariations.replace(/^_/, ''));
    for (const row of systematicConfig) {
      const given = replacementsOf(row);
      for (const [column, replacements] of given.size > 0
        ? [[row.column, given] as const]
        : this.storedReplacements(row)) {
        const options = { place: row.placeOf('column'), inData: namesSamples(row) };
        this.frame.vary(column, variationsOf(row, replacements, this.reference(column)), options);
      }
    }
  }

  /** Varies each of the columns by the existing `<column>_<name>Up` and `Down`. */
  registerSystematic(name: string, columns: readonly string[]): void {
    const stem = name.replace(/(Up|Down)$/, '');
    if (!columns?.length)
      throw new ConfigError(`The variation ${stem} varies no column.`, { hint: 'List the columns, or call vary.' });
    for (const column of columns) {
      for (const [varied, sides] of this.storedReplacements({ name: stem, column }))
        this.frame.vary(varied, variationsOf({ name: stem, split: undefined }, sides, col(varied)));
    }
  }

  /** The same for columns of any names. */
  registerVariationColumns(column: string, name: string, up: string, down: string): void {
    this.frame.vary(column, { [`${name}Up`]: col(up), [`${name}Down`]: col(down) });
  }

  private takeStored(suffix: string): void {
    const { frame } = this;
    const place = this.config.placeOf('storedVariations');
    const known = frame.columnNames();
    const [columns, taken] = [storedColumns(known, suffix), new Set(known)];
    if (columns.length === 0)
      this.logger.warn(`${formatPlace(place)}: No branch of ${this.sample.name} ends in _${suffix}.`);
    for (const { name, nominal, variations } of columns) {
      if (!taken.has(name)) frame.define(name, () => col(nominal).at(place));
      const replacements = Object.entries(variations).map(([variation, branch]) => [variation, col(branch)] as const);
      frame.vary(nominal, Object.fromEntries(replacements), { place, mayBeUnused: true });
    }
    const names = new Set(columns.map(({ name }) => name));
    if (!this.sample.isData)
      frame.watchBranches((branch) => variationIn(branch, names) !== undefined, 'Those variations are left out.');
  }

  private reference(column: string): Expression | string {
    return /^[A-Za-z_]\w*(\.\w+)+$/.test(column) ? column : col(column);
  }

  /** By column: the row's own, or each field and the counter of its collection that the input has varied. */
  private storedReplacements(row: {
    name: string;
    column: string;
    place?: Place;
  }): Map<string, Map<string, Expression>> {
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
