import { dirname, resolve } from 'node:path';
import { isYamlPath } from '../../core/config/config-files.js';
import { expandPath } from '../../core/config/paths.js';
import type { Dataset } from '../../core/datasets/dataset.js';
import { filesOfDataset } from '../../core/datasets/resolve-samples.js';
import { manifestYaml } from '../../core/datasets/save-manifest.js';
import { ConfigError } from '../../core/errors.js';
import { terminalLogger } from '../../app/terminal.js';
import { openManifest } from './open-manifest.js';
import { writeOutput } from '../../app/write-output.js';

export async function saveDatasets(
  source: string,
  overrides: readonly string[],
  options: { readonly output: string; readonly files?: boolean },
): Promise<void> {
  const path = resolve(expandPath(options.output));
  if (!isYamlPath(path)) throw new ConfigError(`The name of the new manifest must end in .yaml: ${options.output}.`);
  const logger = terminalLogger();
  const { config, manifest, chosen } = openManifest(source, overrides, logger);
  const datasets = [...new Set(chosen.map((sample) => sample.source))];
  const files = new Map<Dataset, string[]>();
  // YAML has no way to say "a | b", so the choice is made now.
  for (const dataset of datasets.filter(({ fallbacks = [] }) => options.files || fallbacks.length > 1)) {
    files.set(dataset, await filesOfDataset(dataset, manifest, config, logger));
  }
  const inputs = config.inputs().map((input) => input.path);
  await writeOutput(path, await manifestYaml({ ...manifest, datasets }, dirname(path), files), inputs);
  console.log(`${options.output}: ${datasets.length} of ${manifest.datasets.length} datasets`);
}
