import { columnName, ConfigError, expr, Frame, inject, injectable, type Place, type Row } from '../../core/index.js';
import { PrivateColumns } from './private-columns.js';
import { difference, kept, vectorOf, type Vector } from './vector.js';

export const MET_FIELDS = {
  met: columnName()
    .optional()
    .describe('The stored missing momentum that the correction is carried into, such as MET.'),
  metOutput: columnName()
    .optional()
    .describe('The corrected one, CorrMET by default. Corrections with one metOutput add up.'),
};

/** The stored missing momentum, less what each correction has added to the visible momentum. */
export class CorrectedMet {
  readonly columns: PrivateColumns;
  private readonly changes = new Map<string, Vector>();

  constructor(
    frame: Frame,
    readonly input: string,
    readonly output: string,
    place: Place,
  ) {
    this.columns = new PrivateColumns(frame, output, place);
    const stored = kept(this.columns.within('input'), vectorOf(input));
    const total = (): Vector => [...this.changes.values()].reduce(difference, stored);
    const x = this.columns.define('x', () => total().x);
    const y = this.columns.define('y', () => total().y);
    frame.define(`${output}_pt`, expr`hypot(${x}, ${y})`.at(place));
    frame.define(`${output}_phi`, expr`atan2(${y}, ${x})`.at(place));
  }

  /** `cause` names the objects that changed; they count only once. */
  subtract(cause: string, change: Vector, place?: Place): void {
    if (this.changes.has(cause)) {
      throw new ConfigError(`${this.output} would be corrected twice for ${cause}.`, {
        place,
        hint: 'Give each version its own metOutput.',
      });
    }
    this.changes.set(cause, kept(this.columns.within(cause, place), change));
  }
}

/** Lets the corrections of jets and of leptons shift one missing momentum. */
@injectable()
export class MetManager {
  private readonly outputs = new Map<string, CorrectedMet>();

  constructor(@inject(Frame) private readonly frame: Frame) {}

  /** The one that a config entry names, if it names any. `dependent` are its other fields that need `met`. */
  find<R extends Row<typeof MET_FIELDS>>(row: R, dependent: readonly (keyof R & string)[]): CorrectedMet | undefined {
    const { met: input, metOutput: output = 'CorrMET' } = row;
    if (input === undefined) {
      const given = (['metOutput', ...dependent] as const).find((field) => row[field]);
      if (given === undefined) return undefined;
      throw new ConfigError(`${given} needs met.`, {
        place: row.place,
        hint: 'Name the stored missing momentum, such as MET or PuppiMET.',
      });
    }
    const place = row.placeOf('met');
    if (!this.outputs.has(output)) {
      if (this.frame.has(output)) {
        throw new ConfigError(`The name "${output}" is taken.`, {
          place: row.placeOf('metOutput'),
          hint: 'Choose another metOutput.',
        });
      }
      this.outputs.set(output, new CorrectedMet(this.frame, input, output, place));
    }
    const met = this.outputs.get(output)!;
    if (met.input === input) return met;
    throw new ConfigError(`${output} is made from ${met.input} elsewhere, and from ${input} here.`, {
      place,
      hint: 'Use one met for both, or give each its own metOutput.',
    });
  }
}
