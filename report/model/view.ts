import type { Period } from '../../core/datasets/periods.js';
import type { Axis, Histogram } from '../../core/hist/histogram.js';
import type { Role } from '../../core/results/entry.js';
import type { RichText } from '../text/tlatex.js';

/** The events that pass all cuts, which contain every region. */
export const GLOBAL = 'global';

/** A group of samples, as it appears in a legend or a table. All data are one process. */
export interface Process {
  readonly name: string;
  readonly label: RichText;
  readonly color: string;
  readonly role: 'data' | 'signal' | 'background';
}

/** A result with the variations that can change it. */
export interface Varied<T = Histogram> {
  readonly nominal: T;
  readonly variations: ReadonlyMap<string, T>;
}

/** What the bins of a histogram stand for, if not for counts. An efficiency has the sums of what passed as its `profile`. */
export type Quantity = 'mean' | 'efficiency';

/** One histogram of one or two axes, for every process that has it. Blinded cells of data hold NaN. */
export interface Distribution {
  readonly path: string;
  readonly name: string;
  readonly region: string;
  readonly categories: readonly string[];
  readonly axes: readonly Axis[];
  /** Set on each of the one-dimensional sums that a histogram of three or more axes is shown as. */
  readonly isProjection: boolean;
  readonly quantity?: Quantity;
  readonly contents: ReadonlyMap<Process, Varied>;
}

/** All that plots, tables and fit inputs may know of one era, or of all together. It is blinded already. */
export interface View {
  readonly era?: string;
  /** The year, and the era within it if it is of one. Empty for all together. */
  readonly period: Period;
  /** It has the same samples as an earlier view, and so is there only for a fit to name. */
  readonly isRepeat?: boolean;
  /** In inverse picobarns. */
  readonly lumi?: number;
  readonly distributions: readonly Distribution[];
  /** Yields and cutflows, by what they are. */
  readonly counts: ReadonlyMap<Role, ReadonlyMap<Process, Varied>>;
}

export function mapVaried<A, B>({ nominal, variations }: Varied<A>, map: (value: A) => B): Varied<B> {
  return { nominal: map(nominal), variations: new Map([...variations].map(([name, value]) => [name, map(value)])) };
}

/** In the sum's variation, a part that the variation does not touch counts with its nominal value. */
export function sumVaried<T>(parts: readonly Varied<T>[], add: (a: T, b: T) => T): Varied<T> {
  const sum = (pick: (part: Varied<T>) => T): T => parts.map(pick).reduce((a, b) => add(a, b));
  const names = new Set(parts.flatMap(({ variations }) => [...variations.keys()]));
  return {
    nominal: sum(({ nominal }) => nominal),
    variations: new Map([...names].map((name) => [name, sum((part) => part.variations.get(name) ?? part.nominal)])),
  };
}

export function withRole<T>(contents: ReadonlyMap<Process, T>, ...roles: Process['role'][]): [Process, T][] {
  return [...contents].filter(([{ role }]) => roles.includes(role));
}
