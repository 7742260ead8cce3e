import { Config } from '../../../core/config/config.js';
import { planSamples } from '../../../core/datasets/plan-samples.js';
import { resolveSamples, sampleSettings } from '../../../core/datasets/resolve-samples.js';
import { arrangementOf } from '../../../core/results/assemble.js';
import { load, recordingLogger } from '../config/support.js';

function configOf(files, overrides) {
  return load({ 'main.yaml': `datasetManifest: ${Object.keys(files)[0]}`, ...files }, ...overrides);
}

/** The plan for the manifest that is the first of `files`. A `main.yaml` among them is the config. */
export function plan(files, ...overrides) {
  return planSamples(configOf(files, overrides), recordingLogger());
}

export async function resolved(files, ...overrides) {
  const [config, logger] = [configOf(files, overrides), recordingLogger()];
  config.validate([sampleSettings], logger);
  const samples = await resolveSamples(config, logger);
  const inFolder = (paths) => paths.map((path) => path.replace(config.path.replace('main.yaml', ''), ''));
  return { samples, config, inFolder, ...logger, files: samples.map((one) => inFolder(one.files)) };
}

export const namesOf = (samples) => samples.map(({ name }) => name);

/** A histogram with these contents, each from one fill. `binLabels` has a list for each axis. */
export function histogram(values, ...binLabels) {
  const axisOf = (bins, labels) => ({
    label: '',
    bins,
    lower: -0.5,
    upper: bins - 0.5,
    ...(labels && { binLabels: labels }),
  });
  const axes = binLabels.length > 0 ? binLabels.map((one) => axisOf(one.length, one)) : [axisOf(values.length)];
  const padded = (row) => [0, ...row, 0];
  const edge = padded(Array(axes[0].bins).fill(0));
  const sumw = Float64Array.from(axes.length === 1 ? padded(values) : [edge, ...values.map(padded), edge].flat());
  return { kind: 'histogram', title: '', axes, entries: values.length, sumw, sumw2: sumw.map((w) => w * w) };
}

export const booked = (name, values, { region, variation } = {}) => ({
  path: region ? `${region}/${name}` : name,
  object: histogram(values),
  weighted: true,
  variation,
  booked: { name, region },
});

/** What a run would give: `entries` has those of each sample, by name. */
export function resultsOf(samples, entries, config = Config.fromObject({})) {
  return {
    ...arrangementOf(config),
    samples: samples.map((sample) => {
      const coverage = { files: sample.files.map((location) => ({ location, read: 'all' })), events: 3 };
      return { sample, entries: entries[sample.name] ?? [], derivations: [], coverage };
    }),
    provenance: {},
    warnings: [],
  };
}
