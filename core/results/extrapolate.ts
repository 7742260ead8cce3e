// What a run that is under way will give, as far as the events so far can tell. For previews, and never stored.
import { scale } from '../hist/arithmetic.js';
import { lengthOf, type Coverage } from './coverage.js';
import { declaredRule } from './entry.js';
import type { RunResults } from './results.js';

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The files that have not been opened are taken to be like the others. */
function eventsPlanned({ files }: Coverage): number {
  const opened = files.filter(({ entries, bytes }) => entries !== undefined && bytes !== undefined);
  const perByte = total(opened.map(({ entries }) => entries!)) / total(opened.map(({ bytes }) => bytes!)) || 0;
  return total(
    files.map(({ read, entries, bytes = 0 }) =>
      typeof read === 'string' ? (entries ?? bytes * perByte) : lengthOf(read),
    ),
  );
}

export interface Extrapolation {
  readonly results: RunResults;
  /** Of all events. */
  readonly share: number;
  /** The samples that have events, of which none has been read. They are left out, lest they be drawn as zero. */
  readonly lacking: readonly string[];
}

/** `partial` has the coverage that is planned, and sums over so many events of each sample. */
export function extrapolate(partial: RunResults, eventsSoFar: readonly number[]): Extrapolation {
  const planned = partial.samples.map(({ coverage }, index) => Math.max(eventsPlanned(coverage), eventsSoFar[index]));
  const samples = partial.samples.map((one, index) => {
    if (eventsSoFar[index] === 0) return one;
    const factor = planned[index] / eventsSoFar[index];
    const entries = one.entries.map((entry) =>
      entry.object.kind === 'histogram' && declaredRule(entry) === 'sum'
        ? { ...entry, object: scale(entry.object, factor) }
        : entry,
    );
    return { ...one, entries, coverage: { ...one.coverage, events: planned[index] } };
  });
  const lacking = samples.flatMap(({ sample }, index) =>
    planned[index] > 0 && !eventsSoFar[index] ? sample.name : [],
  );
  const begun = samples.filter(({ sample }) => !lacking.includes(sample.name));
  return { results: { ...partial, samples: begun }, share: total(eventsSoFar) / total(planned), lacking };
}
