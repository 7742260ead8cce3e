import { add } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import type { MetaEntry } from '../output/meta-object.js';

/** One path's histogram in one sample or region: the nominal one, and its variations. */
export interface Family {
  nominal?: MetaEntry;
  readonly variations: Map<string, MetaEntry>;
}

export function familiesOf(entries: readonly MetaEntry[]): Map<string, Family> {
  const families = new Map<string, Family>();
  for (const entry of entries) {
    let family = families.get(entry.path);
    if (!family) families.set(entry.path, (family = { variations: new Map() }));
    if (entry.variation === undefined) family.nominal = entry;
    else family.variations.set(entry.variation, entry);
  }
  return families;
}

export function entriesOf({ nominal, variations }: Family): MetaEntry[] {
  return [...(nominal ? [nominal] : []), ...variations.values()];
}

function sum(terms: readonly (MetaEntry | undefined)[], variation: string | undefined, name: string): MetaEntry[] {
  const present = terms.filter((entry) => entry !== undefined);
  if (present.length === 0) return [];
  const object = present.map((entry) => entry.object as Histogram).reduce((total, term) => add(total, term, name));
  return [{ ...present[0], object, ...(variation !== undefined && { variation }) }];
}

/** A term that a variation does not touch adds its nominal content to it. `name` is for messages. */
export function sumFamilies(terms: readonly Family[], name: string): MetaEntry[] {
  const variations = [...new Set(terms.flatMap((family) => [...family.variations.keys()]))];
  return [
    ...sum(
      terms.map(({ nominal }) => nominal),
      undefined,
      name,
    ),
    ...variations.flatMap((variation) =>
      sum(
        terms.map((family) => family.variations.get(variation) ?? family.nominal),
        variation,
        name,
      ),
    ),
  ];
}

/** All the cuts in one order that keeps each list's own, if there is such an order. */
export function commonCuts(lists: readonly (readonly string[])[]): string[] | undefined {
  const common: string[] = [];
  for (const cuts of lists.toSorted((a, b) => b.length - a.length)) {
    let next = 0;
    for (const cut of cuts) {
      const at = common.indexOf(cut);
      if (at < 0) common.splice(next++, 0, cut);
      else if (at < next) return undefined;
      else next = at + 1;
    }
  }
  return common;
}
