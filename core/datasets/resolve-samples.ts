import { resolve } from 'node:path';
import type { Config } from '../config/config.js';
import { flag, text } from '../config/schema.js';
import { ConfigError, formatPlace } from '../errors.js';
import type { Logger } from '../logger.js';
import { checkPlan } from './check-plan.js';
import { dasFiles, type DasUse } from './das.js';
import { definedFields, typedValue, type Dataset, type Manifest } from './dataset.js';
import { findFiles, namesFiles } from './find-files.js';
import { resolveFriends } from './friends.js';
import { planSamples, type PlannedSample, type SamplePlan } from './plan-samples.js';
import { checkSamplePatterns } from './query.js';
import type { FriendDescription, SampleDescription } from './sample.js';
import { friendSettings, manifestOnlySettings, plainSettings, selectionSettings } from './settings.js';

export { sampleSettings } from './settings.js';

/** Main keys that RDFAnalyzerCore's job configs use to describe their sample. */
const DESCRIBING_KEYS = ['year', 'era', 'process', 'group', 'sample_type', 'stitch_id'];

/** The samples to run, with their files found. Call it after `config.validate`. */
export async function resolveSamples(
  config: Config,
  logger: Logger,
  use: DasUse = 'keep',
): Promise<SampleDescription[]> {
  return config.has('datasetManifest') ? resolveManifest(config, logger, use) : [await resolvePlain(config, logger)];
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
  const { type, dtype: givenDtype, primaryDataset, ...spec } = config.read(plainSettings);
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
    Object.fromEntries(
      Object.entries({ ...described, type, primaryDataset }).map(([key, value]) => [key, value && typedValue(value)]),
    ),
  );
  const isOfData = primaryDataset !== undefined && ![primaryDataset, type ?? ''].some((word) => /^mc(_|$)/i.test(word));
  const dtype = givenDtype ?? (type?.toLowerCase() === 'data' || isOfData ? 'data' : 'mc');
  if (isOfData && !givenDtype)
    logger.info(`primaryDataset=${primaryDataset} makes the sample data. For simulation, add dtype=mc.`);
  const files = await findFiles({ ...spec, place }, { logger, keepMissing: keepsMissingFiles(config) });
  const sample = {
    name,
    dtype,
    ...limitFiles(files, maxFilesPerSample),
    friends: [],
    fields,
    ...(primaryDataset && { aliases: [primaryDataset] }),
  } as const;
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
  use: DasUse = 'keep',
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
  const options = { cacheFolder: dasCache ?? manifest.dasCache ?? resolve('.cache/das'), redirector, logger, use };
  const found: string[][] = [];
  for (const dasName of das) found.push(await dasFiles(dasName, place, options));
  return [...new Set(found.flat())];
}

async function resolveManifest(config: Config, logger: Logger, use: DasUse): Promise<SampleDescription[]> {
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
  return withFiles(plan, config, logger, use);
}

/** The chosen samples of a plan, with their files found. */
export async function withFiles(
  plan: SamplePlan,
  config: Config,
  logger: Logger,
  use: DasUse,
): Promise<SampleDescription[]> {
  const { maxFilesPerSample } = config.read(selectionSettings);
  const countedWeight = config.get('counterWeightBranch', text().optional());
  // The parts of a split dataset share their files.
  const found = new Map<Dataset, string[]>();
  const samples: SampleDescription[] = [];
  for (const planned of plan.chosen) {
    const { source, dataset } = planned;
    if (!found.has(source)) found.set(source, await filesOfDataset(source, plan.manifest, config, logger, use));
    const all = found.get(source)!;
    const limited = limitFiles(all, maxFilesPerSample);
    const { split } = source;
    const filesPerJob = !split ? undefined : split < 0 ? -split : Math.ceil(limited.files.length / split);
    const sample = {
      ...describe(planned),
      ...limited,
      friends: [],
      filesPerJob,
      dataset: { ...dataset, countedWeight },
    };
    const friends = await friendsOf(config, sample, source, logger);
    samples.push({ ...sample, friends: limitFriends(friends, all.length, maxFilesPerSample) });
  }
  return samples;
}

function limitFiles(all: readonly string[], limit = Infinity): Pick<SampleDescription, 'files' | 'furtherFiles'> {
  return all.length > limit ? { files: all.slice(0, limit), furtherFiles: all.slice(limit) } : { files: all };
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
