import type { Command } from 'commander';

export function registerInspect(program: Command): void {
  program
    .command('inspect')
    .description("list a ROOT file's trees, collections, columns and other objects")
    .argument('<file>', 'a path or URL')
    .argument('[names...]', 'list only the columns and objects whose names hold these words, or match these globs')
    .option('--tree <name>', 'list only this tree or RNTuple')
    .action(async (file: string, names: string[], { tree }: { tree?: string }) => {
      await (await import('../inspect/inspect-file.js')).inspectFile(file, names, tree);
    });
}
