import { col, ConfigError, Expression, type Deferred, type Frame, type Place } from '../../core/index.js';
import { PrivateColumns } from './private-columns.js';

/** New values of fields, as arrays in the order of the input collection. The names are ours, never a user's. */
export type FieldValues = Readonly<Record<string, Expression>>;

/** A collection that is its input with other momenta. It keeps the input's order, so that index branches still hold. */
export class CorrectedCollection {
  readonly objects: Expression;
  readonly corrected: Expression;
  readonly columns: PrivateColumns;

  constructor(
    frame: Frame,
    readonly input: string,
    readonly output: string,
    place?: Place,
  ) {
    if (frame.has(output)) {
      throw new ConfigError(`The name "${output}" is taken, so the corrected ${input} can't have it.`, {
        place,
        hint: `Choose another output, such as Corr${input}.`,
      });
    }
    this.objects = col(input);
    this.corrected = col(output);
    this.columns = new PrivateColumns(frame, output, place);
  }

  /** Ask from a deferred definition only. */
  hasField(name: string): boolean {
    return this.columns.fieldsOf(this.input).includes(name);
  }

  define(values: Deferred<FieldValues>): void {
    this.columns.frame.define(this.output, () => {
      const fields = Object.entries(values());
      const changes = fields.map(([name], i) => `${name}: $${i + 1}[i]`).join(', ');
      const arrays = fields.map(([, value]) => value);
      return new Expression(`$0.map((o, i) => ({ ...o, ${changes} }))`, this.columns.place, [this.objects, ...arrays]);
    });
    // A deferred definition is checked only where something uses it.
    this.columns.define('checked', this.corrected);
  }
}
