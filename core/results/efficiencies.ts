// The efficiencies that the user booked. Each is derived from its two sums, in every group and sum of regions.
import { withDerived } from './derive.js';
import type { MetaEntry } from './entry.js';

type Placed = Omit<MetaEntry, 'object'>;

/** The efficiency of which the entry is the total, if it is one. */
export function efficiencyOver({ path, booked }: Placed): Placed | undefined {
  return booked?.part === 'total'
    ? { path: path.replace(/_total$/, ''), booked: { ...booked, part: 'efficiency' } }
    : undefined;
}

export function withEfficiencies(entries: readonly MetaEntry[]): readonly MetaEntry[] {
  const booked = new Map(entries.flatMap((entry) => efficiencyOver(entry) ?? []).map((one) => [one.path, one]));
  const derivations = [...booked.keys()].map((path) => ({
    path,
    as: 'efficiency' as const,
    numerator: `${path}_passed`,
    denominator: `${path}_total`,
  }));
  const derived = withDerived(entries, derivations).slice(entries.length);
  return [...entries, ...derived.map((entry) => ({ ...entry, ...booked.get(entry.path) }))];
}
