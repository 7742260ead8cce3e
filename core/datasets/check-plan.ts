import { ConfigError, formatPlace, nearestName } from '../errors.js';
import type { Logger } from '../logger.js';
import type { Manifest } from './dataset.js';
import { TOTAL_LUMI, type PlannedSample, type SamplePlan } from './plan-samples.js';
import { groupOf } from './sample.js';

/** Refuses what would make the sums wrong, and warns of what is doubtful. */
export function checkPlan({ manifest, chosen }: SamplePlan, logger: Logger): void {
  const summed = chosen.filter(({ dataset }) => dataset.estimateSign === undefined);
  const firstOfGroup = new Map(summed.toReversed().map((sample) => [groupOf(sample), sample]));
  for (const sample of summed) {
    const first = firstOfGroup.get(groupOf(sample)) ?? sample;
    if (first.dtype === sample.dtype) continue;
    throw new ConfigError(
      `The group "${groupOf(sample)}" mixes data and simulation: ${first.name} and ${sample.name}.`,
      {
        place: sample.dataset.place,
        hint: 'Check their dtype, or give them different groups.',
      },
    );
  }
  for (const sample of chosen) checkScale(sample, manifest, logger);
  const names = manifest.datasets.map(({ name }) => name);
  for (const { name, place, fields } of manifest.datasets) {
    const parent = fields.parent?.toString();
    if (parent === undefined || names.includes(parent)) continue;
    const nearest = nearestName(
      parent,
      names.filter((other) => other !== name),
    );
    logger.warn(
      `${formatPlace(place)}: The parent "${parent}" of ${name} is not in the manifest.${nearest ? ` Did you mean "${nearest}"?` : ''}`,
    );
  }
  const byDataset = new Map(summed.map((sample) => [sample.dataset.name, sample]));
  for (const { name, fields, dataset } of summed) {
    const parent = fields.parent !== undefined && byDataset.get(String(fields.parent));
    if (parent)
      logger.warn(
        `${formatPlace(dataset.place)}: ${name} is run together with its parent ${parent.name}, so their events count twice.`,
      );
  }
  const own = [...new Set(manifest.datasets.flatMap(({ ownFields }) => ownFields))];
  if (own.length > 0)
    logger.info(
      `These fields of the manifest are kept for expressions and queries, and have no other effect: ${own.join(', ')}.`,
    );
}

function checkScale(
  { dtype, fields, dataset: { name, place, isNormalized, lumiFrom } }: PlannedSample,
  manifest: Manifest,
  logger: Logger,
): void {
  if (!isNormalized) return;
  const era = [...new Set([fields.year, fields.era].flatMap((one) => one?.toString() ?? []))].join(' ') || undefined;
  const eras = Object.keys(manifest.lumiByYear ?? {});
  if (dtype === 'data') {
    if (fields.lumi === undefined && era !== undefined && eras.length > 0)
      logger.warn(`${formatPlace(place)}: ${name} is data of ${era}, for which the manifest has no luminosity.`);
    if ([fields.filter_efficiency, fields.kfac, fields.extra_scale].some((factor) => factor !== 1))
      logger.warn(
        `${formatPlace(place)}: ${name} is data, so its kfac, extra_scale and filter_efficiency are not used.`,
      );
    return;
  }
  if (fields.xsec === undefined) {
    throw new ConfigError(`The simulated dataset ${name} has no cross-section.`, {
      place,
      hint: 'Give it xsec in pb, or "dtype: data" if it is data. To run without scaling, set normalize=false.',
    });
  }
  if (lumiFrom === TOTAL_LUMI && era !== undefined && eras.length > 0) {
    logger.warn(
      `${formatPlace(place)}: ${name} is scaled to the whole lumi, since lumi_by_year has ${eras.join(', ')} but not ${era}. ` +
        'Add that there, or give the dataset a lumi of its own.',
    );
  }
  if (fields.lumi !== undefined) return;
  if (eras.length > 0) {
    throw new ConfigError(`There is no luminosity for ${name}, whose year or era is ${era ?? 'not given'}.`, {
      place,
      hint: `The manifest has one for: ${eras.join(', ')}.`,
    });
  }
  logger.warn(`${formatPlace(manifest.place)}: The manifest gives no lumi, so simulation is scaled to 1 pb^-1.`);
}
