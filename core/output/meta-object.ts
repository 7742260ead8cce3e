import type { Histogram } from '../hist/histogram.js';

/** Stored as a `TNamed` whose title is the text. */
interface MetaText {
  readonly kind: 'text';
  readonly text: string;
}

export type MetaObject = Histogram | MetaText;

/** What sums over samples, plots and fit inputs need to know about an object. */
export interface MetaTraits {
  /** It is filled with event weights, and so is scaled to the cross-section. */
  readonly weighted?: boolean;
  /** Stored beside the nominal object, as `<path>_<variation>`. */
  readonly variation?: string;
  /** Set on a distribution that the user asked for. It is plotted, and can go into a fit. */
  readonly booked?: {
    readonly name: string;
    readonly region?: string;
    /** The bin of each category axis. */
    readonly categories?: readonly string[];
    /** The name of each category axis. */
    readonly categoryAxes?: readonly string[];
    /** The expression on each axis. */
    readonly variables?: readonly string[];
  };
}

export interface MetaEntry extends MetaTraits {
  /** Of the nominal object, with `/` between folders. */
  readonly path: string;
  readonly object: MetaObject;
}

export function storedPath({ path, variation }: Pick<MetaEntry, 'path' | 'variation'>): string {
  return variation === undefined ? path : `${path}_${variation}`;
}
