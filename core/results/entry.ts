// How does this combine? Whoever puts an entry says so. Its path is only a place in the meta file.
import type { Histogram } from '../hist/histogram.js';

/** Stored as a `TNamed` whose title is the text. */
interface MetaText {
  readonly kind: 'text';
  readonly text: string;
}

export type MetaObject = Histogram | MetaText;

/**
 * `sum`, `least` and `greatest` go bin by bin, or by the number that a text holds. `equal` is for what is the same in
 * every part. `statistics` is for four bins with the sum, the mean, the least and the greatest of `entries` values.
 */
export const RULES = ['sum', 'least', 'greatest', 'equal', 'statistics'] as const;
export type Rule = (typeof RULES)[number];

/** What normalising, stitching, sums and reports take an entry for. */
export type Role =
  | 'sumOfWeights'
  | 'sumOfSigns'
  | 'stitchingWeights'
  | 'stitchingSigns'
  | 'rate'
  | 'cutflow'
  | 'weightedCutflow'
  | 'nMinusOne'
  | 'regionCutflow'
  | 'weightedRegionCutflow'
  | 'yields'
  | 'regionParents'
  | 'eventWeightAudit'
  | 'weightAudit';

/** What sums over samples, plots and fit inputs need to know about an object. */
export interface MetaTraits {
  /** It is a sum over events. If true, it is filled with event weights, and so is scaled to the cross-section. */
  readonly weighted?: boolean;
  /** How those of several samples, or of parts of one, become one. A text is by default `equal`. */
  readonly combine?: Rule;
  /** It combines over the parts of a sample, but is kept apart in a group, as `<path>_<sample>`. */
  readonly perSample?: boolean;
  /** For a manager that stands in for a built-in one. */
  readonly role?: Role;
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
    /** An efficiency is put as two sums, at `<name>_passed` and `<name>_total`. Their quotient is derived. */
    readonly part?: 'passed' | 'total' | 'efficiency';
  };
}

export interface MetaEntry extends MetaTraits {
  /** Of the nominal object, with `/` between folders. */
  readonly path: string;
  readonly object: MetaObject;
}

export type HistogramEntry = MetaEntry & { readonly object: Histogram };

export function storedPath({ path, variation }: Pick<MetaEntry, 'path' | 'variation'>): string {
  return variation === undefined ? path : `${path}_${variation}`;
}

/** Nothing for a histogram that does not say, which may well be a ratio. */
export function declaredRule({ combine, weighted, booked, role, object }: MetaEntry): Rule | undefined {
  if (combine) return combine;
  if (object.kind === 'text') return 'equal';
  return weighted !== undefined || booked || role ? 'sum' : undefined;
}

export function withRole(entries: readonly MetaEntry[], role: Role): HistogramEntry[] {
  return entries.filter((entry): entry is HistogramEntry => entry.role === role && entry.object.kind === 'histogram');
}

export function nominalWithRole(entries: readonly MetaEntry[], role: Role): Histogram | undefined {
  return withRole(entries, role).find(({ variation }) => variation === undefined)?.object;
}

/** The number of events that pass all cuts. */
export function selectedIn(entries: readonly MetaEntry[]): number {
  const cutflow = nominalWithRole(entries, 'cutflow');
  return cutflow ? cutflow.sumw[cutflow.axes[0].bins] : 0;
}
