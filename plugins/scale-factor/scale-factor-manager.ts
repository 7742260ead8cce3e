import {
  col,
  Config,
  ConfigError,
  expr,
  Frame,
  inject,
  injectable,
  rows,
  Sample,
  suggestName,
  type Expression,
  type Manager,
} from '../../core/index.js';
import { CorrectionManager } from '../correction/correction-manager.js';
import { readCorrectionSet } from '../correction/correction-set.js';
import type { Correction } from '../correction/correction.js';
import { ofYear, withSampleFields, yearOf } from '../support/sample-fields.js';
import { WeightManager } from '../weight/weight-manager.js';
import { SCALE_FACTOR_FIELDS, type Period, type ScaleFactorRow } from './fields.js';

type Shift = 'nominal' | 'up' | 'down';
type NamedInputs = Readonly<Record<string, Expression | string | undefined>>;

/** Weights of simulation from correctionlib, multiplied over objects and averaged over run periods. */
@injectable()
export class ScaleFactorManager implements Manager {
  static readonly role = 'scaleFactor';
  static readonly settings = {
    scaleFactorConfig: rows(SCALE_FACTOR_FIELDS).describe(
      'Factors of the weight of simulation from correctionlib files, by year and run period.',
    ),
  };

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(CorrectionManager) private readonly corrections: CorrectionManager,
    @inject(WeightManager) private readonly weights: WeightManager,
  ) {}

  initialize(): void {
    const { sample, weights } = this;
    if (sample.isData) return;
    for (const row of this.config.read(ScaleFactorManager.settings).scaleFactorConfig) {
      if (row.correctionName === 'none') continue;
      const periods = this.periodsOf(row);
      weights.addScaleFactor(row.name, this.average(row, periods, 'nominal'));
      const variation = withSampleFields(row.variation ?? row.name, sample, row.placeOf('variation'));
      if (row.up) weights.varyFactor(row.name, { [`${variation}Up`]: this.average(row, periods, 'up') });
      if (row.down) weights.varyFactor(row.name, { [`${variation}Down`]: this.average(row, periods, 'down') });
    }
  }

  private periodsOf(row: ScaleFactorRow): Period[] {
    const periods = ofYear(row.file, this.sample);
    if (periods.length === 0) throw new ConfigError(`${row.name} has no file.`, { place: row.placeOf('file') });
    const lacking = periods.find(({ lumi }) => lumi === undefined);
    if (periods.length === 1 || !lacking) return periods;
    throw new ConfigError(`${row.name} has ${periods.length} periods for ${this.sample.name}, and this has no lumi.`, {
      place: lacking.place,
      hint: 'Write each as { file: FILE, lumi: NUMBER }, or give them different years.',
    });
  }

  /** All objects of an event share its period, so their product comes before the average. */
  private average(row: ScaleFactorRow, periods: readonly Period[], shift: Shift): Expression {
    const total = periods.reduce((sum, { lumi = 1 }) => sum + lumi, 0);
    const terms = periods.map((period, index) => {
      const column = `_scaleFactor_${row.name}_${index}_${shift}`;
      const value = this.valueIn(row, period, shift, column);
      this.frame.define(column, () => {
        const type = this.frame.typeOf(value);
        return type.kind === 'column' && type.depth > 0 ? expr`Product(${value})`.at(row.place) : value;
      });
      return expr`${(period.lumi ?? 1) / total} * ${col(column)}`;
    });
    return terms.reduce((sum, term) => expr`${sum} + ${term}`).at(row.place);
  }

  private valueIn(row: ScaleFactorRow, period: Period, shift: Shift, column: string): Expression {
    const correction = correctionOf(row, period);
    const abseta = row.inputs.eta && expr`abs(${row.inputs.eta})`;
    const known = {
      year: periodOf(correction, yearOf(this.sample)),
      abseta,
      ...row.inputs,
      ...row.strings,
      ...period.strings,
    };
    const inputs = new Map(Object.entries({ ...known, ...systematicOf(correction, known, row, shift) }));
    const values = correction.inputs.map(({ name }) => {
      const value = inputs.get(name);
      if (value !== undefined) return value;
      throw new ConfigError(`${correction.signature} takes "${name}", which is not among the inputs of ${row.name}.`, {
        place: row.placeOf('inputs'),
        hint: suggestName(name, Object.keys(row.inputs)),
      });
    });
    if (shift === 'nominal')
      this.corrections.checks.watch({
        column,
        title: row.name,
        correction,
        inputs: values,
        place: row.placeOf('inputs'),
      });
    return this.corrections.calls.withAll(correction, values, period.place);
  }
}

function correctionOf(row: ScaleFactorRow, { file, place, correctionName }: Period): Correction {
  const set = readCorrectionSet(file, place);
  const name = correctionName ?? row.correctionName ?? (set.names.length === 1 ? set.names[0] : undefined);
  if (name !== undefined) return set.get(name, correctionName ? place : row.placeOf('correctionName'));
  throw new ConfigError(`${file} holds ${set.names.length} corrections, so ${row.name} needs a correctionName.`, {
    place,
    hint: suggestName('', set.names),
  });
}

/** CMS's files spell the year of their one period as in 2022Re-recoBCD. */
function periodOf(correction: Correction, year: string | undefined): string | undefined {
  const input = correction.inputs.findIndex(({ name, type }) => name === 'year' && type === 'string');
  const keys = input < 0 || year === undefined ? [] : [...correction.keysOf(input)];
  const fitting = keys.filter((key) => key.startsWith(year!) && !/^\d/.test(key.slice(year!.length)));
  return fitting.length === 1 ? fitting[0] : year;
}

/** The string input that chooses between the nominal value and its variations, with the value for this shift. */
function systematicOf(correction: Correction, known: NamedInputs, row: ScaleFactorRow, shift: Shift): NamedInputs {
  const { inputs, signature } = correction;
  const open = inputs.filter(({ name, type }) => type === 'string' && known[name] === undefined);
  const [candidates, place] = [row[shift], row.placeOf(shift)];
  if (!candidates && open.length === 0) return {};
  if (!candidates || open.length !== 1) {
    const left = open.map(({ name }) => name).join(' and ') || 'none';
    throw new ConfigError(`${shift} of ${row.name} must fill one string input of ${signature}; left open: ${left}.`, {
      place,
      hint: 'Give nominal, up and down for the systematic, and the other texts in strings. year may be a main key.',
    });
  }
  const keys = correction.keysOf(inputs.indexOf(open[0]));
  return { [open[0].name]: candidates.find((candidate) => keys.has(candidate)) ?? candidates[0] };
}
