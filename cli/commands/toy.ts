import type { Command } from 'commander';

export function registerToy(program: Command): void {
  program
    .command('toy')
    .description('write small, made-up NanoAOD samples to try analyses on')
    .argument('<folder>', 'where to put them')
    .action(async (folder: string) => {
      const { LUMINOSITY, writeToySamples } = await import('../toy/write-toy-samples.js');
      for (const { path, events, crossSection } of writeToySamples(folder)) {
        const normalisation = crossSection ? `cross-section ${crossSection} pb` : `luminosity ${LUMINOSITY} /pb`;
        console.log(`${path}: ${events} toy events, ${normalisation}`);
      }
    });
}
