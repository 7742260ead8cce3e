// The process in which `watch` runs the analysis, once for each message. It stays, since warm code starts far sooner.
import { Analysis, type Host } from '../../core/analysis/analysis.js';
import { ConfigFiles } from '../../core/config/config-files.js';
import { Config } from '../../core/config/config.js';
import { EventloomError, messageOf } from '../../core/errors.js';
import { validated } from '../load-analysis.js';
import { finishRun, isLocal, withPlannedRun } from '../run.js';
import { terminalLogger } from '../terminal.js';
import { codeOf, filesOf, suspectsOf, type Loaded } from './analysis-files.js';
import type { RunnerMessage } from './messages.js';
import { Previews, withSamplesInTurn } from './previews.js';

const MOST_RESIDENT_BYTES = 1.5e9;

/** The plots of the last complete run. */
let shown: readonly string[] | undefined;

function send(message: RunnerMessage): Promise<void> {
  return new Promise((sent) => process.send!(message, () => sent()));
}

async function sendFiles(loaded: Loaded, further: readonly string[] = []): Promise<void> {
  await send({ files: [...(await filesOf(loaded)), ...further], code: codeOf(loaded) });
}

async function runOnce(path: string, overrides: readonly string[], host: Host, loaded: Loaded): Promise<void> {
  const logger = terminalLogger();
  loaded.config = Config.load(path, overrides, loaded.disk);
  const analysis = (loaded.analysis = await Analysis.load(loaded.config, host));
  validated(analysis, logger);
  await sendFiles(loaded);
  if (!isLocal(analysis)) logger.info('watch reads the events on this machine, whatever "executor" says.');
  const { summary } = await withPlannedRun(analysis, logger, { isWatched: true }, async (planned) => {
    const run = (loaded.run = planned.run);
    await sendFiles(loaded);
    const job = { ...planned.job, tasks: withSamplesInTurn(planned.job.tasks) };
    const previews = new Previews(run, job.tasks.length, (content, preview) => send({ content, preview }), shown);
    return finishRun(run, job, run.runOnThreads(job), performance.now(), {
      afterTask: (eventsSoFar) => previews.offer(eventsSoFar),
      show(content) {
        shown = content.paths;
        return send({ content });
      },
    });
  });
  console.log(summary);
}

export function serveRuns(path: string, overrides: readonly string[], host: Host): void {
  // By `exit`, so that unfinished outputs are cleared away.
  for (const ending of ['SIGHUP', 'SIGINT', 'SIGTERM', 'disconnect']) process.on(ending, () => process.exit());
  const respond = async (): Promise<void> => {
    const loaded: Loaded = { disk: new ConfigFiles() };
    try {
      await runOnce(path, overrides, host, loaded);
      await send({ ended: true, isSpent: process.memoryUsage.rss() > MOST_RESIDENT_BYTES });
    } catch (error) {
      await sendFiles(loaded, suspectsOf(error, loaded));
      if (process.argv.includes('--verbose')) console.error(error);
      await send({ ended: true, error: messageOf(error), isSpent: !(error instanceof EventloomError) });
    }
  };
  process.on('message', () => void respond());
}
