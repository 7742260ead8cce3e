import { HOST } from '../../api/host.js';
import { loadAnalysis } from '../../app/load-analysis.js';
import { finishRun } from '../../app/run.js';
import { checkOutputs } from '../../app/outputs.js';
import { Config } from '../../core/config/config.js';
import { RunLogger } from '../../core/logger.js';
import { storedPath } from '../../core/output/meta-object.js';
import { Run } from '../../core/run/run.js';

/**
 * Runs a config object in this process. Gives the first sample's objects by their paths, before any scaling, with
 * `values(path)` for the contents of a histogram from underflow to overflow.
 */
export async function analyze(object, ...managers) {
  const logger = new RunLogger();
  const analysis = await loadAnalysis(Config.fromObject({ threads: 1, ...object }), HOST, logger);
  const run = await Run.prepare(
    managers.reduce((all, type) => all.with(type), analysis),
    logger,
  );
  try {
    await checkOutputs(run);
    const job = await run.planJob();
    const { results, summary } = await finishRun(run, job, run.runOnThreads(job));
    const objects = new Map(results.samples[0].entries.map((entry) => [storedPath(entry), entry.object]));
    const values = (path) => {
      if (!objects.has(path)) throw new Error(`No ${path} among ${[...objects.keys()].join(', ')}`);
      return [...objects.get(path).sumw];
    };
    return { objects, values, results, summary, warnings: logger.warnings };
  } finally {
    await run.close();
  }
}
