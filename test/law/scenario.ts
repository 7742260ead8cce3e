// A random small analysis: its events, its manifest and its config.

const PERIODS = [
  [{ lumi: 7 }],
  [
    { year: 2017, lumi: 3 },
    { year: 2018, lumi: 5 },
  ],
  [
    { year: 2018, lumi: 2 },
    { year: 2022, era: 'pre', lumi: 3 },
    { year: 2022, era: 'post', lumi: 11 },
  ],
];

export function diceOf(seed) {
  let state = seed * 7919;
  const below = (end) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const more = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((more ^ (more >>> 15)) >>> 0) % end;
  };
  const shuffled = (items) =>
    items
      .map((item) => [below(1e9), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return { below, shuffled, chance: (odds) => below(odds) === 0, pick: (items) => items[below(items.length)] };
}

const times = (count, item) => Array.from({ length: count }, (_, i) => item(i));
export const total = (items, valueOf) => items.reduce((sum, item) => sum + valueOf(item), 0);
export const eventsIn = (files) => files.flatMap(({ events }) => events);

/** Whether these files can be normalised on their own. */
export const haveWeight = (files) =>
  total(eventsIn(files), (e) => e.genWeight) > 0 && total(eventsIn(files), (e) => e.genWeight * e.theory) > 0;

function filesOf(name, { below, chance, pick }, isPreselected) {
  const event = () => ({
    x: below(12) / 4,
    iso: pick([0, 1, 1]),
    genWeight: pick([-1, 0.5, 1, 1, 2]),
    sf: pick([0.75, 1, 1.25]),
    theory: pick([0.5, 1, 2]),
  });
  for (;;) {
    const files = times(2 + below(2), (i) => ({
      path: `${name}_${i}.root`,
      events: times(chance(4) ? 0 : 1 + below(8), event),
      // Events of weight 1 that never reached the file.
      dropped: isPreselected ? below(4) : 0,
    }));
    if (haveWeight(files)) return files;
  }
}

export function scenarioOf(dice) {
  const { below, chance, pick } = dice;
  const [periods, keepRate] = [pick(PERIODS), chance(2)];
  const datasets = periods.flatMap((period, p) => {
    const simulated = (stem, group, more) => {
      const [name, sumFrom] = [`${stem}${p}`, pick(['count', 'runs', 'manifest'])];
      const files = filesOf(name, dice, sumFrom !== 'count' && !keepRate && chance(2));
      return { name, group, period, xsec: 1 + below(9), kfac: pick([1, 1.5]), sumFrom, files, ...more };
    };
    const observed = (name) => ({ name, group: 'obs', isData: true, period, files: filesOf(name, dice) });
    return [
      ...times(1 + below(2), (i) => observed(`run${'AB'[i]}${p}`)),
      simulated('tt', 'top'),
      ...(chance(2) ? [simulated('tw', pick(['top', 'rare']))] : []),
      ...(chance(3) ? [simulated('tuned', 'top', { standsFor: `tt${p}` })] : []),
      simulated('multijet', 'qcd'),
    ];
  });
  const estimated = chance(2) ? [] : chance(2) ? periods : [pick(periods)];
  return { periods, keepRate, datasets, estimated };
}

export function writeEvents(desk, { datasets }, { pick }) {
  let serial = 0;
  for (const { files, isData, sumFrom } of datasets) {
    for (const { path, events, dropped } of files) {
      const names = isData ? ['x', 'iso'] : ['x', 'iso', 'genWeight', 'sf', 'theory'];
      const Events = Object.fromEntries(names.map((name) => [name, events.map((event) => event[name])]));
      // Files with the same bytes would be taken for copies.
      Events.event = events.map(() => serial++);
      const Runs = {
        genEventSumw: [total(events, (e) => e.genWeight) + dropped],
        genEventSumw2: [total(events, (e) => e.genWeight ** 2) + dropped],
        genEventCount: [BigInt(events.length + dropped)],
      };
      desk.write(path, { Events, ...(sumFrom === 'runs' && { Runs }) }, { clusterSize: pick([2, 99]) });
    }
  }
}

export const sumOfWeights = ({ files }) =>
  total(files, ({ events, dropped }) => total(events, (e) => e.genWeight) + dropped);

function manifestOf({ periods, datasets }) {
  const lumis = periods.map(({ year, era = '', lumi }) => [`${year}${era}`, lumi]);
  return {
    ...(periods.length > 1 ? { lumi_by_year: Object.fromEntries(lumis) } : periods[0]),
    datasets: datasets.map((dataset) => {
      const { name, group, period, xsec, kfac, sumFrom, files, standsFor, isData } = dataset;
      return {
        ...{ name, xsec, kfac, year: period.year, era: period.era, files: files.map(({ path }) => path) },
        ...(standsFor ? { variation: 'tuneUp', variation_of: standsFor } : { group }),
        ...(isData && { dtype: 'data' }),
        ...(sumFrom === 'runs' && { sum_weights_branch: 'genEventSumw' }),
        ...(sumFrom === 'manifest' && { sum_weights: dataset.statedSum ?? sumOfWeights(dataset) }),
      };
    }),
  };
}

export function configOf(scenario) {
  const { datasets, estimated, keepRate } = scenario;
  const uses = datasets.filter(({ isData, period }) => isData && estimated.includes(period)).map(({ name }) => name);
  const estimate = { name: 'fakes', subtracts: 'top', replaces: 'qcd', inPlaceOf: 'isolated', cut: 'iso == 0' };
  return {
    datasetManifest: manifestOf(scenario),
    counterWeightBranch: 'genWeight',
    weightConfig: [
      { name: 'generator', value: 'genWeight', sample: 'mc' },
      { name: 'id', value: 'sf', up: 'sf + 0.25', down: 'sf - 0.25', sample: 'mc' },
      { name: 'scale', value: '1', up: 'theory', down: '2', keepRate, sample: 'mc' },
    ],
    systematicConfig: [{ name: 'shift', column: 'x', up: 'x + 0.25', down: 'x - 0.25', sample: 'mc' }],
    cutflowConfig: [
      { name: 'hard', cut: 'x >= 0.5' },
      { name: 'isolated', cut: 'iso == 1' },
    ],
    regionConfig: [{ name: 'low', cut: 'x < 1.5' }],
    histogramConfig: [{ name: 'x', variable: 'x', bins: 2, lowerBound: 0.75, upperBound: 2.75 }],
    ...(uses.length > 0 && { dataDrivenConfig: [{ ...estimate, uses, weight: 0.25 }] }),
  };
}
