// A ratio can't be added up. It is stored as its parts, and computed after the last sum.
import { ConfigError, suggestName } from '../errors.js';
import { checkSameAxes, toDense } from '../hist/arithmetic.js';
import type { Histogram } from '../hist/histogram.js';
import { familiesOf, firstOf, type Family } from './combine.js';
import { declaredRule, type MetaEntry } from './entry.js';

/** A quotient of two histograms, bin by bin, and 0 where the denominator is. */
export interface Quotient {
  /**
   * It decides the uncertainty. The parts of a `ratio` are independent, the numerator of an `efficiency` is part of
   * its denominator, and a `mean` gets none.
   */
  readonly as: 'ratio' | 'efficiency' | 'mean';
  /** The paths that the parts were put at. */
  readonly numerator: string;
  readonly denominator: string;
}

export interface Derivation extends Quotient {
  readonly path: string;
}

/** Times the square of the denominator, from the quotient and the variances of the parts. */
const VARIANCES: Readonly<Record<Quotient['as'], (value: number, above: number, below: number) => number>> = {
  ratio: (value, above, below) => above + value * value * below,
  efficiency: (value, above, below) => Math.abs((1 - 2 * value) * above + value * value * below),
  mean: () => 0,
};

function divide({ as, path }: Derivation, numerator: Histogram, denominator: Histogram): Histogram {
  checkSameAxes(numerator.axes, denominator.axes, path);
  const [above, below] = [numerator, denominator].map(toDense);
  const sumw = below.sumw.map((total, cell) => (total === 0 ? 0 : above.sumw[cell] / total));
  const sumw2 = below.sumw.map((total, cell) =>
    total === 0 ? 0 : VARIANCES[as](sumw[cell], above.sumw2[cell], below.sumw2[cell]) / total ** 2,
  );
  return { kind: 'histogram', title: path, axes: above.axes, entries: below.entries, sumw, sumw2 };
}

export function checkDerivations(entries: readonly MetaEntry[], derivations: readonly Derivation[]): void {
  const families = derivations.length > 0 ? familiesOf(entries) : new Map<string, Family>();
  for (const { path, as, numerator, denominator } of derivations) {
    const refuse = (reason: string, hint?: string): never => {
      throw new ConfigError(`"${path}" can't be derived: ${reason}.`, { hint });
    };
    if (!Object.hasOwn(VARIANCES, as)) refuse(`there is no "${as}"`, suggestName(String(as), Object.keys(VARIANCES)));
    for (const part of [numerator, denominator]) {
      const family =
        families.get(part) ?? refuse(`nothing was put at "${part}"`, suggestName(String(part), families.keys()));
      const entry = firstOf(family);
      if (entry.object.kind === 'histogram' && declaredRule(entry) === 'sum' && !entry.perSample) continue;
      refuse(`"${part}" is no sum`, 'Put a histogram there, with { weighted: true } or { weighted: false }.');
    }
  }
}

/** The entries, followed by each quotient in every variation that changes one of its parts. */
export function withDerived(entries: readonly MetaEntry[], derivations: readonly Derivation[]): readonly MetaEntry[] {
  if (derivations.length === 0) return entries;
  const families = familiesOf(entries);
  const derived = [...new Map(derivations.map((one) => [one.path, one])).values()].flatMap((derivation) => {
    const parts = [derivation.numerator, derivation.denominator].flatMap((path) => families.get(path) ?? []);
    const variations = new Set(parts.flatMap((part) => [...part.variations.keys()]));
    return [undefined, ...variations].flatMap((variation): MetaEntry[] => {
      const [above, below] = parts.map(
        (part) => ((variation && part.variations.get(variation)) || part.nominal)?.object,
      );
      if (above?.kind !== 'histogram' || below?.kind !== 'histogram') return [];
      return [{ path: derivation.path, variation, object: divide(derivation, above, below) }];
    });
  });
  return [...entries, ...derived];
}
