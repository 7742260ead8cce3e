import type { Place } from '../errors.js';
import type { Quotient } from '../results/derive.js';
import type { MetaObject, MetaTraits } from '../results/entry.js';
import type { SkimNotes } from '../results/skim-notes.js';

/** Where a manager puts what it has made. Nothing reaches its final place unless the whole run succeeds. */
export abstract class OutputSink {
  /** Adds an object to the meta file. Call it from `finalize`. A path that is taken is an error. */
  abstract put(path: string, object: MetaObject, traits?: MetaTraits): void;

  /**
   * Adds a quotient of two histograms that are put as sums. It is computed after the last sum, and so is right for a
   * group of samples and for merged runs.
   */
  abstract derive(path: string, quotient: Quotient): void;

  /** What a file of the events that pass `selection` must hold to stand in for the inputs. Call it from `finalize`. */
  abstract skimNotes(selection: string): SkimNotes;

  /** Stored as `provenance/<key>`. */
  abstract recordProvenance(key: string, value: string): void;

  /** Adds a paragraph to what the run prints at its end. */
  abstract summarize(text: string): void;

  /** Announces a file from `initialize` or `book`, so that it is checked before any event is read. */
  abstract declareFile(path: string, place?: Place): void;

  /**
   * Announces a text file that several samples fill together, as `declareFile` does. Each calls what this returns from
   * `finalize`. `render` gets their parts in order, and must be the same function for all of them.
   */
  abstract shareFile<Part>(
    path: string,
    render: (parts: readonly Part[]) => string,
    place?: Place,
  ): (part: Part) => void;

  /** The temporary local name under which to write a declared file, from `merge` or `finalize`. */
  abstract stagingPath(path: string): string;
}
