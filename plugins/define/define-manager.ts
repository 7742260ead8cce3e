import {
  col,
  columnName,
  Config,
  ConfigError,
  expr,
  expression,
  formatPlace,
  Frame,
  inject,
  injectable,
  integer,
  list,
  Logger,
  number,
  pairs,
  rows,
  Sample,
  text,
  type Expression,
  type Manager,
  type Pair,
} from '../../core/index.js';
import { atPlace } from '../support/at-place.js';
import { branchType, likelyType } from './branch-type.js';

function checkedName({ name, place }: Pair<unknown>): string {
  if (/^[A-Za-z_]\w*(\.\w+)*$/.test(name)) return name;
  const hint = 'A name has letters, digits and "_", and does not begin with a digit.';
  throw new ConfigError(`"${name}" can't be the name of a column.`, { place, hint });
}

const defaultValue = text().map((written, place) => {
  const value = /^(true|false)$/i.test(written) ? Number(/^t/i.test(written)) : Number(written);
  if (!Number.isNaN(value) || /^nan$/i.test(written)) return value;
  throw new ConfigError(`A default must be a number, true or false, not "${written}".`, { place });
});

/** The columns that a config defines, renames, or gives defaults to. */
@injectable()
export class DefineManager implements Manager {
  static readonly settings = {
    defineConfig: pairs(expression()).describe('New columns, collections and functions, in any order.'),
    redefineConfig: pairs(expression()).describe(
      'Replaces a column or collection for all its users. Within the expression, the name means the old one.',
    ),
    optionalDefineConfig: pairs(expression()).describe(
      'As defineConfig, for presets: each is checked only if it is used, and gives way to anything else of its name.',
    ),
    optionalRedefineConfig: pairs(expression())
      .optional()
      .yielding()
      .describe('As redefineConfig, for presets: each is checked only if it is used, and there need be no old one.'),
    floatConfig: pairs(number()).describe('Constant columns.'),
    intConfig: pairs(integer()).describe('Constant whole-number columns.'),
    aliasConfig: rows(
      {
        existingName: text().describe('A branch or collection. If the sample lacks it, the row is passed over.'),
        newName: columnName().describe('Its further name.'),
      },
      { pairFields: ['newName', 'existingName'] },
    ).describe('Further names for branches. A row may be written new=old.'),
    optionalBranchesConfig: rows(
      {
        name: text().describe('A branch that only some files have.'),
        type: branchType()
          .optional()
          .describe(
            "Such as bool, int32 or float32[], or RDFAnalyzerCore's number for the type. By default the branch's.",
          ),
        default: list(defaultValue)
          .optional()
          .describe('Its value in the other files; for an array, its elements. By default 0, or none.'),
      },
      { bareField: 'name' },
    ).describe('Defaults for branches. A line may be just a name.'),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Logger) private readonly logger: Logger,
    @inject(Sample) private readonly sample: Sample,
  ) {}

  initialize(): void {
    const { frame } = this;
    const settings = this.config.read(DefineManager.settings);
    for (const { name, type = likelyType(frame, name), default: value, place } of settings.optionalBranchesConfig) {
      atPlace(place, () => frame.defineDefault(name, type, value ?? (type.endsWith('[]') ? [] : 0)));
    }
    for (const pair of settings.floatConfig) frame.define(checkedName(pair), expr`${pair.value} / 1`.at(pair.place));
    for (const pair of settings.intConfig) frame.define(checkedName(pair), expr`${pair.value}`.at(pair.place));
    for (const pair of settings.defineConfig) this.define(pair);
    for (const { name, value } of settings.optionalRedefineConfig ?? []) frame.redefine(name, () => value);
    for (const { name, value, isOfPreset } of settings.redefineConfig)
      frame.redefine(name, isOfPreset ? () => value : value);
    for (const { existingName, newName, place } of settings.aliasConfig) {
      if (frame.has(existingName)) frame.define(newName, col(existingName).at(place));
    }
    for (const pair of settings.optionalDefineConfig) frame.defineOptional(checkedName(pair), pair.value);
    for (const { existingName, newName } of settings.aliasConfig) {
      if (!frame.has(newName)) this.logger.warn(`There is no alias ${newName}, since there is no ${existingName}.`);
    }
  }

  book(): void {
    for (const { name, place, isOfPreset } of this.config.read(DefineManager.settings).redefineConfig) {
      if (!isOfPreset || this.frame.has(name) || this.sample.isData) continue;
      this.logger.warn(
        `${formatPlace(place)}: There is no column "${name}" to redefine. If that may be, put it under optionalRedefineConfig.`,
      );
    }
  }

  /** A preset's definition is at fault only if something uses it. */
  private define(pair: Pair<Expression>): void {
    const [name, { value, isOfPreset }] = [checkedName(pair), pair];
    try {
      this.frame.define(name, isOfPreset ? () => value : value);
    } catch (error) {
      if (!isOfPreset || !(error instanceof ConfigError)) throw error;
      this.frame.redefine(name, () => {
        throw new ConfigError(error.reason, { place: pair.place, hint: error.hint });
      });
    }
  }
}
