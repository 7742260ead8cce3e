import { ConfigError, expr, Expression, type Place } from '../../core/index.js';
import { readCorrectionSet, type CorrectionSet } from '../correction/correction-set.js';
import type { Correction } from '../correction/correction.js';
import type { BTagRow } from './fields.js';

export interface WorkingPoint {
  readonly name: string;
  readonly threshold: number;
}

/** The threshold that a correction of one string input has for a working point. */
export function thresholdIn(correction: Correction, point: string, place: Place): number {
  const known = [...correction.keysOf(0)];
  if (correction.inputs.length === 1 && known.includes(point)) return correction.bind([point])();
  throw new ConfigError(`${correction.name} has no working point "${point}".`, {
    place,
    hint: `It has ${known.join(', ')}.`,
  });
}

/** What one row says about the jets and their tags. */
export class Tagger {
  /** From the loosest to the tightest. */
  readonly points: readonly WorkingPoint[];

  constructor(readonly row: BTagRow) {
    const place = row.placeOf('workingPoints');
    this.points = Object.entries(row.workingPoints ?? {})
      .map(([name, threshold]) => ({ name, threshold: threshold ?? this.publishedThreshold(name, place) }))
      .sort((a, b) => a.threshold - b.threshold);
    const twin = this.points.find((point, i) => point.threshold === this.points[i + 1]?.threshold);
    if (twin) throw new ConfigError(`Two working points have the threshold ${twin.threshold}.`, { place });
  }

  get corrections(): CorrectionSet {
    return readCorrectionSet(this.row.file!, this.row.placeOf('file'));
  }

  scoresOf(jets: Expression): Expression {
    // The field is a plain name, so it can't bend the text.
    return new Expression(`$0.${this.row.score}`, this.row.placeOf('score'), [jets]);
  }

  passing(jets: Expression, { threshold }: WorkingPoint): Expression {
    return expr`${this.scoresOf(jets)} >= ${threshold}`;
  }

  /** How many working points each jet passes. */
  categoriesOf(jets: Expression): Expression {
    return this.points.reduce((sum, point) => expr`${sum} + ${this.passing(jets, point)}`, expr`0`);
  }

  private publishedThreshold(point: string, place: Place): number {
    const name = `${this.row.tagger}_wp_values`;
    if (this.row.file && this.corrections.names.includes(name))
      return thresholdIn(this.corrections.get(name), point, place);
    const lacking = this.row.file ? `file has no ${name}` : 'there is no file';
    throw new ConfigError(`The working point ${point} has no threshold, and ${lacking}.`, {
      place,
      hint: `Write workingPoints: { ${point}: NUMBER }.`,
    });
  }
}
