import type { Config } from '../core/config/public.js';
import { ConfigError, formatPlace } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import type { RunResults } from '../core/results/results.js';
import { channelInputs, warnOfOverlaps, type ChannelInput } from './fit/channels.js';
import { resolveNuisances, type Nuisance } from './fit/nuisances.js';
import { buildViews, type Views } from './model/build-views.js';
import { listPlots } from './plots/list-plots.js';
import type { Plot } from './plots/plot.js';
import { reportSettings, type ReportSettings } from './settings.js';

interface FitPlan {
  readonly channels: readonly ChannelInput[];
  readonly nuisances: readonly Nuisance[];
}

/** What is to be written. Making it finds every error that does not depend on the events. */
export interface Plan extends Views {
  readonly settings: ReportSettings;
  readonly plots: readonly Plot[];
  readonly fit?: FitPlan;
}

function planFit(
  { views, variations, families }: Views,
  { fitConfig, nuisanceConfig }: ReportSettings,
  config: Config,
): FitPlan {
  if (fitConfig.length === 0) {
    throw new ConfigError('fitDirectory is set, but no channel is.', {
      place: config.placeOf('fitDirectory'),
      hint: 'Add fitConfig, with a row such as {histogram: mass, regions: [signal, control]}.',
    });
  }
  try {
    const channels = channelInputs(fitConfig, views).map((channel) => ({
      ...channel,
      templates: channel.templates.map((template) => ({ ...template, ...families.combine(template) })),
    }));
    return { channels, nuisances: resolveNuisances(nuisanceConfig, channels, new Set(variations)) };
  } catch (error) {
    const isSubset = config.has('datasetManifest') && ['sample', 'datasetQuery'].some((key) => config.has(key));
    if (!(error instanceof ConfigError && isSubset)) throw error;
    const advice = 'To run only some samples, without fit inputs, add fitDirectory= to the command line.';
    throw new (error.constructor as typeof ConfigError)(error.reason, {
      place: error.place,
      hint: [error.hint, advice].join(' ').trim(),
    });
  }
}

export function planReports(
  results: RunResults,
  config: Config,
  logger: Logger,
  { isRehearsal = false, isWatched = false } = {},
): Plan {
  const settings = config.read(reportSettings);
  const built = buildViews(results, settings, logger, isRehearsal);
  const shown = built.views.filter(({ isRepeat }) => !isRepeat);
  const drawsPlots = isWatched || settings.plotDirectory !== undefined || settings.reportFile !== undefined;
  const fit = settings.fitDirectory === undefined ? undefined : planFit(built, settings, config);
  if (fit) warnOfOverlaps(fit.channels, built.regions, logger);
  return {
    ...built,
    views: shown,
    settings,
    plots: drawsPlots ? listPlots(shown, built.families, settings.plotConfig, settings.plotStyleConfig) : [],
    fit,
  };
}

/** Keys that have no effect without one of some others. */
const NEEDS = {
  plotConfig: ['plotDirectory', 'reportFile'],
  plotStyleConfig: ['plotDirectory', 'reportFile'],
  plotFormats: ['plotDirectory'],
  fitConfig: ['fitDirectory'],
  nuisanceConfig: ['fitDirectory'],
};

export function checkPlan(results: RunResults, config: Config, logger: Logger, isWatched: boolean): void {
  const isMade = (output: string): boolean => config.has(output) || (isWatched && output === 'reportFile');
  for (const [key, outputs] of Object.entries(NEEDS)) {
    if (!config.has(key) || outputs.some(isMade)) continue;
    logger.info(`${formatPlace(config.placeOf(key))}: ${key} has no effect without ${outputs.join(' or ')}.`);
  }
  planReports(results, config, logger, { isRehearsal: true, isWatched });
}
