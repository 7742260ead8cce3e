import type { Command } from 'commander';

function onManifest(parent: Command, name: string, isDefault = false): Command {
  return parent
    .command(name, { isDefault })
    .argument('<source>', 'a manifest in any format, or a config that has a datasetManifest')
    .argument('[key=value...]', 'such as sample=ttbar,data or datasetQuery=year:2018,dtype:mc');
}

export function registerDatasets(program: Command): void {
  const datasets = program.command('datasets').description('list, query, validate and save the datasets of a manifest');
  onManifest(datasets, 'list', true)
    .description('show the datasets that fit the query (the default)')
    .option('--files', 'print their files instead')
    .option('--json', 'print all their fields as JSON')
    .action(async (source: string, overrides: string[], options: { files?: boolean; json?: boolean }) => {
      await (await import('../datasets/list.js')).listDatasets(source, overrides, options);
    });
  onManifest(datasets, 'validate')
    .description('check that the datasets can be found and normalised')
    .action(async (source: string, overrides: string[]) => {
      await (await import('../datasets/validate.js')).validateDatasets(source, overrides);
    });
  onManifest(datasets, 'save')
    .description('write the datasets that fit the query as a YAML manifest')
    .requiredOption('-o, --output <file>', 'the new manifest')
    .option('--files', 'list every file, in the place of patterns and DAS names')
    .action(async (source: string, overrides: string[], options: { output: string; files?: boolean }) => {
      await (await import('../datasets/save.js')).saveDatasets(source, overrides, options);
    });
  datasets
    .command('stitch')
    .description('derive the factors that join overlapping samples, as correctionlib JSON')
    .argument('<metaFile>', 'of a run with a manifest and counterIntWeightBranch')
    .argument('[samples...]', 'the sample, process or group names to stitch; by default all simulation')
    .option('-o, --output <file>', 'the JSON file', 'stitch_weights.json')
    .action(async (metaFile: string, samples: string[], { output }: { output: string }) => {
      await (await import('../datasets/stitch.js')).stitchDatasets(metaFile, samples, output);
    });
}
