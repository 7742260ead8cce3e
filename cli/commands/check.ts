import type { Command } from 'commander';

export function registerCheck(program: Command): void {
  program
    .command('check')
    .description('validate an analysis without reading an event, and list which variations reach which histogram')
    .argument('<config>', 'the main config: key=value text, or YAML')
    .argument('[key=value...]', 'overrides of its main keys')
    .action(async (path: string, overrides: string[]) => {
      const [analysis, logger] = await (await import('../open-analysis.js')).openAnalysis(path, overrides);
      const { checkAnalysis } = await import('../../app/check.js');
      console.log(await checkAnalysis(analysis, logger));
    });
}
