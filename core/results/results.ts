// Unscaled results, with the events that they cover and the analysis that made them: where every output begins.
import type { SampleDescription } from '../datasets/sample.js';
import type { Coverage } from './coverage.js';
import type { Derivation } from './derive.js';
import type { MetaEntry } from './entry.js';
import type { Identity } from './identity.js';
import type { RegionSum } from './region-sums.js';

export type Warn = (message: string) => void;

/** What the managers made of one sample, before any scaling. */
export interface SampleResults {
  readonly sample: SampleDescription;
  readonly entries: readonly MetaEntry[];
  readonly derivations: readonly Derivation[];
  readonly coverage: Coverage;
  /** Unknown for results of release 0.1. */
  readonly identity?: Identity;
}

export type HistogramLayout = 'regions' | 'rdfanalyzer';

/** How the meta file is put together from the samples. */
export interface Arrangement {
  readonly regionSums: readonly RegionSum[];
  readonly layout: HistogramLayout;
}

export interface RunResults extends Arrangement {
  readonly samples: readonly SampleResults[];
  readonly provenance: Readonly<Record<string, string>>;
  /** Those that stay true however the results are merged or scaled. The others are found anew each time. */
  readonly warnings: readonly string[];
}
