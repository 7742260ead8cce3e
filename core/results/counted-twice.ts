// Finds events that reach a sum by two ways: a file and its copy or its skim, or one file in two samples.
import { overlap, type Period } from '../datasets/periods.js';
import { groupOf, type SampleDescription } from '../datasets/sample.js';
import type { Origin, Range } from '../datasets/skim-record.js';
import { formatPlace } from '../errors.js';
import { filesRead, meet, originsOf } from './coverage.js';
import type { SampleResults } from './results.js';

interface Use extends Pick<SampleResults, 'sample' | 'identity'> {
  readonly location: string;
  readonly origin: Origin;
}

/** Whether they are added up somewhere, and nothing in the manifest keeps their events apart. */
function mayShareSum(
  a: SampleDescription,
  b: SampleDescription,
  periodOf: (sample: SampleDescription) => Period,
): boolean {
  const areApart = (what: (sample: SampleDescription) => unknown): boolean =>
    Boolean(what(a)) && Boolean(what(b)) && what(a) !== what(b);
  const runsOf = ({ runRange: [first = 0, last = Infinity] = [] }: SampleDescription): Range[] => [[first, last + 1]];
  if (a.dtype !== b.dtype || a.dataset?.name === b.dataset?.name || !meet(runsOf(a), runsOf(b))) return false;
  if (areApart(({ cuts }) => cuts?.map(({ condition }) => condition.text).join())) return false;
  if (a.dtype === 'data') return !areApart(({ fields }) => fields.certified_lumi_file);
  // Simulation may serve several years, and by its weights several hypotheses.
  const isStacked = groupOf(a) === groupOf(b) || !(a.fields.signal || b.fields.signal);
  return isStacked && overlap(periodOf(a), periodOf(b)) && !a.dataset?.alternativeTo && !b.dataset?.alternativeTo;
}

/** Each has a cut that the other lacks, as two primary datasets have in their triggers. */
function areSelectedApart(a: Use, b: Use): boolean {
  const [ours, theirs] = [a, b].map(({ identity }) => identity?.cuts ?? []);
  return ours.some((cut) => !theirs.includes(cut)) && theirs.some((cut) => !ours.includes(cut));
}

function shareEvents(a: Origin, b: Origin): boolean {
  return meet([a.range], [b.range]) && (a.cuts === b.cuts || a.cuts === undefined || b.cuts === undefined);
}

function complaintAbout(a: Use, b: Use, periodOf: (sample: SampleDescription) => Period): string | undefined {
  const { dtype, fields, dataset } = b.sample;
  const files = a.location === b.location ? a.location : `${a.location} and ${b.location}`;
  if (a.sample !== b.sample) {
    if (!shareEvents(a.origin, b.origin) || !mayShareSum(a.sample, b.sample, periodOf)) return undefined;
    if (overlap(periodOf(a.sample), periodOf(b.sample)) && areSelectedApart(a, b)) return undefined;
    return `${a.sample.name} and ${b.sample.name} read the same events, in ${files}, and are added up. Take the file out of one; or, if it is meant, give each its own cut or run_range, or mark hypotheses as signals in groups of their own.`;
  }
  if (shareEvents(a.origin, b.origin)) {
    return a.location === b.location
      ? `${files} is listed more than once, or was joined from overlapping skims, so its events count more than once.`
      : `${files} hold the same events, as copies or skims of one file do, so they count more than once. Keep one of them.`;
  }
  const sharesSum =
    dtype === 'mc' && dataset?.isNormalized && !fields.sum_weights && meet([a.origin.range], [b.origin.range]);
  if (!sharesSum) return undefined;
  return `The sum of weights of ${b.sample.name} counts twice, since ${files} hold different selections of the same events. Make them two samples of one group, or give sum_weights.`;
}

/** One warning for each sample, or pair of samples. */
export function eventsCountedTwice(
  samples: readonly SampleResults[],
  periodOf: (sample: SampleDescription) => Period,
): string[] {
  const uses = new Map<string, Use[]>();
  const complaints = new Map<string, string>();
  for (const { sample, identity, coverage } of samples.filter(({ sample }) => !sample.dataset?.estimateSign)) {
    for (const file of filesRead(coverage)) {
      for (const origin of originsOf(file)) {
        const [use, key] = [{ sample, identity, location: file.location, origin }, `${origin.uuid} ${origin.tree}`];
        if (!uses.has(key)) uses.set(key, []);
        for (const earlier of uses.get(key)!) {
          const pair = JSON.stringify([earlier, use].map((one) => one.sample.dataset?.name));
          const complaint = complaints.has(pair) ? undefined : complaintAbout(earlier, use, periodOf);
          if (complaint)
            complaints.set(pair, (sample.dataset ? `${formatPlace(sample.dataset.place)}: ` : '') + complaint);
        }
        uses.get(key)!.push(use);
      }
    }
  }
  return [...complaints.values()];
}
