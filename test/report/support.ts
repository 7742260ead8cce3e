import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Config } from '../../core/config/public.js';
import { arrangementOf } from '../../core/results/assemble.js';
import { traitsByName } from '../../core/results/first-release.js';
import { writeReports } from '../../report/index.js';
import { planReports } from '../../report/plan.js';
import { scratch } from '../support/environment.js';

/** Bins of width 1 from 0, unless `axis` says otherwise. By default the values are counts. */
export function histogram(values, { variances = values, flow = [0, 0], ...axis } = {}) {
  const cells = (inner) => Float64Array.from([flow[0], ...inner, flow[1]]);
  const axes = [{ label: 'm [GeV]', bins: values.length, lower: 0, upper: values.length, ...axis }];
  return { kind: 'histogram', title: '', entries: 1, axes, sumw: cells(values), sumw2: cells(variances) };
}

const asObject = (content) => (Array.isArray(content) ? histogram(content) : content);

function withVariations(entry, variations) {
  const varied = Object.entries(variations).map(([variation, one]) => ({ ...entry, variation, object: asObject(one) }));
  return [entry, ...varied];
}

/** The entries of the booked histogram at `name` or `region/name`. */
export function booked(path, content, variations = {}, variables = undefined) {
  const [name, region] = path.split('/').reverse();
  const booking = { name, region, variables: variables ?? [name] };
  return withVariations({ path, object: asObject(content), weighted: true, booked: booking }, variations);
}

/** The entries of a yield or a cutflow, from a map of its bins. */
export function counts(path, bins, variations = {}) {
  const labelled = (one) => histogram(Object.values(one), { binLabels: Object.keys(one) });
  const varied = Object.fromEntries(Object.entries(variations).map(([name, one]) => [name, labelled(one)]));
  const entry = { path, object: labelled(bins), weighted: !/^cutflow(_nminus1)?$/.test(path) };
  return withVariations({ ...entry, ...traitsByName(entry) }, varied);
}

export const regions = (parents) => [
  { path: 'region_parents', role: 'regionParents', object: { kind: 'text', text: JSON.stringify(parents) } },
];

/** A manifest's sample. Simulation is scaled by `xsec`, which is 1 by default. Names that begin with data are data. */
export function sample(name, fields, ...entries) {
  const dtype = name.startsWith('data') ? 'data' : 'mc';
  const dataset = { name, group: name, place: { file: 'samples.yaml', line: 1 }, isNormalized: true };
  const all = { lumi: 1000, ...(dtype === 'mc' && { xsec: 1, sum_weights: 1000 }), ...fields };
  const files = [`${name}.root`];
  return {
    sample: { name, dtype, files, friends: [], fields: all, dataset },
    entries: entries.flat(),
    derivations: [],
    coverage: { files: [{ location: files[0], read: 'all' }], events: 987654 },
  };
}

export const resultsOf = (samples, more = {}) => ({
  samples,
  provenance: {},
  warnings: [],
  regionSums: [],
  layout: 'regions',
  ...more,
});

export function collectingLogger() {
  const messages = [];
  return { messages, info: (message) => messages.push(message), warn: (message) => messages.push(message) };
}

/** Writes the outputs into a new folder, which `${out}` stands for in `keys`. */
export async function report(samples, keys, more = {}) {
  const out = scratch();
  const logger = collectingLogger();
  const summary = await writeReports(resultsOf(samples, more), Config.fromObject({ out, ...keys }), logger, (path) => {
    mkdirSync(dirname(path), { recursive: true });
    return path;
  });
  return { out, summary, messages: logger.messages, read: (path) => readFileSync(join(out, path), 'utf8') };
}

export function planOf(samples, keys) {
  const config = Config.fromObject({ reportFile: 'report.html', ...keys });
  return planReports(resultsOf(samples, arrangementOf(config)), config, collectingLogger());
}

export const textsOf = ({ shapes }) => shapes.map(({ text }) => text ?? '').join('');
