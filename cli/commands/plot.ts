import type { Command } from 'commander';

export function registerPlot(program: Command): void {
  program
    .command('plot')
    .description('make plots, tables, fit inputs and the report anew from the meta file, without reading events')
    .argument('<config>', 'the main config of the run')
    .argument('[key=value...]', 'overrides of its main keys')
    .action(async (path: string, overrides: string[]) => {
      const { loadAnalysis } = await import('../load-analysis.js');
      const { redraw } = await import('../redraw.js');
      const { exitOnSignals, terminalLogger } = await import('../terminal.js');
      exitOnSignals();
      const logger = terminalLogger();
      console.log((await redraw(await loadAnalysis(path, overrides, logger), logger)).join('\n'));
    });
}
