// Years, and the eras within them: which samples speak of the same collisions.
import type { SampleDescription } from './sample.js';

/** From the wider to the narrower: a year and an era in it, one of them, or nothing for a sample of all times. */
export type Period = readonly string[];

type Dated = Pick<SampleDescription, 'dtype' | 'fields'>;

export const contains = (outer: Period, inner: Period): boolean => outer.every((name, i) => name === inner[i]);

export const overlap = (a: Period, b: Period): boolean => contains(a, b) || contains(b, a);

export const periodName = (period: Period): string =>
  period.length === 2 && period[1].includes(period[0]) ? period[1] : period.join(' ');

function statedBy({ fields }: Dated): { year?: string; era?: string } {
  return { year: fields.year?.toString(), era: fields.era?.toString() };
}

/** What a sample's fields mean depends on the others, so this is asked among all of them. */
export function periodsAmong(samples: readonly Dated[]): (sample: Dated) => Period {
  const stated = samples.map((sample) => ({ ...statedBy(sample), dtype: sample.dtype }));
  const known = new Map<string, Period>();
  const periodOf = (sample: Dated): Period => {
    const { year: given, era } = statedBy(sample);
    const years = new Set(stated.flatMap((other) => (other.era === era && other.year) || []));
    const year = given ?? (era !== undefined && years.size === 1 ? [...years][0] : undefined);
    if (year === undefined || era === undefined || era === year)
      return [year ?? era].filter((one) => one !== undefined);
    const erasOf = (dtype: string): string[] =>
      stated.flatMap((other) => (other.dtype === dtype && (other.year ?? year) === year && other.era) || []);
    // Data in runs C and D can't be matched to simulation from before and after some change.
    const isUnmatched =
      sample.dtype === 'data' && erasOf('mc').length > 0 && !erasOf('data').some((one) => erasOf('mc').includes(one));
    return isUnmatched ? [year] : [year, era];
  };
  return (sample) => {
    const key = JSON.stringify([sample.dtype, statedBy(sample)]);
    if (!known.has(key)) known.set(key, periodOf(sample));
    return known.get(key)!;
  };
}

/** The years and eras that no sample reaches beyond, each year before its eras. */
export function separablePeriods(samples: readonly Dated[]): Period[] {
  const periods = samples.map(periodsAmong(samples));
  const candidates = periods.flatMap((period) => period.map((_, i) => period.slice(0, i + 1)));
  return [...new Map(candidates.map((period) => [JSON.stringify(period), period])).values()].filter(
    (period) => !periods.some((other) => other.length < period.length && contains(other, period)),
  );
}
