// A variation with `keepRate` is scaled so that, before any cut, it has the nominal total.
import { filesRead, isPreselected, shareRead, shortfallOf } from './coverage.js';
import { nominalWithRole, storedPath, withRole } from './entry.js';
import type { SampleResults, Warn } from './results.js';
import { differ, type SumOfWeights } from './sum-of-weights.js';

interface RateSums {
  /** By the stored paths of the entries that count them. */
  readonly sums: ReadonlyMap<string, number>;
  /** Whether the files handed on all of them, as skims do. Otherwise they are of the events that were read. */
  readonly areInherited: boolean;
}

export function rateSumsOf({ entries, coverage }: Pick<SampleResults, 'entries' | 'coverage'>): RateSums {
  const [counted, files] = [withRole(entries, 'rate'), filesRead(coverage)];
  const inherited = (path: string): number =>
    files.reduce((sum, file) => sum + (file.generated?.rates?.[path] ?? NaN) * shareRead(file), 0);
  const areInherited = files.length > 0 && counted.every((entry) => !Number.isNaN(inherited(storedPath(entry))));
  const sums = counted.map(
    (entry) => [storedPath(entry), areInherited ? inherited(storedPath(entry)) : entry.object.sumw[1]] as const,
  );
  return { sums: new Map(sums), areInherited };
}

/** The factor of each such variation. `sum` is what the sample is normalised by, if that is known. */
export function keptRates(results: SampleResults, sum: SumOfWeights | undefined, warn: Warn): Map<string, number> {
  const { sample, entries, coverage } = results;
  const varied = withRole(entries, 'rate').filter(({ variation }) => variation !== undefined);
  if (varied.length === 0) return new Map();
  const { sums, areInherited } = rateSumsOf(results);
  const counted = nominalWithRole(entries, 'sumOfWeights')?.sumw[1] ?? coverage.events;
  if (!areInherited && (filesRead(coverage).some(isPreselected) || (sum && differ(counted, sum.sumOfWeights)))) {
    warn(
      `keepRate needs the sums of weights before any cut, but the files of ${sample.name} are preselected, so the ` +
        'variations lose their effect on that selection. Make the skims with the same keepRate rows: they hand the sums on.',
    );
  }
  return new Map(
    varied.map((entry) => {
      const [nominal, own] = [sums.get(entry.path)!, sums.get(storedPath(entry))!];
      const isSound = nominal / own > 0 && nominal / own < Infinity;
      if (!isSound && coverage.events > 0 && shortfallOf(coverage) === undefined) {
        warn(
          `The weights of ${sample.name} add up to ${own} in ${entry.variation}, so keepRate can't scale it to ${nominal}.`,
        );
      }
      return [entry.variation!, isSound ? nominal / own : 1];
    }),
  );
}
