import { ConfigError, type Expression, type Sample } from '../../core/index.js';
import { yearOf } from '../support/sample-fields.js';
import type { BTagRow } from './fields.js';

/** Pairs of a variation, without Up or Down, and the file's name for its source. The total has the name ''. */
export type Sources = readonly (readonly [variation: string, source: string])[];

/** The factor of the jets of some flavours. A variation computes again only the part that it changes. */
export interface WeightPart {
  readonly name: string;
  weight(systematic: string): Expression;
  readonly sources: Sources;
  /** Those that apply only if the analysis has a variation of that name. */
  readonly joining?: Sources;
}

/** The name of an uncertainty that is independent from year to year. */
export function perYear(variation: string, row: BTagRow, sample: Sample): string {
  if (!row.decorrelateYears) return variation;
  const year = yearOf(sample);
  if (year !== undefined) return `${variation}_${year}`;
  throw new ConfigError(`decorrelateYears needs the year of the sample ${sample.name}.`, {
    place: row.placeOf('decorrelateYears'),
    hint: 'Give it one in the manifest, or set the main key year.',
  });
}

/** A source that is tied to a variation of the analysis gets none of its own. */
export function listedSources(sources: readonly string[], row: BTagRow, sample: Sample): Sources {
  const ties = Object.entries(row.ties ?? {});
  const own = sources
    .filter((source) => !ties.some(([, tied]) => tied === source))
    .map((source): Sources[number] => {
      const variation = `${row.name}_${source}`;
      return [/stat|^uncorrelated$/.test(source) ? perYear(variation, row, sample) : variation, source];
    });
  return [...own, ...ties];
}
