import { ConfigError, type Expression, type ExpressionPart, type Place } from '../../core/index.js';
import type { CorrectionCalls } from './correction-calls.js';
import type { Correction } from './correction.js';

export type NamedInputs = Readonly<Record<string, ExpressionPart | undefined>>;

/** Evaluates a correction with all its inputs, strings too, picked by its own names for them. */
export function callByName(
  calls: CorrectionCalls,
  correction: Correction,
  known: NamedInputs,
  place: Place,
): Expression {
  const values = correction.inputs.map(({ name }) => {
    const value = Object.hasOwn(known, name) ? known[name] : undefined;
    if (value !== undefined) return value;
    throw new ConfigError(`${correction.signature} takes "${name}", for which there is no value.`, {
      place,
      hint: `There are values for ${Object.keys(known)
        .filter((key) => known[key] !== undefined)
        .join(', ')}.`,
    });
  });
  return calls.withAll(correction, values, place);
}
