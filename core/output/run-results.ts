import type { SampleDescription } from '../datasets/sample.js';
import type { MetaEntry } from './meta-object.js';

/** What the managers made of one sample, before any scaling. */
export interface SampleResults {
  readonly sample: SampleDescription;
  readonly entries: readonly MetaEntry[];
  /** The files that were read. */
  readonly files: readonly string[];
  /** Those that `skipBadFiles` dropped. */
  readonly skippedFiles: readonly string[];
  /** Read, before any cut. */
  readonly events: number;
}

export interface RunResults {
  readonly samples: readonly SampleResults[];
  readonly provenance: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}
