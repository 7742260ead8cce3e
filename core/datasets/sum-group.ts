import { ConfigError } from '../errors.js';
import { scale } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import type { MetaEntry } from '../output/meta-object.js';
import type { SampleDescription } from './sample.js';
import { commonCuts, entriesOf, familiesOf, sumFamilies, withCuts, type Family } from './sum-entries.js';

export interface GroupMember {
  readonly sample: SampleDescription;
  readonly entries: readonly MetaEntry[];
  readonly factor: number;
}

interface Term extends Family {
  readonly sample: SampleDescription;
}

const CUMULATIVE = /^cutflow(_weighted)?$/;
/** Means, extremes and normalisations, which have no sum. */
export const PER_SAMPLE = /^weight_(audit|norm)_/;

function scaled({ entries, factor }: GroupMember): MetaEntry[] {
  return entries.map((entry) =>
    entry.weighted && entry.object.kind === 'histogram' && factor !== 1
      ? { ...entry, object: scale(entry.object, factor) }
      : entry,
  );
}

function mapTerm(term: Term, change: (entry: MetaEntry) => MetaEntry): Term {
  const variations = new Map([...term.variations].map(([name, entry]) => [name, change(entry)]));
  return { sample: term.sample, nominal: term.nominal && change(term.nominal), variations };
}

/** The sum of one path over samples. What cannot be added is kept for each sample, as `<path>_<sample>`. */
function sumTerms(path: string, terms: readonly Term[], group: string): MetaEntry[] {
  if (terms.length === 1) return entriesOf(terms[0]);
  const firsts = terms.map((term) => entriesOf(term)[0]);
  const apart = (): MetaEntry[] =>
    terms.flatMap((term) => entriesOf(term).map((entry) => ({ ...entry, path: `${path}_${term.sample.name}` })));
  if (PER_SAMPLE.test(path)) return apart();
  if (firsts.some(({ object }) => object.kind === 'text')) {
    return new Set(firsts.map(({ object }) => (object.kind === 'text' ? object.text : undefined))).size === 1
      ? entriesOf(terms[0])
      : apart();
  }
  const axes = firsts.map(({ object }) => (object as Histogram).axes);
  if (firsts[0].booked || new Set(axes.map((one) => JSON.stringify(one))).size === 1)
    return sumFamilies(terms, `${group}/${path}`);
  const cuts = CUMULATIVE.test(path) ? commonCuts(axes.map(([axis]) => axis.binLabels ?? [])) : undefined;
  if (!cuts) return apart();
  return sumFamilies(
    terms.map((term) => mapTerm(term, (entry) => ({ ...entry, object: withCuts(entry.object as Histogram, cuts) }))),
    path,
  );
}

/** The group's histogram with alternative samples in the place of the nominal ones that they stand in for. */
function alternativeSums(path: string, nominal: readonly Term[], alternatives: readonly Term[]): MetaEntry[] {
  const variations = new Set(alternatives.map(({ sample }) => String(sample.fields.variation)));
  return [...variations].flatMap((variation) => {
    const standIns = alternatives.filter(({ sample }) => String(sample.fields.variation) === variation);
    const replaced = new Set(standIns.flatMap(({ sample }) => sample.dataset?.alternativeTo ?? []));
    const kept = nominal.filter(({ sample }) => !replaced.has(sample.dataset?.name ?? ''));
    if (kept.length === nominal.length) return [];
    if (nominal.some((term) => term.variations.has(variation) && !kept.includes(term))) {
      throw new ConfigError(
        `The variation ${variation} comes both from ${standIns[0].sample.name} and from the config.`,
        { place: standIns[0].sample.dataset?.place, hint: 'Rename one of them.' },
      );
    }
    const terms = [
      ...kept.map((term) => term.variations.get(variation) ?? term.nominal),
      ...standIns.map((term) => term.nominal),
    ];
    const [sum] = sumFamilies(
      terms.map((entry) => ({ nominal: entry, variations: new Map() })),
      path,
    );
    return [{ ...sum, variation }];
  });
}

/** The scaled results of a group's samples, added path by path. */
export function sumGroup(group: string, members: readonly GroupMember[]): MetaEntry[] {
  const termsByPath = new Map<string, Term[]>();
  for (const member of members) {
    for (const [path, family] of familiesOf(scaled(member))) {
      if (!termsByPath.has(path)) termsByPath.set(path, []);
      termsByPath.get(path)?.push({ ...family, sample: member.sample });
    }
  }
  return [...termsByPath].flatMap(([path, terms]) => {
    const nominal = terms.filter(({ sample }) => !sample.dataset?.alternativeTo);
    if (nominal.length === 0) return [];
    const sums = sumTerms(path, nominal, group);
    if (!sums[0].booked) return sums;
    const alternatives = alternativeSums(
      path,
      nominal,
      terms.filter(({ sample }) => sample.dataset?.alternativeTo),
    );
    return [
      ...sums.filter(({ variation }) => !alternatives.some((entry) => entry.variation === variation)),
      ...alternatives,
    ];
  });
}
