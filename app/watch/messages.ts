// What the process that runs the analysis tells the one that watches.
import type { PageContent } from '../../report/html/frame.js';

export type RunnerMessage =
  /** Those that have been found so far to be part of the analysis. `code` is among `files`. */
  | { readonly files: readonly string[]; readonly code: readonly string[] }
  /** With `preview`, which says how much has been read, it has only plots. */
  | { readonly content: PageContent; readonly preview?: string }
  /** The last of a run. A process that is spent is not to be asked for another. */
  | { readonly ended: true; readonly error?: string; readonly isSpent: boolean };
