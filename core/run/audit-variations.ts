import type { Config } from '../config/config.js';
import { groupOf, type SampleDescription } from '../datasets/sample.js';
import { formatPlace, suggestName } from '../errors.js';
import { Expression } from '../expr/expression.js';
import type { SampleFrame } from '../frame/sample-frame.js';
import { isKeyword, matchesVariation, variationSettings } from '../frame/variation-choice.js';
import { listSome } from '../wording.js';

const MOST_LISTED = 4;

const stemOf = (variation: string): string => variation.replace(/(Up|Down)$/, '');

const namesIn = (sets: readonly ReadonlySet<string>[]): string[] => [...new Set(sets.flatMap((set) => [...set]))];

function unmatchedPatterns(frames: readonly SampleFrame[], config: Config): string[] {
  const known = namesIn(frames.map((frame) => frame.declaredVariations));
  const stems = new Set(known.map(stemOf));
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

/** A variation that only reweighs what an estimate subtracts is one of its transfer factor, and the data need it too. */
function oneSidedFactors(samples: readonly SampleDescription[], frames: readonly SampleFrame[]): string[] {
  return samples.flatMap((subtracted, i) => {
    const { weight, dataset } = subtracted;
    if (!weight || dataset?.estimateSign !== -1) return [];
    const ofData = frames.filter((_, j) => samples[j].dtype === 'data' && groupOf(samples[j]) === groupOf(subtracted));
    const lacked = frames[i]
      .variationsOf(new Expression(weight.text, weight.place))
      .filter((name) => !frames[i].movingVariations.has(name))
      .filter((name) =>
        ofData.some((frame) => frame.declaredVariations.has(name) && !frame.activeVariations.has(name)),
      );
    if (lacked.length === 0) return [];
    const stems = [...new Set(lacked.map(stemOf))];
    return (
      `${weight.place ? `${formatPlace(weight.place)}: ` : ''}${listSome(stems)} varies the transfer factor of ${groupOf(subtracted)} in what is subtracted, but not in the data. ` +
      `Set dataVariations=${stems.join()}; or, if it is for simulation alone, give its row sample: mc.`
    );
  });
}

/** Warnings about the variations of a run's samples, taken together. */
export function auditVariations(
  samples: readonly SampleDescription[],
  frames: readonly SampleFrame[],
  config: Config,
): string[] {
  if (!samples.some(({ dtype }) => dtype === 'mc')) return [];
  return [...unmatchedPatterns(frames, config), ...idleVariations(frames), ...oneSidedFactors(samples, frames)];
}
