export interface Axis {
  /** The axis title, in ROOT's TLatex. */
  readonly label: string;
  readonly bins: number;
  readonly lower: number;
  readonly upper: number;
  /** The `bins + 1` edges, when they are not uniform. */
  readonly edges?: readonly number[];
  /** A name for each bin. */
  readonly binLabels?: readonly string[];
}

/**
 * A filled histogram, as plain data. Every axis has `bins + 2` cells, underflow first and overflow last, and the first
 * axis varies fastest, as in ROOT.
 */
export interface Histogram {
  readonly kind: 'histogram';
  readonly title: string;
  readonly axes: readonly Axis[];
  /** The number of fills. */
  readonly entries: number;
  readonly sumw: Float64Array;
  readonly sumw2: Float64Array;
  /** In a sparse histogram, the ascending cell numbers that `sumw` and `sumw2` belong to. */
  readonly cells?: Float64Array;
  /** Σw, Σwx, Σwx² and so on of the values within range, as ROOT's `GetStats` has them but for Σw². */
  readonly moments?: Float64Array;
  /** In a profile, which is never sparse: what is averaged, and Σwy and Σwy² of it. A cell's mean is `sumwy / sumw`. */
  readonly profile?: { readonly label: string; readonly sumwy: Float64Array; readonly sumwy2: Float64Array };
}

export function cellCount(axes: readonly Axis[]): number {
  return axes.reduce((cells, axis) => cells * (axis.bins + 2), 1);
}

export function edgesOf({ bins, lower, upper, edges }: Axis): readonly number[] {
  return (
    edges ?? Array.from({ length: bins + 1 }, (_, i) => (i === bins ? upper : lower + ((upper - lower) * i) / bins))
  );
}
