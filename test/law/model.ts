// What a scenario must give, by plain loops over its events.
import { eventsIn, sumOfWeights, total } from './scenario.js';

export const VARIATIONS = ['idUp', 'idDown', 'scaleUp', 'scaleDown', 'shiftUp', 'shiftDown', 'tuneUp'];
const SHIFTS = { shiftUp: 0.25, shiftDown: -0.25 };
const ID_CHANGES = { idUp: 0.25, idDown: -0.25 };

/** The scaled weight and the x of each event of a dataset. */
function weighed(dataset, variation, keepRate) {
  const { isData, period, xsec, kfac, files } = dataset;
  const events = eventsIn(files);
  if (isData) return events.map((event) => ({ ...event, weight: 1 }));
  const factor = (period.lumi * xsec * kfac) / sumOfWeights(dataset);
  const rate = keepRate ? total(events, (e) => e.genWeight) / total(events, (e) => e.genWeight * e.theory) : 1;
  const scaleOf = (theory) => ({ scaleUp: theory * rate, scaleDown: keepRate ? 1 : 2 })[variation] ?? 1;
  return events.map(({ x, iso, genWeight, sf, theory }) => ({
    x: x + (SHIFTS[variation] ?? 0),
    iso,
    weight: factor * genWeight * (sf + (ID_CHANGES[variation] ?? 0)) * scaleOf(theory),
  }));
}

/** The selected events of each group. */
export function groupsOf({ datasets, estimated, keepRate }, variation) {
  const groups = {};
  const add = (group, events) => (groups[group] ??= []).push(...events.filter(({ x }) => x >= 0.5));
  for (const dataset of datasets) {
    const { name, group, period, standsFor, isData } = dataset;
    const isReplaced = datasets.some((other) => other.standsFor === name);
    if (variation === 'tuneUp' ? isReplaced : standsFor) continue;
    const [events, isEstimated] = [weighed(dataset, variation, keepRate), estimated.includes(period)];
    if (group !== 'qcd' || !isEstimated)
      add(
        group,
        events.filter(({ iso }) => iso),
      );
    if (!isEstimated || !(isData || group === 'top')) continue;
    const transferred = events.map((event) => ({ ...event, weight: event.weight * (isData ? 0.25 : -0.25) }));
    add(
      'fakes',
      transferred.filter(({ iso }) => !iso),
    );
  }
  return groups;
}

function sumsOf(events, cells) {
  const sums = (power) =>
    cells.map((isIn) =>
      total(
        events.filter(({ x }) => isIn(x)),
        ({ weight }) => weight ** power,
      ),
    );
  return { sumw: sums(1), sumw2: sums(2) };
}

/** From underflow to overflow, by path within the group. */
export function histogramsOf(events) {
  const bins = [-Infinity, 0.75, 1.75, 2.75].map(
    (edge, i, edges) => (x) => x >= edge && x < (edges[i + 1] ?? Infinity),
  );
  const [never, isLow] = [() => false, (x) => x < 1.5];
  return {
    x: sumsOf(events, bins),
    'low/x': sumsOf(
      events.filter(({ x }) => isLow(x)),
      bins,
    ),
    yields: sumsOf(events, [never, () => true, isLow, never]),
  };
}
