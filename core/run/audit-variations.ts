import type { Config } from '../config/config.js';
import { formatPlace, suggestName } from '../errors.js';
import type { SampleFrame } from '../frame/sample-frame.js';
import { isKeyword, matchesVariation, variationSettings } from '../frame/variation-choice.js';
import { listSome } from '../wording.js';

const MOST_LISTED = 4;

const namesIn = (sets: readonly ReadonlySet<string>[]): string[] => [...new Set(sets.flatMap((set) => [...set]))];

function unmatchedPatterns(frames: readonly SampleFrame[], config: Config): string[] {
  const known = namesIn(frames.map((frame) => frame.declaredVariations));
  const stems = new Set(known.map((name) => name.replace(/(Up|Down)$/, '')));
  const ofRun = Object.values(config.read(variationSettings)).flatMap((patterns) => patterns ?? []);
  return [...ofRun, ...frames.flatMap((frame) => frame.variationPatterns)]
    .filter((pattern) => !isKeyword(pattern) && !known.some((name) => matchesVariation(pattern, name)))
    .map(({ value, place }) =>
      [place && `${formatPlace(place)}:`, `"${value}" matches no variation.`, suggestName(value, stems)]
        .filter(Boolean)
        .join(' '),
    );
}

/** Most often, the selection uses `Jet` where the corrected collection was meant. */
function idleVariations(frames: readonly SampleFrame[]): string[] {
  const reached = new Set(namesIn(frames.map((frame) => frame.reachedVariations)));
  const idle = namesIn(frames.map((frame) => frame.activeVariations)).filter((name) => !reached.has(name));
  if (idle.length === 0) return [];
  const listed = listSome(idle, MOST_LISTED);
  return [
    `No result depends on the variation${idle.length > 1 ? 's' : ''} ${listed}. Is the varied column the one that is used?`,
  ];
}

/** Warnings about the variations of a run's samples, taken together. */
export function auditVariations(frames: readonly SampleFrame[], config: Config): string[] {
  return [...unmatchedPatterns(frames, config), ...idleVariations(frames)];
}
