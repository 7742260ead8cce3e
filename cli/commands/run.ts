import type { Command } from 'commander';

export function registerRun(program: Command): void {
  program
    .command('run')
    .description('run an analysis')
    .argument('<config>', 'the main config: key=value text, or YAML')
    .argument('[key=value...]', 'overrides of its main keys')
    .option('--profile', 'say where the time went')
    .action(async (path: string, overrides: string[], { profile }: { profile?: boolean }) => {
      const { loadAnalysis } = await import('../load-analysis.js');
      const { runAnalysis } = await import('../run-analysis.js');
      const { exitOnSignals, terminalLogger } = await import('../terminal.js');
      exitOnSignals();
      const logger = terminalLogger();
      console.log((await runAnalysis(await loadAnalysis(path, overrides, logger), logger, profile)).summary);
    });
}
