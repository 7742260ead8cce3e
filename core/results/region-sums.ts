// Histograms that are added over regions.
import { columnName, list, rows, text } from '../config/schema.js';
import { ConfigError, suggestName, type Place } from '../errors.js';
import type { MetaEntry } from './entry.js';
import type { Patterns } from '../datasets/settings.js';
import { combineFamilies, familiesOf, type Family } from './combine.js';

export const regionSumSettings = {
  regionSumConfig: rows({
    name: columnName().describe('The folder of the sum.'),
    regions: list(text()).describe('The regions, or earlier sums, to add. An event that is in several counts in each.'),
  }).describe('Histograms that are added over regions.'),
};

/** A row of `regionSumConfig` as plain data. */
export interface RegionSum {
  readonly name: string;
  readonly regions: readonly string[];
  readonly sample?: readonly string[];
}

type Written = Pick<RegionSum, 'name' | 'regions'> & { readonly place?: Place; readonly sample?: Patterns };

export function plainRegionSums(rows: readonly Written[]): RegionSum[] {
  return rows.map(({ name, regions, sample }) => ({
    name,
    regions,
    ...(sample && { sample: sample.map(({ value }) => value) }),
  }));
}

/** For each sum, the regions in it that are no sums themselves. */
export function plainParts(sums: readonly RegionSum[]): Map<string, string[]> {
  const parts = new Map<string, string[]>();
  for (const { name, regions } of sums)
    parts.set(
      name,
      regions.flatMap((region) => parts.get(region) ?? region),
    );
  return parts;
}

export function checkRegionSums(sums: readonly Written[], regionNames: Iterable<string>): void {
  const known = new Set(regionNames);
  for (const { name, regions, place } of sums) {
    if (known.has(name))
      throw new ConfigError(`A region is called "${name}" already.`, { place, hint: 'Rename the sum.' });
    for (const [i, region] of regions.entries()) {
      if (!known.has(region))
        throw new ConfigError(`There is no region "${region}" to add.`, { place, hint: suggestName(region, known) });
      if (regions.indexOf(region) < i) throw new ConfigError(`The region "${region}" is listed twice.`, { place });
    }
    known.add(name);
  }
}

/** The entries, followed by the sum of each histogram that is booked in all the parts of a sum. */
export function withRegionSums(entries: readonly MetaEntry[], sums: readonly RegionSum[]): readonly MetaEntry[] {
  return sums.reduce((all, sum) => [...all, ...sumOverRegions(all, sum)], entries);
}

function sumOverRegions(entries: readonly MetaEntry[], { name, regions }: RegionSum): MetaEntry[] {
  const parts = regions.map((region) => {
    const inRegion = entries.filter(({ booked }) => booked?.region === region);
    return familiesOf(
      inRegion.map((entry) => ({
        ...entry,
        path: entry.path.replace(region, name),
        booked: entry.booked && { ...entry.booked, region: name },
      })),
    );
  });
  return [...(parts[0]?.keys() ?? [])].flatMap((path) => {
    const terms = parts
      .map((families) => families.get(path))
      .filter((family): family is Family => family !== undefined);
    return terms.length === parts.length ? combineFamilies(terms, path) : [];
  });
}
