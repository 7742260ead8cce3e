import { HOST } from '../../api/host.js';
import { loadAnalysis } from '../../app/load-analysis.js';
import { runAnalysis } from '../../app/run.js';
import { Config } from '../../core/config/config.js';
import { RunLogger } from '../../core/logger.js';

/**
 * Runs a config object in this process, as `eventloom run` does. Gives the content of the meta file without its
 * index and provenance, with `values(path)` for the contents of a histogram from underflow to overflow.
 */
export async function analyze(object, ...managers) {
  const logger = new RunLogger();
  const loaded = await loadAnalysis(Config.fromObject({ threads: 1, ...object }), HOST, logger);
  const analysis = managers.reduce((all, type) => all.with(type), loaded);
  const finished = await runAnalysis(analysis, logger);
  const objects = new Map([...finished.objects()].filter(([path]) => !/^(eventloom|provenance)\//.test(path)));
  const values = (path) => {
    if (!objects.has(path)) throw new Error(`No ${path} among ${[...objects.keys()].join(', ')}`);
    return [...objects.get(path).sumw];
  };
  return { ...finished, objects, values, warnings: logger.warnings };
}
