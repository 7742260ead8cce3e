// The `cut` of one histogram, which is a condition on events or on the elements of its arrays.
import { ConfigError, expr, toExpression, type Expression, type Frame } from '../../core/index.js';
import type { FilledAxis, HistogramOptions } from './histogram-options.js';

interface OwnCut {
  readonly conditions: Expression[];
  /** Leaves the elements that fail out of an array. */
  readonly masked: (column: Expression) => Expression;
}

export function ownCutOf({ name, cut: given }: HistogramOptions, axes: readonly FilledAxis[], frame: Frame): OwnCut {
  const cut = given === undefined ? undefined : toExpression(given);
  const isArray = (column: Expression): boolean => {
    const type = frame.typeOf(column);
    return type.kind === 'column' && type.depth > 0;
  };
  if (!cut || !isArray(cut)) return { conditions: cut ? [cut] : [], masked: (column) => column };
  if (axes.some(({ variable }) => isArray(variable)))
    return { conditions: [], masked: (column) => (isArray(column) ? expr`${column}[!!${cut}]`.at(cut.place) : column) };
  throw new ConfigError(`The cut of the histogram ${name} is an array, but its variable is one value per event.`, {
    place: cut.place,
    hint: 'Say Any(...) or All(...), or count with Sum(...).',
  });
}
