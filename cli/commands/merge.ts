import type { Command } from 'commander';
import type { MergeOptions } from '../../app/merge.js';

export function registerMerge(program: Command): void {
  program
    .command('merge')
    .description('add meta files, or join skims')
    .argument('<output>', 'the ROOT file to write')
    .argument('<inputs...>', 'paths, globs or URLs, in order')
    .option('-f, --force', 'replace the output if it exists')
    .option('--strict', 'turn every warning into an error')
    .option('--compression <algorithm>', 'zstd, zlib, lz4, lzma or none, with a level as in zstd:5')
    .action(async (output: string, inputs: string[], options: MergeOptions) => {
      const { HOST: host } = await import('../../api/host.js');
      const { mergeOutputs } = await import('../../app/merge.js');
      const { exitOnSignals, terminalLogger } = await import('../../app/terminal.js');
      exitOnSignals();
      console.log(await mergeOutputs(output, inputs, options, host, terminalLogger()));
    });
}
