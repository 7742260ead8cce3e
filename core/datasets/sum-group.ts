import { ConfigError } from '../errors.js';
import { scale } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import type { MetaEntry } from '../output/meta-object.js';
import { alignerFor } from './align-tables.js';
import type { SampleDescription } from './sample.js';
import { entriesOf, familiesOf, sumFamilies, type Family } from './sum-entries.js';

interface GroupMember {
  readonly sample: SampleDescription;
  readonly entries: readonly MetaEntry[];
  readonly factor: number;
}

interface Term extends Family {
  readonly sample: SampleDescription;
  /** The number of its events that pass all cuts. */
  readonly selected: number;
}

/** Means, extremes and normalisations, which have no sum. */
const PER_SAMPLE = /^weight_(audit|norm)_/;

function scaled({ entries, factor }: GroupMember): MetaEntry[] {
  return entries.map((entry) =>
    entry.weighted && entry.object.kind === 'histogram' && factor !== 1
      ? { ...entry, object: scale(entry.object, factor) }
      : entry,
  );
}

function selectedIn(entries: readonly MetaEntry[]): number {
  const cutflow = entries.find(({ path, variation }) => path === 'cutflow' && variation === undefined)?.object;
  return cutflow?.kind === 'histogram' ? cutflow.sumw[cutflow.axes[0].bins] : 0;
}

function aligned(path: string, terms: readonly Term[]): readonly Term[] {
  const objects = terms.map((term) => entriesOf(term)[0].object);
  const align =
    terms.length > 1 && objects.every((object) => object.kind === 'histogram') ? alignerFor(path, objects) : undefined;
  if (!align) return terms;
  return terms.map((term) => {
    const change = (entry: MetaEntry): MetaEntry => ({
      ...entry,
      object: align(entry.object as Histogram, term.selected),
    });
    const variations = new Map([...term.variations].map(([name, entry]) => [name, change(entry)]));
    return { ...term, nominal: term.nominal && change(term.nominal), variations };
  });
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
  const hasOneBinning = new Set(axes.map((one) => JSON.stringify(one))).size === 1;
  return firsts[0].booked || hasOneBinning ? sumFamilies(terms, `${group}/${path}`) : apart();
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

/** Whether an alternative sample gives a variation of it. */
function isVaried({ booked, path }: MetaEntry): boolean {
  return booked !== undefined || path === 'yields';
}

/** The scaled results of a group's samples, added path by path. */
export function sumGroup(group: string, members: readonly GroupMember[]): MetaEntry[] {
  const termsByPath = new Map<string, Term[]>();
  for (const member of members) {
    const { sample } = member;
    const selected = selectedIn(member.entries);
    for (const [path, family] of familiesOf(scaled(member))) {
      if (sample.dataset?.alternativeTo && !isVaried(entriesOf(family)[0])) continue;
      if (!termsByPath.has(path)) termsByPath.set(path, []);
      termsByPath.get(path)?.push({ ...family, sample, selected });
    }
  }
  return [...termsByPath].flatMap(([path, unaligned]) => {
    const terms = aligned(path, unaligned);
    const nominal = terms.filter(({ sample }) => !sample.dataset?.alternativeTo);
    if (nominal.length === 0) return [];
    const standIns = terms.filter(({ sample }) => sample.dataset?.alternativeTo);
    const alternatives = alternativeSums(path, nominal, standIns);
    const isKept = ({ variation }: MetaEntry): boolean => !alternatives.some((entry) => entry.variation === variation);
    return [...sumTerms(path, nominal, group).filter(isKept), ...alternatives];
  });
}
