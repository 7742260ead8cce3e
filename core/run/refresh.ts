// Stored results as today's config describes them, with a warning wherever it asks for more than they hold.
import type { Analysis } from '../analysis/analysis.js';
import { decidingKeys, fingerprintOf, ownKeyDigests, sampleDigests } from '../analysis/fingerprint.js';
import type { Config } from '../config/config.js';
import { compacted } from '../config/trace.js';
import { checkPlan } from '../datasets/check-plan.js';
import { factsOf } from '../datasets/file-facts.js';
import { planSamples, type PlannedSample, type SamplePlan } from '../datasets/plan-samples.js';
import { manifestProvenance } from '../datasets/provenance.js';
import { describe, resolveSamples, withFiles } from '../datasets/resolve-samples.js';
import type { SampleDescription } from '../datasets/sample.js';
import { BadFileError, ConfigError, EventloomError } from '../errors.js';
import { withInput } from '../io/open-input.js';
import { SILENT, type Logger } from '../logger.js';
import { arrangementOf } from '../results/assemble.js';
import { shareRead, type Coverage } from '../results/coverage.js';
import { recordedDifferences, uncheckedInFirstRelease } from '../results/first-release.js';
import { analysisDifferences, CODE_KEY, sampleDifferences, SCRIPT_KEY } from '../results/identity.js';
import type { RunResults, SampleResults } from '../results/results.js';
import { changeOfFiles } from './changed-files.js';
import { provenanceOf } from './provenance.js';
import { mapSome } from './survey.js';

function selectionOf({ dtype, cuts = [], weight }: Omit<SampleDescription, 'files' | 'friends'>): string {
  const texts = [dtype, ...cuts.flatMap(({ condition, inPlaceOf }) => [condition.text, inPlaceOf]), weight?.text];
  return compacted(texts.join(';'));
}

/** Plots are often made where the event files are not. */
async function ifAtHand(find: () => Promise<SampleDescription[]>): Promise<SampleDescription | undefined> {
  try {
    return (await find())[0];
  } catch (error) {
    if (error instanceof EventloomError) return undefined;
    throw error;
  }
}

/** Opens the files again only if their sums of weights are wanted from another place. */
async function withSumsFor(sample: SampleDescription, coverage: Coverage): Promise<Coverage> {
  const source = sample.dataset?.isNormalized && sample.dtype === 'mc' ? sample.fields.sum_weights_branch : undefined;
  const files = await mapSome(coverage.files, async (file) => {
    if (source === undefined || file.generated?.source === source || shareRead(file) === 0) return file;
    const facts = await withInput(file.location, (input) => factsOf(input, file.location, sample, '')).catch(
      (error: unknown) => {
        if (!(error instanceof BadFileError)) throw error;
      },
    );
    return { ...file, generated: facts?.uuid === (file.uuid ?? facts?.uuid) ? facts?.generated : undefined };
  });
  return { ...coverage, files };
}

function chosenIn(plan: SamplePlan, { samples }: RunResults, config: Config, logger: Logger): PlannedSample[] {
  const stored = samples.map(({ sample }) => sample.name);
  const chosen = plan.chosen.filter(({ name }) => stored.includes(name));
  if (chosen.length === 0) {
    throw new ConfigError('The stored results hold none of the samples that the config chooses.', {
      place: config.placeOf('datasetManifest'),
      hint: `They hold: ${stored.join(', ')}.`,
    });
  }
  checkPlan({ ...plan, chosen }, logger);
  const notRun = plan.chosen.filter(({ name }) => !stored.includes(name)).map(({ name }) => name);
  const gone = stored.filter((name) => !plan.all.some((sample) => sample.name === name));
  if (notRun.length > 0)
    logger.warn(`These samples are missing, because they were not part of the run: ${notRun.join(', ')}.`);
  if (gone.length > 0)
    logger.warn(`These samples are left out, because the manifest no longer has them: ${gone.join(', ')}.`);
  return chosen;
}

/** A sample's stored results; the same as they would be described now; and the sample with its files, if they are at hand. */
type Pair = readonly [stored: SampleResults, current: SampleResults, found: SampleDescription | undefined];

