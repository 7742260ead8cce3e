import { manifestProvenance } from '../../core/datasets/provenance.js';
import { resolveSamples } from '../../core/datasets/resolve-samples.js';
import { checkManifestFiles } from '../../app/check-files.js';
import { counted } from '../../core/wording.js';
import { terminalLogger } from '../../app/terminal.js';
import { openManifest } from './open-manifest.js';

export async function validateDatasets(source: string, overrides: readonly string[]): Promise<void> {
  const logger = terminalLogger();
  const { config } = openManifest(source, overrides, logger);
  const samples = await resolveSamples(config, logger);
  await checkManifestFiles(samples, config, logger);
  logger.stopIfStrict();
  const files = new Set(samples.flatMap((sample) => sample.files));
  console.log(`The manifest is valid: ${counted(samples.length, 'sample')} with ${counted(files.size, 'file')}.`);
  const hash = manifestProvenance(samples, config)['dataset_manifest.hash'];
  if (hash) console.log(`SHA-256: ${hash}`);
}
