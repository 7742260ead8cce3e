import { Option, type Command } from 'commander';

interface InitOptions {
  readonly from?: string;
  readonly tree?: string;
  readonly plugin?: boolean;
}

export function registerInit(program: Command): void {
  program
    .command('init')
    .description('make a folder with an analysis that runs at once, or with a plugin and its test')
    .argument('<name>', 'the new folder')
    .option('--from <file>', "fit the analysis to this ROOT file's branches, instead of toy events")
    .option('--tree <name>', 'the tree or RNTuple of that file')
    .addOption(new Option('--plugin', 'make a plugin').conflicts(['from', 'tree']))
    .action(async (folder: string, { from, tree, plugin }: InitOptions, command: Command) => {
      if (tree !== undefined && from === undefined) command.error('error: --tree needs --from.');
      const { initAnalysis, initPlugin } = await import('../init/init.js');
      console.log(await (plugin ? initPlugin(folder) : initAnalysis(folder, from, tree)));
    });
}
