import {
  ConfigError,
  toExpression,
  type Axis,
  type Expression,
  type ExpressionLike,
  type Place,
  type VariationChoice,
} from '../../core/index.js';

/** It has either `bins`, `lowerBound` and `upperBound`, or `edges`. */
export interface AxisOptions {
  readonly variable: ExpressionLike;
  readonly bins?: number;
  readonly lowerBound?: number;
  readonly upperBound?: number;
  readonly edges?: readonly number[];
  readonly label?: string;
  readonly binLabels?: readonly string[];
}

/** An axis whose bins become folders. */
export interface CategoryOptions extends Omit<AxisOptions, 'edges' | 'label' | 'binLabels'> {
  readonly name?: string;
  readonly names?: readonly string[];
}

/** The fields of a row of `histogramConfig`. */
export interface HistogramOptions extends AxisOptions, VariationChoice {
  readonly name: string;
  readonly weight?: ExpressionLike;
  readonly cut?: ExpressionLike;
  readonly after?: string;
  readonly mean?: ExpressionLike;
  readonly passed?: ExpressionLike;
  readonly regions?: readonly string[];
  readonly axes?: readonly AxisOptions[];
  readonly categories?: readonly CategoryOptions[];
  readonly place?: Place;
}

export type FilledAxis = Axis & { readonly variable: Expression };

function unlabelledAxisOf(options: AxisOptions, place: Place | undefined): FilledAxis {
  const { bins, lowerBound: lower, upperBound: upper, edges } = options;
  const variable = toExpression(options.variable);
  const label = options.label ?? String(variable).replace(/\s+/g, ' ').trim();
  const uniform = [bins, lower, upper].filter((part) => part !== undefined);
  if (edges && uniform.length === 0)
    return { variable, label, bins: edges.length - 1, lower: edges[0], upper: edges.at(-1)!, edges };
  if (!edges && uniform.length === 3) return { variable, label, bins: bins!, lower: lower!, upper: upper! };
  throw new ConfigError(`The axis of ${label} has ${edges ? 'two binnings' : 'no complete binning'}.`, {
    place,
    hint: 'Give either bins, lowerBound and upperBound, or edges.',
  });
}

export function axisOf(options: AxisOptions, place: Place | undefined): FilledAxis {
  const { binLabels, bins, lowerBound, upperBound, edges } = options;
  if (!binLabels) return unlabelledAxisOf(options, place);
  const { length } = binLabels;
  const isBare = [lowerBound, upperBound, edges].every((part) => part === undefined);
  const axis = unlabelledAxisOf(
    isBare ? { ...options, bins: bins ?? length, lowerBound: 0, upperBound: bins ?? length } : options,
    place,
  );
  if (axis.bins === length && new Set(binLabels).size === length) return { ...axis, binLabels };
  const fault = axis.bins === length ? 'has a name twice' : `has ${length} names for ${axis.bins} bins`;
  throw new ConfigError(`binLabels ${fault}.`, { place, hint: 'Give each bin a name of its own.' });
}
