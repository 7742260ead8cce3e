import { resolve } from 'node:path';
import type { Config } from '../config/config.js';
import { flag, integer, text } from '../config/schema.js';
import { ConfigError, formatPlace } from '../errors.js';
import type { Logger } from '../logger.js';
import { checkPlan } from './check-plan.js';
import { dasFiles } from './das.js';
import { definedFields, typedValue, type Dataset, type Manifest } from './dataset.js';
import { findFiles, namesFiles } from './find-files.js';
import { resolveFriends } from './friends.js';
import { planSamples, type PlannedSample } from './plan-samples.js';
import { checkSamplePatterns } from './query.js';
import { readRunsTotals } from './runs-tree.js';
import type { DatasetFacts, FriendDescription, SampleDescription } from './sample.js';
import { friendSettings, manifestOnlySettings, plainSettings, selectionSettings } from './settings.js';

export { sampleSettings } from './settings.js';

/** Main keys that RDFAnalyzerCore's job configs use to describe their sample. */
const DESCRIBING_KEYS = ['year', 'era', 'process', 'group', 'sample_type', 'stitch_id'];

/** The samples to run, with their files found. Call it after `config.validate`. */
export async function resolveSamples(config: Config, logger: Logger): Promise<SampleDescription[]> {
  return config.has('datasetManifest') ? resolveManifest(config, logger) : [await resolvePlain(config, logger)];
}

function friendsOf(
  config: Config,
  sample: SampleDescription,
  dataset: Dataset | undefined,
  logger: Logger,
): Promise<FriendDescription[]> {
  const { friendConfig, friendTreeConfig } = config.forSample(sample).read(friendSettings);
  return resolveFriends([...(dataset?.friends ?? []), ...friendConfig, ...friendTreeConfig], logger);
}

function keepsMissingFiles(config: Config): boolean {
  return config.get('skipBadFiles', flag().default(false));
}

async function resolvePlain(config: Config, logger: Logger): Promise<SampleDescription> {
  const { type, dtype: givenDtype, ...spec } = config.read(plainSettings);
  const { sample: names, maxFilesPerSample } = config.read(selectionSettings);
  const place = config.placeOf('fileList');
  if (!namesFiles({ ...spec, place }))
    throw new ConfigError('The config names no input.', { place, hint: 'Set fileList, directory or datasetManifest.' });
  for (const key of Object.keys(manifestOnlySettings).filter((one) => config.has(one))) {
    logger.warn(`${formatPlace(config.placeOf(key))}: ${key} has no effect without datasetManifest.`);
  }
  if (names && names.length > 1)
    throw new ConfigError('Without datasetManifest, sample is one name.', { place: names[1].place });
  const own = (key: string): string | undefined => {
    const value = config.get(key);
    return typeof value === 'string' && value !== '' ? value : undefined;
  };
  const described = Object.fromEntries(DESCRIBING_KEYS.map((key) => [key, own(key)]));
  const { sample_type, stitch_id, process, group } = described;
  const name =
    names?.[0]?.value ?? own('name') ?? sample_type ?? stitch_id ?? type ?? givenDtype ?? process ?? group ?? 'unknown';
  const fields = definedFields(
    Object.fromEntries(Object.entries({ ...described, type }).map(([key, value]) => [key, value && typedValue(value)])),
  );
  const dtype = givenDtype ?? (type?.toLowerCase() === 'data' ? 'data' : 'mc');
  const files = await findFiles({ ...spec, place }, { logger, keepMissing: keepsMissingFiles(config) });
  const sample = { name, dtype, files: files.slice(0, maxFilesPerSample), friends: [], fields } as const;
  checkSamplePatterns(config, [sample], logger);
  return {
    ...sample,
    friends: limitFriends(await friendsOf(config, sample, undefined, logger), files.length, maxFilesPerSample),
  };
}

/** A friend that is matched by position, with a file for each of the sample's, is cut short with the sample. */
function limitFriends(friends: FriendDescription[], fileCount: number, limit: number | undefined): FriendDescription[] {
  return friends.map((friend) =>
    friend.indexBranches.length === 0 && friend.files.length === fileCount
      ? { ...friend, files: friend.files.slice(0, limit) }
      : friend,
  );
}

