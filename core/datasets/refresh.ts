import type { Config } from '../config/config.js';
import { ConfigError } from '../errors.js';
import type { Logger } from '../logger.js';
import type { RunResults, SampleResults } from '../output/run-results.js';
import { checkPlan } from './check-plan.js';
import { planSamples, type PlannedSample } from './plan-samples.js';
import { manifestProvenance } from './provenance.js';
import { describe, runsOf } from './resolve-samples.js';
import type { SampleDescription } from './sample.js';

function selectionOf({ dtype, cuts = [], weight }: Omit<SampleDescription, 'files' | 'friends'>): string {
  const texts = [dtype, ...cuts.flatMap(({ condition, inPlaceOf }) => [condition.text, inPlaceOf]), weight?.text];
  return texts.join(';').replace(/\s+/g, '');
}

async function refreshed(stored: SampleResults, planned: PlannedSample): Promise<SampleResults> {
  const { sample } = stored;
  if (selectionOf(sample) !== selectionOf(planned)) {
    throw new ConfigError(`The dtype, cut or weight of ${sample.name} has changed since the run.`, {
      place: planned.dataset.place,
      hint: 'Run it again.',
    });
  }
  const { fileCount, entryRange, countedWeight, runs: storedRuns } = sample.dataset ?? {};
  const branch = planned.fields.sum_weights_branch;
  const runs = branch === undefined || branch === storedRuns?.branch ? storedRuns : await runsOf(planned, sample.files);
  return {
    ...stored,
    sample: {
      ...sample,
      ...describe(planned),
      dataset: { ...planned.dataset, fileCount, entryRange, countedWeight, runs },
    },
  };
}

/**
 * Stored results with the cross-sections, luminosities, groups, labels and colours that the manifest has now, in its
 * order and for its query. Event files are opened only if `sumWeightsBranch` is new.
 */
export async function withCurrentSamples(results: RunResults, config: Config, logger: Logger): Promise<RunResults> {
  if (!config.has('datasetManifest') || results.samples.some(({ sample }) => !sample.dataset)) return results;
  const plan = planSamples(config, logger);
  const stored = new Map(results.samples.map((one) => [one.sample.name, one]));
  const chosen = plan.chosen.filter(({ name }) => stored.has(name));
  const notRun = plan.chosen.filter(({ name }) => !stored.has(name)).map(({ name }) => name);
  const gone = [...stored.keys()].filter((name) => !plan.all.some((sample) => sample.name === name));
  if (chosen.length === 0) {
    throw new ConfigError('The stored results hold none of the samples that the config chooses.', {
      place: config.placeOf('datasetManifest'),
      hint: `They hold: ${[...stored.keys()].join(', ')}.`,
    });
  }
  checkPlan({ ...plan, chosen }, logger);
  const warnings = [
    ...(notRun.length > 0
      ? [`These samples are missing, because they were not part of the run: ${notRun.join(', ')}.`]
      : []),
    ...(gone.length > 0
      ? [`These samples are left out, because the manifest no longer has them: ${gone.join(', ')}.`]
      : []),
  ];
  for (const warning of warnings) logger.warn(warning);
  const samples: SampleResults[] = [];
  for (const planned of chosen) samples.push(await refreshed(stored.get(planned.name) as SampleResults, planned));
  const provenance = {
    ...results.provenance,
    ...manifestProvenance(
      samples.map(({ sample }) => sample),
      config,
    ),
  };
  return { samples, provenance, warnings: [...results.warnings, ...warnings] };
}
