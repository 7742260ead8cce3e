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
      const { loadAnalysis } = await import('../load-analysis.js');
      const { runAnalysis, submitAnalysis } = await import('../run-analysis.js');
      const { exitOnSignals, terminalLogger } = await import('../terminal.js');
      exitOnSignals();
      const logger = terminalLogger();
      const analysis = await loadAnalysis(path, overrides, logger);
      if (detach) console.log(await submitAnalysis(analysis, logger, profile));
      else console.log((await runAnalysis(analysis, logger, profile)).summary);
    });
}