/** All of a dataset's files. */
export async function filesOfDataset(
  dataset: Dataset,
  manifest: Manifest,
  config: Config,
  logger: Logger,
): Promise<string[]> {
  const { name, das, place } = dataset;
  if (namesFiles(dataset)) return findFiles(dataset, { logger, keepMissing: keepsMissingFiles(config) });
  if (das.length === 0)
    throw new ConfigError(`The dataset ${name} has no files.`, { place, hint: 'Give it files, directory or das.' });
  if (manifest.whitelist?.length || manifest.blacklist?.length) {
    logger.info('The site whitelist and blacklist are not applied: the redirector (dasRedirector) chooses the site.');
  }
  const { dasCache, dasRedirector: redirector } = config.read({
    dasCache: manifestOnlySettings.dasCache,
    dasRedirector: manifestOnlySettings.dasRedirector,
  });
  const options = { cacheFolder: dasCache ?? manifest.dasCache ?? resolve('.cache/das'), redirector, logger };
  const found: string[][] = [];
  for (const dasName of das) found.push(await dasFiles(dasName, place, options));
  return [...new Set(found.flat())];
}

async function resolveManifest(config: Config, logger: Logger): Promise<SampleDescription[]> {
  for (const key of ['fileList', 'directory', 'dtype'].filter((one) => config.has(one))) {
    throw new ConfigError(`${key} cannot be used together with datasetManifest.`, {
      place: config.placeOf(key),
      hint:
        key === 'dtype'
          ? 'To choose datasets, write datasetQuery=dtype:mc.'
          : 'Remove one. On the command line, "datasetManifest=" takes that key away.',
    });
  }
  const plan = planSamples(config, logger);
  checkPlan(plan, logger);
  checkSamplePatterns(config, plan.all, logger);
  const { maxFilesPerSample } = config.read(selectionSettings);
  const [first, last] = ['firstEntry', 'lastEntry'].map((key) => config.get(key, integer().optional()));
  const entryRange = first || last !== undefined ? { first: first ?? 0, last } : undefined;
  const countedWeight = config.get('counterWeightBranch', text().optional());
  // The parts of a split dataset share their files.
  const inputs = new Map<Dataset, { files: string[]; fileCount: number; runs: DatasetFacts['runs'] }>();
  const samples: SampleDescription[] = [];
  for (const planned of plan.chosen) {
    const { source } = planned;
    let input = inputs.get(source);
    if (!input) {
      const all = await filesOfDataset(source, plan.manifest, config, logger);
      const files = all.slice(0, maxFilesPerSample);
      inputs.set(source, (input = { files, fileCount: all.length, runs: await runsOf(planned, files) }));
    }
    const { files, fileCount, runs } = input;
    const { split } = source;
    const filesPerJob = !split ? undefined : split < 0 ? -split : Math.ceil(files.length / split);
    const sample = {
      ...describe(planned),
      files,
      friends: [],
      filesPerJob,
      dataset: { ...planned.dataset, fileCount, entryRange, countedWeight, runs },
    };
    samples.push({
      ...sample,
      friends: limitFriends(await friendsOf(config, sample, source, logger), fileCount, maxFilesPerSample),
    });
  }
  return samples;
}

/** The part of a planned sample that is plain data. */
export function describe({
  name,
  dtype,
  fields,
  treeName,
  aliases,
  cuts,
  runRange,
  weight,
}: PlannedSample): Omit<SampleDescription, 'files' | 'friends'> {
  return { name, dtype, fields, treeName, aliases, cuts, runRange, weight };
}

/** Read before the event loop, so that a wrong name costs no run. */
export async function runsOf(
  { dtype, fields, dataset }: PlannedSample,
  files: readonly string[],
): Promise<DatasetFacts['runs']> {
  if (dtype === 'data' || !dataset.isNormalized) return undefined;
  const branch = fields.sum_weights_branch?.toString();
  // With sum_weights the tree is needed only if part of the sample goes unread, so it need not be there.
  const isNeeded = fields.sum_weights === undefined;
  if (!isNeeded && branch === undefined) return undefined;
  try {
    return { branch, byFile: await readRunsTotals(files, branch, dataset.place) };
  } catch (error) {
    if (isNeeded || !(error instanceof ConfigError)) throw error;
    return undefined;
  }
}
