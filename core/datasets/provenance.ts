import { readFileSync } from 'node:fs';
import { ConfigFiles } from '../config/config-files.js';
import type { Config } from '../config/config.js';
import { sha256 } from '../sha256.js';
import type { SampleDescription } from './sample.js';

/** The SHA-256 of the manifest's file; of the text that was read, if the file has since been edited or removed. */
function hashOf(path: string, config: Config): string {
  let content: Buffer | string = config.snapshot().texts[path];
  try {
    if (new ConfigFiles().source(path).text === content) content = readFileSync(path);
  } catch {
    // The text will do.
  }
  return sha256(content);
}

/** The manifest, the query and the samples that it chose. Nothing for a run without a manifest. */
export function manifestProvenance(
  samples: readonly Pick<SampleDescription, 'name'>[],
  config: Config,
): Record<string, string> {
  if (!config.has('datasetManifest')) return {};
  const file = config.inputs().find(({ key, isConfig }) => key === 'datasetManifest' && isConfig);
  const asked = ['sample', 'datasetQuery', 'maxFilesPerSample'].filter((key) => config.has(key));
  return {
    ...(file && { 'dataset_manifest.path': file.path, 'dataset_manifest.hash': hashOf(file.path, config) }),
    'dataset_manifest.query': JSON.stringify(Object.fromEntries(asked.map((key) => [key, config.get(key)]))),
    'dataset_manifest.samples': samples.map(({ name }) => name).join(','),
  };
}
