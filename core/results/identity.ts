// Which analysis made it? A fingerprint of all that decides the numbers, in parts, so that it can say what differs.
import { matchesSample, type NamedSample } from '../config/sample-patterns.js';

/** A row, a definition or another value of a key; a module; or the calls of a script. */
export interface Part {
  readonly key: string;
  readonly name?: string;
  readonly digest: string;
  /** What the row's `sample=` says. */
  readonly samples?: readonly string[];
}

/** It holds no path, label or colour, and nothing that decides only how a run is cut, scaled or shown. */
export interface Identity {
  /** The same for all samples of a run. */
  readonly parts: readonly Part[];
  /** Digests of the user's own keys that code has read, by name. */
  readonly ownKeys: Readonly<Record<string, string>>;
  /** Digests of the sample's own cuts, and of those of its fields that anything has read. */
  readonly ofSample: Readonly<Record<string, string>>;
  /** Digests of the cuts as the sample got them, its triggers among them. They are no part of the comparison. */
  readonly cuts?: readonly string[];
  /** A digest of the labels that are stored with the histograms. It is no part of the comparison. */
  readonly labels: string;
}

export const CODE_KEY = 'plugins';
export const SCRIPT_KEY = 'the script';

function byKey(parts: readonly Part[], sample: NamedSample): Map<string, Part[]> {
  const grouped = new Map<string, Part[]>();
  for (const part of parts) {
    if (part.samples && !matchesSample(part.samples, sample)) continue;
    if (!grouped.has(part.key)) grouped.set(part.key, []);
    grouped.get(part.key)!.push(part);
  }
  return grouped;
}

function differingIn(a: Identity['ownKeys'], b: Identity['ownKeys']): string[] {
  return Object.keys(a).filter((name) => Object.hasOwn(b, name) && a[name] !== b[name]);
}

/**
 * Where two analyses differ for a sample, as `cutflowConfig (hard)`. Rows for other samples do not count. `renamed` is
 * the sample as the second analysis has it.
 */
export function analysisDifferences(a: Identity, b: Identity, sample: NamedSample, renamed = sample): string[] {
  const [ours, theirs] = [byKey(a.parts, sample), byKey(b.parts, renamed)];
  const keys = [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((key) => {
    const sides = [ours.get(key) ?? [], theirs.get(key) ?? []];
    const digests = sides.map((side) => side.map(({ digest }) => digest));
    if (digests[0].join() === digests[1].join()) return [];
    const odd = sides.flatMap((side, i) => side.filter(({ digest }) => !digests[1 - i].includes(digest)));
    const names = [...new Set(odd.flatMap(({ name }) => (name && name !== key ? name : [])))];
    return names.length > 0 && names.length <= 3 ? `${key} (${names.join(', ')})` : key;
  });
  return [...keys, ...differingIn(a.ownKeys, b.ownKeys)];
}

/** Where two descriptions of one sample differ, as `the year of top`. */
export function sampleDifferences(a: Identity, b: Identity, { name }: NamedSample): string[] {
  return differingIn(a.ofSample, b.ofSample).map((field) => `the ${field} of ${name}`);
}
