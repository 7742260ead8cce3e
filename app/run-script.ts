// Runs what a script has asked of an Analyzer.
import { batchSettings } from '../batch/settings.js';
import { validated } from './load-analysis.js';
import { runAnalysis } from './run.js';
import { terminalLogger } from './terminal.js';
import { Analysis } from '../core/analysis/analysis.js';
import { CodeDeclarations } from '../core/analysis/code-declarations.js';
import { SampleAnalyzer } from '../core/analysis/analysis-code.js';
import type { Step } from '../core/analysis/steps.js';
import type { Config } from '../core/config/config.js';
import { ConfigError, formatPlace, type Place } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import type { Manager, ManagerClass } from '../core/manager.js';
import { runSettings } from '../core/run/settings.js';
import type { Script } from '../core/script/analyzer.js';
import { sourceOfCall, Unsendable } from '../core/script/call-source.js';
import { Results, type FinishedSample } from '../core/script/script-results.js';

interface Obstacle {
  readonly reason: string;
  readonly place?: Place;
}

const REMEDY = 'Move it into a file that is listed under "plugins", which every thread and job loads for itself.';

function stepsOf({ calls, managers }: Script, api: object): { steps: Step[]; obstacles: Obstacle[] } {
  const obstacles: Obstacle[] = managers.map(({ type, place }) => ({
    reason: `${type.name} is given as a class`,
    place,
  }));
  const steps = calls.map((call): Step => {
    try {
      return { source: sourceOfCall(call, api) };
    } catch (error) {
      if (!(error instanceof Unsendable)) throw error;
      obstacles.push({ reason: error.message, place: call[0] });
      return { values: call };
    }
  });
  // With one thread, every function may as well keep its own variables, which some of them share.
  return { steps: obstacles.length > 0 ? calls.map((values) => ({ values })) : steps, obstacles };
}

function announce({ reason, place }: Obstacle, config: Config, logger: Logger): void {
  const executor = config.get('executor', batchSettings.executor);
  if (executor !== 'local') {
    throw new ConfigError(`This can't be sent to ${executor} jobs: ${reason}.`, { place, hint: REMEDY });
  }
  if (config.get('threads', runSettings.threads) === 1) return;
  const where = place ? `${formatPlace(place)}: ` : '';
  logger.warn(`${where}Running on one thread, because this can't be sent to workers: ${reason}. ${REMEDY}`);
}

/** It books nothing, so other threads need not know of it. */
function keeperOf(finished: Map<string, FinishedSample>): ManagerClass {
  return class ResultKeeper implements Manager {
    static readonly inject = [SampleAnalyzer, CodeDeclarations];

    constructor(
      private readonly analyzer: SampleAnalyzer,
      private readonly declarations: CodeDeclarations,
    ) {}

    finalize(): void {
      finished.set(this.analyzer.sample.name, { analyzer: this.analyzer, taken: this.declarations.taken });
    }
  };
}

export async function runScript(script: Script, overrides: Readonly<Record<string, string>>): Promise<Results> {
  const logger = terminalLogger();
  const { steps, obstacles } = stepsOf(script, await script.host.modules.eventloom());
  let config = script.openConfig(overrides);
  for (const obstacle of obstacles) announce(obstacle, config, logger);
  if (obstacles.length > 0) config = script.openConfig({ ...overrides, threads: '1' });

  const finished = new Map<string, FinishedSample>();
  const managers = script.managers.map(({ type }) => type);
  const analysis = validated(
    await Analysis.load(config, script.host, { steps, managers, plugins: script.plugins }),
    logger,
  );
  const { objects, summary } = await runAnalysis(analysis.with(keeperOf(finished)), logger);
  return new Results({ objects: objects(), summary, warnings: logger.warnings }, finished);
}
