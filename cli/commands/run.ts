import type { Command } from 'commander';

export function registerRun(program: Command): void {
  program
    .command('run')
    .description('run an analysis')
    .argument('<config>', 'the main config: key=value text, or YAML')
    .argument('[key=value...]', 'overrides of its main keys')
    .option('--profile', 'say where the time went')
    .option('--detach', 'submit the batch jobs and return; "resume" merges them')
    .action(async (path: string, overrides: string[], { profile, detach }: { profile?: boolean; detach?: boolean }) => {
      const [analysis, logger] = await (await import('../open-analysis.js')).openAnalysis(path, overrides);
      const { runAnalysis, submitAnalysis } = await import('../../app/run.js');
      if (detach) console.log(await submitAnalysis(analysis, logger, profile));
      else console.log((await runAnalysis(analysis, logger, profile)).summary);
    });
}