async function pairsOf(results: RunResults, config: Config, logger: Logger): Promise<Pair[]> {
  const [first] = results.samples;
  if (!config.has('datasetManifest') || !first.sample.dataset) {
    const isPlain = !config.has('datasetManifest') && !first.sample.dataset;
    const found = isPlain ? await ifAtHand(() => resolveSamples(config, SILENT, 'recall')) : undefined;
    return results.samples.map((stored) => [stored, stored, found]);
  }
  const plan = planSamples(config, logger);
  const pairs: Pair[] = [];
  for (const planned of chosenIn(plan, results, config, logger)) {
    const stored = results.samples.find(({ sample }) => sample.name === planned.name)!;
    if (selectionOf(stored.sample) !== selectionOf(planned)) {
      throw new ConfigError(`The dtype, cut or weight of ${planned.name} has changed since the run.`, {
        place: planned.dataset.place,
        hint: 'Run it again.',
      });
    }
    const dataset = { ...planned.dataset, countedWeight: stored.sample.dataset?.countedWeight };
    const sample = { ...stored.sample, ...describe(planned), dataset };
    const found = await ifAtHand(() => withFiles({ ...plan, chosen: [planned] }, config, SILENT, 'recall'));
    pairs.push([stored, { ...stored, sample, coverage: await withSumsFor(sample, stored.coverage) }, found]);
  }
  return pairs;
}

async function changesOfAnalysis(
  pairs: readonly Pair[],
  analysis: Analysis,
  file: string,
  logger: Logger,
): Promise<string[]> {
  const fingerprint = await fingerprintOf(analysis);
  const changes = pairs.flatMap(([{ sample, identity }, { sample: current }, found]) => {
    if (!identity) return [];
    // What a script added can't be told from its config.
    const ofScript = identity.parts.some(({ key }) => key === SCRIPT_KEY) ? [SCRIPT_KEY, CODE_KEY] : [];
    const parts = [
      ...fingerprint.parts.filter(({ key }) => !ofScript.includes(key)),
      ...identity.parts.filter(({ key }) => ofScript.includes(key)),
    ];
    const ownKeys = ownKeyDigests(analysis, Object.keys(identity.ownKeys));
    const described = sample.dataset ? current : found;
    const now = {
      ...fingerprint,
      parts,
      ownKeys,
      ofSample: described ? sampleDigests(described, Object.keys(identity.ofSample)) : {},
    };
    if (identity.labels !== now.labels)
      logger.info(`The labels of axes are still those in ${file}. plotConfig can replace them.`);
    return [...analysisDifferences(identity, now, sample, current), ...sampleDifferences(identity, now, sample)];
  });
  return [...new Set(changes)];
}

/** With the cross-sections, luminosities, groups, labels and colours that the manifest has now, and for its query. */
export async function refreshResults(
  results: RunResults,
  analysis: Analysis,
  file: string,
  logger: Logger,
): Promise<RunResults> {
  const { config } = analysis;
  const pairs = await pairsOf(results, config, logger);
  const now = await provenanceOf(config, []);
  const changes = await changesOfAnalysis(pairs, analysis, file, logger);
  if (pairs.some(([{ identity }]) => !identity)) {
    const current = { ...now, 'code.hash': analysis.codeHashes().join('\n') };
    const recorded = recordedDifferences(results.provenance, current, decidingKeys(analysis));
    logger.info(uncheckedInFirstRelease(file, recorded !== undefined));
    changes.push(...(recorded ?? []));
  }
  if (changes.length > 0) {
    logger.warn(`${file} does not reflect the change of ${changes.join(' and ')}. Only "eventloom run" applies it.`);
  }
  const samples: SampleResults[] = [];
  for (const [stored, current, found] of pairs) {
    const change = found && (await changeOfFiles(stored, found));
    const name = stored.sample.dataset?.name ?? 'the input';
    if (!found)
      logger.info(`Some event files are not at hand, so it could not be checked that they are still those of ${file}.`);
    if (change)
      logger.warn(
        `Since ${file} was made, ${name} has ${change}. It is drawn as it was. Only "eventloom run" reads the files.`,
      );
    // A sum of weights belongs to the files that it was given for.
    const sum = stored.sample.fields.sum_weights;
    const others = Object.fromEntries(Object.entries(current.sample.fields).filter(([key]) => key !== 'sum_weights'));
    samples.push(
      change
        ? { ...current, sample: { ...current.sample, fields: sum ? { ...others, sum_weights: sum } : others } }
        : current,
    );
  }
  const ofManifest = samples[0].sample.dataset
    ? manifestProvenance(
        samples.map(({ sample }) => sample),
        config,
      )
    : {};
  if (ofManifest['dataset_manifest.hash'] !== results.provenance['dataset_manifest.hash']) {
    logger.info(`The manifest has changed. The sums in ${file} itself stay as the run scaled them.`);
  }
  const changed = Object.entries(now).filter(
    ([key, value]) => !/^(filelist|dataset_manifest)\./.test(key) && value !== results.provenance[key],
  );
  const provenance = {
    ...results.provenance,
    ...ofManifest,
    ...Object.fromEntries(changed.map(([key, value]) => [`plot.${key}`, value])),
  };
  return { ...results, ...arrangementOf(config), samples, provenance };
}
