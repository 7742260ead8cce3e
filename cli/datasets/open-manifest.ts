import { Config } from '../../core/config/config.js';
import { readTextFile } from '../../core/config/text-file.js';
import { expandPath } from '../../core/config/paths.js';
import { planSamples, type SamplePlan } from '../../core/datasets/plan-samples.js';
import { sampleSettings } from '../../core/datasets/settings.js';
import { ConfigError, nearestName } from '../../core/errors.js';
import type { RunLogger } from '../../core/logger.js';
import { runSettings } from '../../core/run/settings.js';

const CONFIG_KEY =
  /^[ {"']*(datasetManifest|preset)["']?\s*[:=]|^(fileList|directory|<<|\w+Config)\s*[:=](?!.*\sname=)/m;

/** A manifest is read as the config that names it and has nothing else. */
function configOf(source: string, overrides: readonly string[]): Config {
  const isConfig = CONFIG_KEY.test(readTextFile(expandPath(source)));
  return isConfig ? Config.load(source, overrides) : Config.fromObject({ datasetManifest: source }, '.', overrides);
}

export function openManifest(
  source: string,
  overrides: readonly string[],
  logger: RunLogger,
): SamplePlan & { readonly config: Config } {
  const config = configOf(source, overrides);
  const isStrict = config.spare('strict', runSettings.strict) === true;
  logger.isStrict = () => isStrict;
  const plan = planSamples(config, logger);
  // Left alone, `year=2018` would choose every dataset.
  const [unread] = config.unreadOverrides();
  if (unread === undefined) return { ...plan, config };
  const nearest = nearestName(unread, Object.keys(sampleSettings));
  throw new ConfigError(`"${unread}" has no effect on the datasets.`, {
    place: config.placeOf(unread),
    hint:
      nearest !== undefined && nearest !== unread
        ? `Did you mean "${nearest}"?`
        : `To choose by a field, write datasetQuery=${unread}:${String(config.get(unread))}.`,
  });
}
