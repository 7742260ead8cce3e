import {
  Config,
  ConfigError,
  Frame,
  inject,
  injectable,
  Logger,
  rows,
  suggestName,
  toExpression,
  type Expression,
  type ExpressionLike,
  type Manager,
  type Place,
} from '../../core/index.js';
import { checkedFunctionOf, CorrectionCalls } from './correction-calls.js';
import {
  CORRECTION_FIELDS,
  isHistogramFile,
  readHistogramRow,
  readJsonRow,
  type Choice,
  type Choices,
  type CorrectionRow,
} from './correction-rows.js';
import { readCorrectionSet } from './correction-set.js';
import type { Correction } from './correction.js';
import type { Input } from './schema/nodes.js';
import { TableChecks } from './table-checks.js';

interface Registration {
  /** `source` fills in a correction name that has `{source}` in it. */
  find(source?: string): Correction;
  readonly inputs: readonly ExpressionLike[];
  /** The file that it is from, unless it is a histogram. */
  readonly file?: string;
  readonly place?: Place;
}

/** Scale factors and other corrections from correctionlib files and ROOT histograms, as columns and functions. */
@injectable()
export class CorrectionManager implements Manager {
  static readonly role = 'corrections';
  static readonly settings = {
    correctionConfig: rows(CORRECTION_FIELDS)
      .alias('correctionlibConfig')
      .describe('Corrections from correctionlib files or ROOT histograms, as columns or functions.'),
  };

