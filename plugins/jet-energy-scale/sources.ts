import { ConfigError, suggestName, type Place } from '../../core/index.js';
import type { CorrectionSet } from '../correction/correction-set.js';

const PLACEHOLDER = '{source}';

/** CMS's independent sources, whose squares add up to that of Total. */
// prettier-ignore
const FULL = [
  'AbsoluteMPFBias', 'AbsoluteScale', 'AbsoluteStat', 'FlavorQCD', 'Fragmentation',
  'PileUpDataMC', 'PileUpPtBB', 'PileUpPtEC1', 'PileUpPtEC2', 'PileUpPtHF', 'PileUpPtRef',
  'RelativeBal', 'RelativeFSR', 'RelativeJEREC1', 'RelativeJEREC2', 'RelativeJERHF',
  'RelativePtBB', 'RelativePtEC1', 'RelativePtEC2', 'RelativePtHF', 'RelativeSample',
  'RelativeStatEC', 'RelativeStatFSR', 'RelativeStatHF', 'SinglePionECAL', 'SinglePionHCAL', 'TimePtEta',
];

interface Written {
  readonly value: string;
  readonly place: Place;
}

/** The correction name of each source, with the names of sets spelt out. */
export function resolveSources(set: CorrectionSet, pattern: Written, written: readonly Written[]): Map<string, string> {
  const [prefix, suffix, ...more] = pattern.value.split(PLACEHOLDER);
  if (suffix === undefined || more.length > 0) {
    throw new ConfigError(`uncertainty must have ${PLACEHOLDER} in it, once.`, { place: pattern.place });
  }
  const offered = set.names
    .filter((name) => name.startsWith(prefix) && name.endsWith(suffix))
    .map((name) => name.slice(prefix.length, name.length - suffix.length));
  // Fails, and suggests the nearest name.
  if (offered.length === 0) set.get(`${prefix}Total${suffix}`, pattern.place);

  const regrouped = offered.filter((source) => source.startsWith('Regrouped_') && source !== 'Regrouped_Total');
  const sets = new Map([['full', FULL], ...(regrouped.length > 0 ? [['regrouped', regrouped] as const] : [])]);
  const sources = new Map<string, string>();
  for (const { value, place } of written) {
    for (const source of sets.get(value) ?? [value]) {
      if (!offered.includes(source)) {
        const hint = suggestName(source, [...offered, ...sets.keys()]);
        throw new ConfigError(`There is no uncertainty source "${source}" (${prefix}${source}${suffix}).`, {
          place,
          hint,
        });
      }
      if (sources.has(source)) throw new ConfigError(`The source "${source}" is listed twice.`, { place });
      sources.set(source, prefix + source + suffix);
    }
  }
  return sources;
}
