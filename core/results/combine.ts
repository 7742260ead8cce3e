// Makes one entry of several by their rule, be they of files, samples or regions.
import { isDeepStrictEqual } from 'node:util';
import { EventloomError } from '../errors.js';
import { add, checkSameAxes, toDense } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import { declaredRule, type MetaEntry, type MetaObject, type Rule } from './entry.js';

/** One path's object in one sample or region: the nominal one, and its variations. */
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

export const firstOf = ({ nominal, variations }: Family): MetaEntry => nominal ?? [...variations.values()][0];

/** Each different line once. */
export function joinTexts(total: string, text: string): string {
  return `\n${total}\n`.includes(`\n${text}\n`) ? total : `${total}\n${text}`;
}

/** NaN stands for the extreme of nothing. */
const OF_NUMBERS = {
  sum: (a: number, b: number) => a + b,
  least: (a: number, b: number) => (Number.isNaN(a) || b < a ? b : a),
  greatest: (a: number, b: number) => (Number.isNaN(a) || b > a ? b : a),
};

function ofStatistics(a: Histogram, b: Histogram): Histogram {
  const [entries, sum] = [a.entries + b.entries, a.sumw[1] + b.sumw[1]];
  const [least, greatest] = [OF_NUMBERS.least(a.sumw[3], b.sumw[3]), OF_NUMBERS.greatest(a.sumw[4], b.sumw[4])];
  return { ...a, entries, sumw: Float64Array.of(0, sum, sum / entries, least, greatest, 0) };
}

function ofHistograms(rule: Exclude<Rule, 'equal'>, a: Histogram, b: Histogram, name: string): Histogram {
  if (rule === 'sum') return add(a, b, name);
  checkSameAxes(a.axes, b.axes, name);
  if (rule === 'statistics') return ofStatistics(a, b);
  const [ours, theirs] = [a, b].map(toDense);
  const sumw = ours.sumw.map((value, cell) => OF_NUMBERS[rule](value, theirs.sumw[cell]));
  const sumw2 = sumw.map((value, cell) => (value === ours.sumw[cell] ? ours : theirs).sumw2[cell]);
  return { kind: 'histogram', title: a.title, axes: a.axes, entries: a.entries + b.entries, sumw, sumw2 };
}

/** Of objects that should be equal and are not, every text is kept, and the first histogram. `name` is for messages. */
export function combineObjects(rule: Rule, a: MetaObject, b: MetaObject, name: string): MetaObject {
  if (a.kind === 'histogram' && b.kind === 'histogram') return rule === 'equal' ? a : ofHistograms(rule, a, b, name);
  if (a.kind === 'histogram' || b.kind === 'histogram') {
    throw new EventloomError(`"${name}" is a ${b.kind} here, and a ${a.kind} elsewhere.`);
  }
  if (rule === 'equal' || rule === 'statistics') return { kind: 'text', text: joinTexts(a.text, b.text) };
  return { kind: 'text', text: String(OF_NUMBERS[rule](Number(a.text), Number(b.text))) };
}

/** The one rule for variations: a term that a variation does not touch gives its nominal content to it. */
export function combineFamilies(terms: readonly Family[], name: string): MetaEntry[] {
  const variations = new Set(terms.flatMap((family) => [...family.variations.keys()]));
  return [undefined, ...variations].flatMap((variation) => {
    const parts = terms.flatMap((term) => (variation && term.variations.get(variation)) || term.nominal || []);
    if (parts.length === 0) return [];
    const rule = declaredRule(parts[0]) ?? 'sum';
    const object = parts.map((entry) => entry.object).reduce((total, part) => combineObjects(rule, total, part, name));
    return { ...parts[0], object, ...(variation !== undefined && { variation }) };
  });
}

export function areEqual([first, ...others]: readonly Family[]): boolean {
  const contents = (family: Family): unknown[] =>
    entriesOf(family).map(({ variation, object }) => [
      variation,
      object.kind === 'text' ? object.text : [...toDense(object).sumw],
    ]);
  return others.every((other) => isDeepStrictEqual(contents(other), contents(first)));
}

export function undeclaredSumWarning(path: string): string {
  return (
    `The result "${path}" is added up, although its plugin does not say that it is a sum. If it is, put it with ` +
    '{ weighted: true } or { weighted: false }. A ratio or an efficiency is made from its parts, with sink.derive.'
  );
}
