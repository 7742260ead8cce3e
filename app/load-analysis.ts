// From a config to an analysis whose keys are all known.
import { batchSettings } from '../batch/settings.js';
import { Analysis, type Host } from '../core/analysis/analysis.js';
import { pluginSettings } from '../core/analysis/load-plugins.js';
import { cacheSettings } from '../core/cache/settings.js';
import type { Config } from '../core/config/config.js';
import { presetSettings } from '../core/config/presets.js';
import type { Settings } from '../core/config/schema.js';
import { sampleSettings } from '../core/datasets/settings.js';
import { variationSettings } from '../core/frame/variation-choice.js';
import type { RunLogger } from '../core/logger.js';
import { assembleSettings } from '../core/results/assemble.js';
import { runSettings } from '../core/run/settings.js';
import { reportSettings } from '../report/index.js';
import { refusedSettings } from './refused-keys.js';

/** The main keys that belong to no manager, by topic. */
export const GENERAL_SETTINGS: Readonly<Record<string, Settings>> = {
  Input: sampleSettings,
  Running: { ...runSettings, ...cacheSettings, ...presetSettings, ...pluginSettings },
  'Batch systems and resuming': batchSettings,
  Variations: variationSettings,
  'The meta file': assembleSettings,
  'Plots, tables and fit inputs': reportSettings,
  'Not supported': refusedSettings,
};

export function validated(analysis: Analysis, logger: RunLogger): Analysis {
  logger.isStrict = () => analysis.config.spare('strict', runSettings.strict) === true;
  analysis.config.validate([...Object.values(GENERAL_SETTINGS), ...analysis.settings], logger);
  return analysis;
}

/** Loads the config's plugins, and checks every key. */
export async function loadAnalysis(config: Config, host: Host, logger: RunLogger): Promise<Analysis> {
  return validated(await Analysis.load(config, host), logger);
}
