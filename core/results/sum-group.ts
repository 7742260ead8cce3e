// The samples of one group, scaled and combined path by path.
import type { SampleDescription } from '../datasets/sample.js';
import { ConfigError, EventloomError } from '../errors.js';
import { scale } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import { alignerFor } from './align-tables.js';
import {
  areEqual,
  combineFamilies,
  entriesOf,
  familiesOf,
  firstOf,
  undeclaredSumWarning,
  type Family,
} from './combine.js';
import { declaredRule, selectedIn, type MetaEntry } from './entry.js';
import type { Normalisation } from './normalise.js';
import type { Warn } from './results.js';

interface GroupMember {
  readonly sample: SampleDescription;
  readonly entries: readonly MetaEntry[];
  readonly normalisation: Normalisation;
}

interface Term extends Family {
  readonly sample: SampleDescription;
  /** The number of its events that pass all cuts. */
  readonly selected: number;
}

function scaled({ entries, normalisation: { factor, rates } }: GroupMember): MetaEntry[] {
  return entries.map((entry) => {
    const { weighted, variation, object } = entry;
    const whole = factor * (rates.get(variation ?? '') ?? 1);
    return weighted && object.kind === 'histogram' && whole !== 1 ? { ...entry, object: scale(object, whole) } : entry;
  });
}

function aligned(terms: readonly Term[]): readonly Term[] {
  const firsts = terms.map(firstOf);
  const objects = firsts.flatMap(({ object }) => (object.kind === 'histogram' ? object : []));
  const align = terms.length > 1 && objects.length === terms.length ? alignerFor(firsts[0].role, objects) : undefined;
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

function canCombine(terms: readonly Term[]): boolean {
  const firsts = terms.map(firstOf);
  const [{ perSample, booked }] = firsts;
  if (perSample) return false;
  if (declaredRule(firsts[0]) === 'equal') return areEqual(terms);
  const formOf = ({ object }: MetaEntry): string => (object.kind === 'text' ? '' : JSON.stringify(object.axes));
  return booked !== undefined || new Set(firsts.map(formOf)).size === 1;
}

/** One path over samples. What cannot be combined is kept for each sample, as `<path>_<sample>`. */
function combineTerms(path: string, terms: readonly Term[], group: string, warn: Warn): MetaEntry[] {
  if (terms.length === 1) return entriesOf(terms[0]);
  const { role } = firstOf(terms[0]);
  if (!canCombine(terms)) {
    if (role && !firstOf(terms[0]).perSample && role !== 'regionParents') {
      warn(`The table ${path} leaves out ${group}, whose samples differ in their cuts or regions.`);
    }
    const apart = (term: Term): MetaEntry[] =>
      entriesOf(term).map((entry) => ({ ...entry, role: undefined, path: `${path}_${term.sample.name}` }));
    return terms.flatMap(apart);
  }
  if (declaredRule(firstOf(terms[0])) === undefined) warn(undeclaredSumWarning(path));
  try {
    return combineFamilies(terms, `${group}/${path}`);
  } catch (error) {
    if (!(error instanceof EventloomError)) throw error;
    const hint = 'Give the samples of a group the same bins, or the histograms different names.';
    throw new ConfigError(error.reason, { place: terms.at(-1)!.sample.dataset?.place, hint });
  }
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
    const [sum] = combineFamilies(
      terms.map((entry) => ({ nominal: entry, variations: new Map() })),
      path,
    );
    return [{ ...sum, variation }];
  });
}

/** Whether an alternative sample gives a variation of it. */
function isVaried({ booked, role, weighted }: MetaEntry): boolean {
  return booked !== undefined || (role ? role === 'yields' : weighted === true);
}

/** The scaled results of a group's samples, added path by path. */
export function sumGroup(group: string, members: readonly GroupMember[], warn: Warn): MetaEntry[] {
  const termsByPath = new Map<string, Term[]>();
  for (const member of members) {
    const { sample } = member;
    const selected = selectedIn(member.entries);
    for (const [path, family] of familiesOf(scaled(member))) {
      if (sample.dataset?.alternativeTo && !isVaried(firstOf(family))) continue;
      if (!termsByPath.has(path)) termsByPath.set(path, []);
      termsByPath.get(path)?.push({ ...family, sample, selected });
    }
  }
  return [...termsByPath].flatMap(([path, unaligned]) => {
    const terms = aligned(unaligned);
    const nominal = terms.filter(({ sample }) => !sample.dataset?.alternativeTo);
    if (nominal.length === 0) return [];
    const standIns = terms.filter(({ sample }) => sample.dataset?.alternativeTo);
    const alternatives = alternativeSums(path, nominal, standIns);
    const isKept = ({ variation }: MetaEntry): boolean => !alternatives.some((entry) => entry.variation === variation);
    return [...combineTerms(path, nominal, group, warn).filter(isKept), ...alternatives];
  });
}
