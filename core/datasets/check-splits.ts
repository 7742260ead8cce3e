import { formatPlace } from '../errors.js';
import type { SampleResults } from '../output/run-results.js';
import { histogramAt } from './normalisation.js';

export const SPLIT_CUT = 'split';

/** The events that reach the cut of a part, and those that pass it. */
function splitCounts(part: SampleResults): readonly [number, number] | undefined {
  const cutflow = histogramAt(part, 'cutflow');
  const bin = cutflow?.axes[0].binLabels?.indexOf(SPLIT_CUT) ?? -1;
  return cutflow && bin > 0 ? [cutflow.sumw[bin], cutflow.sumw[bin + 1]] : undefined;
}

/** A warning for each dataset whose parts lose events or count them twice. */
export function splitWarnings(samples: readonly SampleResults[]): string[] {
  const parts = samples.filter(({ sample: { dataset } }) => dataset?.partCount && !dataset.estimateSign);
  const datasets = new Map(parts.flatMap(({ sample: { dataset } }) => (dataset ? [[dataset.name, dataset]] : [])));
  return [...datasets.values()].flatMap(({ name, place, partCount }) => {
    const counts = parts.flatMap((part) => (part.sample.dataset?.name === name ? [splitCounts(part) ?? []] : []));
    if (counts.length !== partCount || counts.some(({ length }) => length === 0)) return [];
    const [[whole]] = counts;
    const taken = counts.reduce((sum, [, passed]) => sum + passed, 0);
    if (taken === whole) return [];
    const fault = taken < whole ? 'some are in no part' : 'some count twice';
    return `${formatPlace(place)}: The parts of ${name} in splitConfig take ${taken} of its ${whole} events, so ${fault}.`;
  });
}
