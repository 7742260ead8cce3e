import type { InputFile } from './inputs.js';

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
const axis = { bins: 32, lowerBound: 0, upperBound: 256 };

function weightRows(pairs: number): object[] {
  return range(pairs).map((i) => ({
    name: `factor${i}`,
    value: 1,
    up: `1 + ${i + 1} * nJet / 1000`,
    down: `1 - ${i + 1} * nJet / 1000`,
  }));
}

/** Different histograms, each reached by every variation. Half of the variations are shapes and half are weights. */
export function manyHistograms(histograms: number, variations: number): object {
  const pairs = variations / 4;
  return {
    defineConfig: { jets: 'Jet.filter(j => j.pt > 20)' },
    systematicConfig: range(pairs).map((i) => ({
      name: `scale${i}`,
      column: 'Jet_pt',
      up: `Jet_pt * (1 + ${i + 1} / 1000)`,
      down: `Jet_pt * (1 - ${i + 1} / 1000)`,
    })),
    weightConfig: weightRows(pairs),
    histogramConfig: range(histograms).map((i) => ({
      name: `ht${i}`,
      variable: `jets.filter(j => abs(j.eta) < ${1 + i / 32}).sum(j => j.pt)`,
      ...axis,
    })),
  };
}

/** Five histograms of events with two jets, under so many pairs of weight variations. */
export function weighted(pairs: number): object {
  const variables = {
    met: 'MET_pt',
    ht: 'jets.sum(j => j.pt)',
    first: 'jets[0].pt',
    second: 'jets[1].pt',
    all: 'jets.pt',
  };
  return {
    defineConfig: { jets: 'Jet.filter(j => j.pt > 30 && abs(j.eta) < 2.4)' },
    cutflowConfig: [{ name: 'twoJets', cut: 'jets.length >= 2' }],
    weightConfig: [{ name: 'generator', value: 'genWeight' }, ...weightRows(pairs)],
    histogramConfig: Object.entries(variables).map(([name, variable]) => ({ name, variable, ...axis })),
  };
}

/** The files as one sample or as one sample each. Every scale is 1, so both must give the same histogram. */
export function samples(files: readonly InputFile[], split: boolean): object {
  const paths = files.map(({ path }) => path);
  const datasets = (split ? paths.map((path) => [path]) : [paths]).map((files, i) => ({
    name: `sample${i}`,
    group: 'all',
    xsec: 1,
    sum_weights: 1,
    files,
  }));
  return { lumi: 1, datasets };
}

export function overSamples(datasetManifest: string): object {
  return { datasetManifest, histogramConfig: [{ name: 'jetPt', variable: 'Jet_pt', ...axis }] };
}
