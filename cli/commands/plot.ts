import type { Command } from 'commander';

export function registerPlot(program: Command): void {
  program
    .command('plot')
    .description('make plots, tables, fit inputs and the report anew from the meta file, without reading events')
    .argument('<config>', 'the main config of the run')
    .argument('[key=value...]', 'overrides of its main keys')
    .action(async (path: string, overrides: string[]) => {
      const [analysis, logger] = await (await import('../open-analysis.js')).openAnalysis(path, overrides);
      const { redraw } = await import('../../app/redraw.js');
      console.log(await redraw(analysis, logger));
    });
}