  /** For managers that read corrections of their own. */
  readonly calls: CorrectionCalls;
  readonly checks: TableChecks;
  private readonly registrations = new Map<string, Registration>();
  private readonly columns = new Set<string>();

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Logger) private readonly logger: Logger = { info() {}, warn() {} },
  ) {
    this.checks = new TableChecks(frame, logger);
    this.calls = CorrectionCalls.of(frame);
  }

  async initialize(): Promise<void> {
    for (const row of this.config.read(CorrectionManager.settings).correctionConfig) {
      const isHistogram = isHistogramFile(row.file);
      const choices = isHistogram ? await readHistogramRow(row, this.logger) : readJsonRow(row);
      const { correction, strings } = choices.nominal;
      const file = isHistogram ? undefined : row.file;
      this.register(row.name, { find: () => correction, inputs: row.inputVariables ?? [], file, place: row.place });
      if (row.inputVariables) this.defineColumn(row, row.inputVariables, choices);
      else this.frame.defineFunction(row.name, checkedFunctionOf(correction, strings, row.placeOf('stringArgs')));
      this.defineVariations(row, choices);
      this.watch(row.name, correction, row.inputVariables, row.place);
    }
  }

  book(): void {
    this.checks.book();
  }

  finalize(): void {
    this.checks.finalize();
  }

  /** Makes a correctionlib correction known to the methods here and to the jet manager. Without inputs, it is also a function. */
  registerCorrection(name: string, file: string, correctionName: string, inputs: readonly ExpressionLike[] = []): void {
    const set = readCorrectionSet(file);
    const find = (source = '{source}'): Correction => set.get(correctionName.replaceAll('{source}', () => source));
    this.register(name, { find, inputs, file });
    if (correctionName.includes('{source}')) return;
    const correction = find();
    if (inputs.length === 0) this.frame.defineFunction(name, checkedFunctionOf(correction));
  }

  /** Defines a column and returns its name, by default `name` and the strings joined by `_`. */
  applyCorrection(
    name: string,
    stringArgs: readonly string[] = [],
    inputColumns: readonly ExpressionLike[] = [],
    output = '',
  ): string {
    const column = output || [name, ...stringArgs].join('_');
    const key = JSON.stringify([column, name, stringArgs, inputColumns.map(String)]);
    if (this.columns.has(key)) return column;
    if (!/^\w+$/.test(column) && !output) {
      throw new ConfigError(`"${column}" can't be the name of a column.`, {
        hint: 'Give applyCorrection an output name.',
      });
    }
    this.frame.define(column, this.evaluate(name, stringArgs, inputColumns));
    this.columns.add(key);
    const { correction, inputs } = this.getCorrection(name);
    this.watch(column, correction, inputColumns.length > 0 ? inputColumns.map(toExpression) : inputs);
    return column;
  }

  /** The same as `applyCorrection`, which also takes arrays. */
  applyCorrectionVec(...args: Parameters<CorrectionManager['applyCorrection']>): string {
    return this.applyCorrection(...args);
  }

  /** A registered correction and its configured inputs. */
  getCorrection(
    name: string,
    source?: string,
  ): { correction: Correction; inputs: readonly Expression[]; file?: string } {
    const registration = this.registrations.get(name);
    if (!registration) {
      const hint =
        suggestName(name, this.registrations.keys()) ?? 'Add it to correctionConfig, or call registerCorrection.';
      throw new ConfigError(`No correction is registered as "${name}".`, { hint });
    }
    return {
      correction: registration.find(source),
      inputs: registration.inputs.map(toExpression),
      file: registration.file,
    };
  }

  private evaluate(name: string, strings: readonly string[], given: readonly ExpressionLike[]): Expression {
    const { correction, inputs } = this.getCorrection(name);
    const numbers = given.length > 0 ? given.map(toExpression) : inputs;
    return this.calls.inOrder(correction, strings, numbers, this.registrations.get(name)?.place);
  }

  /** `given` are all the inputs, or the numeric ones. */
  private watch(column: string, correction: Correction, given?: readonly Expression[], place?: Place): void {
    let next = 0;
    const isSkipped = ({ type }: Input): boolean => type === 'string' && given!.length < correction.inputs.length;
    const inputs = given && correction.inputs.map((input) => (isSkipped(input) ? '' : given[next++]));
    this.checks.watch({ column, title: column, correction, inputs, place });
  }

  private register(name: string, registration: Registration): void {
    if (this.registrations.has(name)) {
      throw new ConfigError(`A correction is already registered as "${name}".`, { place: registration.place });
    }
    this.registrations.set(name, registration);
  }

  private defineColumn(row: CorrectionRow, inputs: readonly Expression[], { nominal }: Choices): void {
    const { correction, strings } = nominal;
    const stringInputs = correction.inputs.filter(({ type }) => type === 'string');
    this.columns.add(JSON.stringify([row.name, row.name, strings ?? [], []]));
    if (strings || stringInputs.length === 0) {
      this.frame.define(row.name, this.calls.inOrder(correction, strings ?? [], inputs, row.place));
    } else if (inputs.length === correction.inputs.length) {
      this.frame.define(row.name, this.calls.withAll(correction, inputs, row.place));
    } else {
      // Analysis code may yet supply the strings, so this is a mistake only if the column is used.
      this.frame.define(row.name, () => {
        throw new ConfigError(
          `"${row.name}" has ${inputs.length} inputVariables and no stringArgs for ${correction.signature}.`,
          {
            place: row.place,
            hint: `Add stringArgs with a value for ${stringInputs.map(({ name }) => name).join(', ')}.`,
          },
        );
      });
    }
  }

  private defineVariations(row: CorrectionRow, { Up, Down }: Choices): void {
    const { name, variation = name, inputVariables } = row;
    if (!Up && !Down) {
      if (row.variation === undefined) return;
      throw new ConfigError(`The variation "${variation}" has no up or down.`, { place: row.placeOf('variation') });
    }
    if (!inputVariables) {
      throw new ConfigError(`"${name}" is a function, and only a column can be varied.`, {
        place: row.place,
        hint: 'Add inputVariables, or call the function in the up and down of a weightConfig row.',
      });
    }
    const vary = (direction: 'Up' | 'Down', field: 'up' | 'down', choice?: Choice): void => {
      if (!choice) return;
      const place = row.placeOf(field);
      const value = this.calls.inOrder(choice.correction, choice.strings ?? [], inputVariables, place);
      this.frame.vary(name, { [variation + direction]: value }, { seesVariation: true, place });
    };
    vary('Up', 'up', Up);
    vary('Down', 'down', Down);
  }
}
